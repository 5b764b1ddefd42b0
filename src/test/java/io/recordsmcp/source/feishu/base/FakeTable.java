package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;

import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A table as Base's API spells it. */
public final class FakeTable {
  final String id;
  final String name;
  final List<ObjectNode> fields = new CopyOnWriteArrayList<>();
  final List<ObjectNode> records = Collections.synchronizedList(new ArrayList<>());
  final AtomicInteger revision = new AtomicInteger();

  public FakeTable(String id, String name) {
    this.id = id;
    this.name = name;
  }

  /** The property's names and values follow in turn. The first field is the primary one. */
  public FakeTable field(String fieldName, int type, String uiType, Object... property) {
    fields.add(
        object(
            "field_id",
            "fld" + fields.size(),
            "field_name",
            fieldName,
            "type",
            type,
            "ui_type",
            uiType,
            "is_primary",
            fields.isEmpty(),
            "property",
            property.length == 0 ? Json.MAPPER.nullNode() : object(property)));
    revision.incrementAndGet();
    return this;
  }

  public FakeTable add(String recordId, ObjectNode cells) {
    long created = 1_767_225_600_000L + records.size() * 60_000L;
    records.add(
        object(
            "record_id",
            recordId,
            "fields",
            cells,
            "created_time",
            created,
            "last_modified_time",
            created + 1_000,
            "created_by",
            person("Ann"),
            "last_modified_by",
            person("Bo")));
    revision.incrementAndGet();
    return this;
  }

  void remove(int index) {
    records.remove(index);
    revision.incrementAndGet();
  }

  void rename(String from, String to) {
    definition(from).orElseThrow().put("field_name", to);
    for (ObjectNode record : records) {
      ObjectNode cells = record.withObjectProperty("fields");
      if (cells.has(from)) {
        cells.set(to, cells.remove(from));
      }
    }
    revision.incrementAndGet();
  }

  Optional<ObjectNode> definition(String fieldName) {
    return fields.stream()
        .filter(field -> field.path("field_name").asString().equals(fieldName))
        .findFirst();
  }

  public static List<JsonNode> options(List<String> names) {
    return names.stream()
        .<JsonNode>map(
            option -> object("id", "opt" + option.hashCode(), "name", option, "color", 0))
        .toList();
  }

  public static List<JsonNode> segments(String... parts) {
    return Stream.of(parts).<JsonNode>map(part -> object("text", part, "type", "text")).toList();
  }

  public static JsonNode person(String personName) {
    return object(
        "id",
        "ou_" + personName,
        "name",
        personName,
        "en_name",
        personName,
        "email",
        "",
        "avatar_url",
        "https://avatars.example/" + personName);
  }

  static JsonNode result(int type, List<?> values) {
    return object("type", type, "value", values);
  }

  static JsonNode links(String... ids) {
    return object("link_record_ids", ids.length == 0 ? Json.MAPPER.nullNode() : List.of(ids));
  }
}
