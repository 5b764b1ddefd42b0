package io.recordsmcp.source.feishu.base.client;

/** A table's id is unique only within its base. */
public record TableId(String base, String table) {}
