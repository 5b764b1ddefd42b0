package io.recordsmcp.source.caoliao;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes what a {@link Site} holds as Caoliao's replies do. */
final class FakeBodies {
  private FakeBodies() {}

  static ObjectNode form(Site.Form form) {
    ObjectNode body =
        Json.object()
            .put("id", form.id())
            .put("name", form.name())
            .put("number", form.number())
            .put("type", form.type());
    return body.put("created_at", 1_767_225_600).put("active_at", 0);
  }

  static ObjectNode template(Site.Form form) {
    ObjectNode body = Json.object().set("form", form(form));
    ArrayNode fields =
        body.putArray("groups").addObject().put("group_title", "Main").putArray("fields");
    form.questions()
        .forEach(question -> fields.add(field(question).set("settings", flags(question))));
    return body;
  }

  static ObjectNode code(Site.Code code, boolean withId) {
    ObjectNode body = Json.object().put("name", code.name()).put("coding", code.coding());
    return withId ? body.put("id", code.id()).put("tpl_id", code.template()) : body;
  }

  static JsonNode record(Site.Entry entry, String format, boolean sparse) {
    String name = entry.form().name() + "-L" + entry.id();
    return switch (format) {
      case "markdown" -> Json.MAPPER.stringNode("# " + name + "\\n\\n## 基本信息");
      case "json-ld" ->
          Json.object()
              .put("@context", "https://schema.org")
              .put("@type", "CreativeWork")
              .put("name", name);
      default -> record(entry, sparse);
    };
  }

  private static ObjectNode record(Site.Entry entry, boolean sparse) {
    ObjectNode body =
        Json.object()
            .put("record_id", entry.id())
            .put("record_number", "L" + entry.id())
            .put("record_url", entry.url())
            .put("submit_at", entry.second());
    body.putObject("recorder").put("auth_id", entry.recorder()).put("name", "张**");
    body.putObject("project").put("id", entry.project()).put("name", "North");
    body.set("record_template", form(entry.form()).retain("id", "name", "number", "type"));
    ObjectNode code =
        body.putObject("qrcode").put("id", entry.code().id()).put("name", entry.code().name());
    if (!sparse) {
      code.put("template_id", entry.code().template())
          .put("category_id", entry.code().category())
          .put("number", "M" + entry.code().id())
          .put("qrcode_url", "https://qr.example/oSite/" + entry.code().coding());
    }
    body.putObject("audit")
        .put("enabled", entry.audit() != null)
        .put("current_stage_id", entry.stage())
        .put("status", entry.audit());
    body.putObject("process_status")
        .put("enabled", entry.process() != null)
        .put("text", entry.process());
    ArrayNode changes = body.putArray("state_changes");
    if (entry.state() != null) {
      ObjectNode change = changes.addObject();
      change.putObject("state").put("id", entry.state()).put("name", "Running");
      change.putObject("from_state_option").put("name", "On");
      change.putObject("to_state_option").put("name", "Off");
      body.putObject("trusted_notary")
          .put("tx_hash", "0x" + entry.id())
          .put("notarized_at", entry.second() + 60);
    }
    ArrayNode fields = body.putArray("tpl_groups").addObject().putArray("fields");
    for (int index = 0; index < entry.form().questions().size(); index++) {
      Site.Question question = entry.form().questions().get(index);
      ObjectNode field = field(question).set("field_value", entry.answers().get(index));
      fields.add(sparse ? field : field.set("options", flags(question)));
    }
    return body;
  }

  private static ObjectNode field(Site.Question question) {
    return Json.object()
        .put("field_id", question.id())
        .put("field_title", question.title())
        .put("field_type", question.type());
  }

  private static ObjectNode flags(Site.Question question) {
    return Json.object().put("is_hidden", question.hidden()).put("is_masked", question.masked());
  }
}
