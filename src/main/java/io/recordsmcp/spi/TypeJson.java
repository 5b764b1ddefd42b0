package io.recordsmcp.spi;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A type as JSON. Manifests of copies hold this spelling, so it may grow but not change. */
final class TypeJson {
  private TypeJson() {}

  static JsonNode write(DataType type) {
    if (type instanceof DataType.Decimal decimal) {
      return Json.object().put("decimal", decimal.scale());
    }
    if (type instanceof DataType.ListOf list) {
      return Json.object().set("list", write(list.element()));
    }
    if (type instanceof DataType.Struct struct) {
      ObjectNode members = Json.object();
      struct.members().forEach(member -> members.set(member.name(), write(member.type())));
      return Json.object().set("struct", members);
    }
    return Json.MAPPER.stringNode(type.sql());
  }

  static DataType read(JsonNode json) {
    if (json.has("decimal")) {
      return new DataType.Decimal(json.path("decimal").asInt());
    }
    if (json.has("list")) {
      return new DataType.ListOf(read(json.path("list")));
    }
    if (json.has("struct")) {
      return new DataType.Struct(
          json.path("struct")
              .propertyStream()
              .map(member -> new DataType.Member(member.getKey(), read(member.getValue())))
              .toList());
    }
    return DataType.Scalar.valueOf(Json.text(json));
  }
}
