package io.recordsmcp.source.feishu.base;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;

/**
 * One base.
 *
 * @param url where a browser opens it
 * @param advanced whether roles may hide tables, rows and fields, which no reply shows
 * @param zone as Base names it; may be empty
 */
record Base(String token, String name, String url, boolean advanced, String zone) {
  static Base read(String token, BaseLink link, JsonNode app) {
    return new Base(
        token,
        Json.text(app.path("name")).strip(),
        link.origin() + "/base/" + token,
        app.path("is_advanced").asBoolean(false),
        Json.text(app.path("time_zone")));
  }
}
