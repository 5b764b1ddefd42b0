package io.recordsmcp.engine.syntax;

/**
 * One place where a statement names an object.
 *
 * @param source empty when the statement does not say
 * @param alias what the statement's columns call it
 * @param everyColumn whether a star, or something like it, reads columns that are not named
 */
public record TableUse(String source, String object, String alias, boolean everyColumn) {}
