package io.recordsmcp.source.feishu.base;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads one cell. An empty one is null, but for a checkbox. */
final class CellReader {
  private CellReader() {}

  static @Nullable Object read(Column column, JsonNode cell) {
    JsonNode value = unwrapped(cell);
    if (column.kind() == FieldKind.OTHER) {
      return Json.isAbsent(value) ? null : value;
    }
    if (Json.isAbsent(value) || (value.isContainer() && value.isEmpty())) {
      return column.type() == Scalar.BOOLEAN ? false : null;
    }
    FieldKind given = cell.has("value") ? FieldKind.of(cell.path("type")) : column.kind();
    if (column.kind().type() == Scalar.VARCHAR && !column.many()) {
      // As text, numbers and times would compare wrongly, and nobody has been told to expect any.
      if (column.kind() == FieldKind.UNTYPED && given.type() != Scalar.VARCHAR) {
        throw new UnreadableValueException();
      }
      String text = text(given, value);
      return text.isEmpty() ? null : text;
    }
    if (given != column.kind()) {
      throw new UnreadableValueException();
    }
    List<@Nullable Object> values = JsonValues.list(value, element -> one(column.kind(), element));
    if (!column.many() && values.size() > 1) {
      throw new UnreadableValueException();
    }
    return column.many() ? values : values.get(0);
  }

  /** A cell of any kind as text, as a record's name is. */
  static String text(Column column, JsonNode cell) {
    return text(
        cell.has("value") ? FieldKind.of(cell.path("type")) : column.kind(), unwrapped(cell));
  }

  /** The result of a formula or lookup, the ids of a link, or else the cell itself. */
  private static JsonNode unwrapped(JsonNode cell) {
    if (cell.has("link_record_ids")) {
      return cell.path("link_record_ids");
    }
    return cell.has("type") && cell.has("value") ? cell.path("value") : cell;
  }

  private static String text(FieldKind kind, JsonNode value) {
    if (value.isArray()) {
      // Segments hold their own separators.
      return value
          .valueStream()
          .map(part -> text(kind, part))
          .collect(joining(value.path(0).has("text") ? "" : ","));
    }
    if (value.isNumber()) {
      return kind == FieldKind.TIME
          ? String.valueOf(JsonValues.read(value, Scalar.TIMESTAMPTZ))
          : value.decimalValue().stripTrailingZeros().toPlainString();
    }
    JsonNode words =
        value.isObject() ? Json.firstOf(value, "text", "full_address", "name", "link") : value;
    if (value.isObject() && !words.isValueNode()) {
      throw new UnreadableValueException();
    }
    return Json.text(words);
  }

  private static @Nullable Object one(FieldKind kind, JsonNode value) {
    JsonNode renamed =
        switch (kind) {
          case PERSON, GROUP ->
              members(value, Map.of("_id", "id", "_name", "name", "email", "email"));
          case LOCATION -> location(value);
          default -> value;
        };
    return JsonValues.read(renamed, kind.type());
  }

  private static JsonNode location(JsonNode value) {
    ObjectNode place =
        members(
            value,
            Map.of(
                "name",
                "name",
                "province",
                "pname",
                "city",
                "cityname",
                "district",
                "adname",
                "address",
                "full_address"));
    String[] point = Json.text(value.path("location")).split(",", -1);
    return point.length == 2 ? place.put("longitude", point[0]).put("latitude", point[1]) : place;
  }

  /** Base writes a missing member as empty text. */
  private static ObjectNode members(JsonNode value, Map<String, String> keysByMember) {
    if (!value.isObject()) {
      throw new UnreadableValueException();
    }
    ObjectNode members = Json.object();
    keysByMember.forEach(
        (member, key) ->
            members.set(member, Json.isBlank(value.path(key)) ? null : value.path(key)));
    return members;
  }
}
