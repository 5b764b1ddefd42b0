package io.recordsmcp.tools;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.List;
import tools.jackson.databind.node.ObjectNode;

/** An argument that a tool takes. Its description is in the tool's text under prompts/. */
record Parameter(String name, Kind kind, boolean required, List<String> choices) {
  static final Parameter FORMAT = choice("format", "markdown", "json-ld", "json");
  static final Parameter CURSOR = optional("cursor", Kind.STRING);

  enum Kind {
    STRING,
    INTEGER,
    BOOLEAN,
    ARRAY
  }

  static Parameter required(String name) {
    return new Parameter(name, Kind.STRING, true, List.of());
  }

  static Parameter optional(String name, Kind kind) {
    return new Parameter(name, kind, false, List.of());
  }

  /** The first choice is the default. */
  static Parameter choice(String name, String... choices) {
    return new Parameter(name, Kind.STRING, false, List.of(choices));
  }

  /** Flat, as every model API accepts it. */
  ObjectNode schema() {
    ObjectNode schema = Json.object().put("type", Texts.fold(kind.name()));
    if (kind == Kind.ARRAY) {
      schema.putObject("items").put("type", "string");
    }
    return choices.isEmpty() ? schema : schema.set("enum", Json.array(choices));
  }
}
