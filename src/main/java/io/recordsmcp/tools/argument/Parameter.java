package io.recordsmcp.tools.argument;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.List;
import tools.jackson.databind.node.ObjectNode;

/** An argument that a tool takes. Its description is in the tool's text under prompts/. */
public record Parameter(String name, Kind kind, boolean required, List<String> choices) {
  public static final Parameter FORMAT = choice("format", "markdown", "json-ld", "json");
  public static final Parameter CURSOR = optional("cursor", Kind.STRING);

  public enum Kind {
    STRING,
    INTEGER,
    BOOLEAN,
    ARRAY
  }

  public static Parameter required(String name) {
    return new Parameter(name, Kind.STRING, true, List.of());
  }

  public static Parameter optional(String name, Kind kind) {
    return new Parameter(name, kind, false, List.of());
  }

  /** The first choice is the default. */
  public static Parameter choice(String name, String... choices) {
    return new Parameter(name, Kind.STRING, false, List.of(choices));
  }

  /** Flat, as every model API accepts it. */
  public ObjectNode schema() {
    ObjectNode schema = Json.object().put("type", Texts.fold(kind.name()));
    if (kind == Kind.ARRAY) {
      schema.putObject("items").put("type", "string");
    }
    return choices.isEmpty() ? schema : schema.set("enum", Json.array(choices));
  }
}
