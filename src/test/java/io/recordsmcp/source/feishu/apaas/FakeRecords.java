package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.testing.TestServer.object;

import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes the fake's records in either of Feishu's encodings. */
record FakeRecords(Map<String, FakeObject> objects, boolean older) {
  /** Throws IllegalArgumentException for a field or drill-down that does not exist. */
  void check(FakeObject object, String selected) {
    String[] names = selected.split("\\.", 2);
    FakeField field = object.field(names[0]);
    if (names.length > 1) {
      FakeFilter.require(field.type().equals("lookup"), names[0] + " is no lookup");
      check(objects.get(field.target()), names[1]);
    }
  }

  ObjectNode write(FakeObject object, Map<String, Object> record, List<String> select) {
    ObjectNode written = Json.object();
    select.forEach(selected -> write(object, record, selected, written, ""));
    return written;
  }

  private void write(
      FakeObject object,
      Map<String, Object> record,
      String selected,
      ObjectNode into,
      String prefix) {
    String[] names = selected.split("\\.", 2);
    FakeField field = object.field(names[0]);
    Object value = FakeObject.valueOf(record, field);
    if (names.length == 1) {
      into.putIfAbsent(prefix + field.name(), encode(field, value));
    } else if (value != null) {
      FakeObject target = objects.get(field.target());
      ObjectNode owner = older ? into : into.withObjectProperty(field.name());
      write(
          target,
          target.records().get(value),
          names[1],
          owner,
          older ? prefix + field.name() + "." : "");
    }
  }

  private JsonNode encode(FakeField field, Object value) {
    if (value == null || value instanceof JsonNode) {
      return value == null ? NullNode.getInstance() : (JsonNode) value;
    }
    if (value instanceof List<?> list) {
      return Json.array().addAll(list.stream().map(element -> encode(field, element)).toList());
    }
    return switch (field.type()) {
      case "multilingual" -> multilingual(value.toString());
      case "option" ->
          older
              ? text(value)
              : object(
                  "api_name",
                  value,
                  "label",
                  multilingual(field.options().get(value)),
                  "color",
                  "blue");
      case "lookup" ->
          write(
              objects.get(field.target()),
              objects.get(field.target()).records().get(value),
              List.of("_id", "_name"));
      case "dateTime" -> Json.MAPPER.getNodeFactory().numberNode(((Instant) value).toEpochMilli());
      case "bigint" ->
          older && field.name().equals("_id")
              ? Json.MAPPER.getNodeFactory().numberNode((Long) value)
              : text(value);
      default ->
          value instanceof Double || value instanceof Boolean
              ? Json.MAPPER.valueToTree(value)
              : text(value);
    };
  }

  private JsonNode multilingual(String text) {
    return older
        ? Json.array().add(Json.object().put("language_code", 2052).put("text", text))
        : Json.object().put("en_US", "").put("zh_CN", text);
  }

  private static JsonNode text(Object value) {
    return Json.MAPPER.stringNode(value.toString());
  }
}
