package io.recordsmcp.engine.syntax;

import tools.jackson.databind.JsonNode;

/** A part of a guarded statement, or a rewriting of it, on its way to be checked and run. */
public final class ParseTree {
  private final JsonNode node;

  ParseTree(JsonNode node) {
    this.node = node;
  }

  /** Not to be changed. */
  public JsonNode node() {
    return node;
  }
}
