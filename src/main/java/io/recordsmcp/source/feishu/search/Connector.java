package io.recordsmcp.source.feishu.search;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;

/** What Feishu's API calls a data source. Any text but the id may be empty. */
record Connector(String id, String name, String description, String schemaId, boolean online) {
  static Connector read(JsonNode json) {
    return new Connector(
        Json.text(json.path("id")),
        Json.text(json.path("name")).strip(),
        Json.text(json.path("description")),
        Json.text(json.path("schema_id")),
        Json.wholeNumber(json.path("state")).orElse(0) == 0);
  }

  String describe() {
    return "Connector %s (id %s), %s%s"
        .formatted(
            name,
            id,
            online ? "online" : "offline",
            description.isBlank() ? "." : ": " + description);
  }
}
