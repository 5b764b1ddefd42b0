package io.recordsmcp.engine.syntax;

import tools.jackson.databind.JsonNode;

/** A parse tree that other packages can hand to the {@link Parser} but cannot look into. */
public final class Tree {
  private final JsonNode node;

  Tree(JsonNode node) {
    this.node = node;
  }

  JsonNode node() {
    return node;
  }
}
