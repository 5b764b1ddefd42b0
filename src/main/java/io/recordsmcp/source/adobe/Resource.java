package io.recordsmcp.source.adobe;

import io.recordsmcp.text.Json;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** A JSON:API resource as Reactor sent it. */
record Resource(JsonNode json) {
  String id() {
    return Json.text(json.path("id"));
  }

  JsonNode attribute(String name) {
    JsonNode value = json.path("attributes").path(name);
    // Adobe used to keep this one in meta.
    return name.equals("deleted_at") && Json.isAbsent(value) ? json.path("meta").path(name) : value;
  }

  /** One identifier, or an array of them; missing where Reactor gives only a link. */
  JsonNode related(String relationship) {
    return json.path("relationships").path(relationship).path("data");
  }

  Optional<String> relatedId(String relationship) {
    return Optional.of(Json.text(related(relationship).path("id"))).filter(id -> !id.isEmpty());
  }

  /** Whether this is revision 0, the one that people edit, and is not deleted. */
  boolean isLiveHead() {
    return Json.wholeNumber(attribute("revision_number")).orElse(0) == 0
        && Json.text(attribute("deleted_at")).isEmpty();
  }
}
