package io.recordsmcp.engine.syntax;

import tools.jackson.databind.JsonNode;

/** A parse tree that other packages can hand to the {@link Parser} but cannot look into. */
public final class ParseTree {
  private final JsonNode node;

  ParseTree(JsonNode node) {
    this.node = node;
  }

  JsonNode node() {
    return node;
  }
}
