package io.recordsmcp.source.feishu.search;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One property of a schema, as Feishu defines it. A flag that it leaves out is off. */
record Property(JsonNode definition) {
  private static final Pattern MATCH_MODE = Pattern.compile("enable_(\\w+)_match");

  String name() {
    return Json.text(definition.path("name"));
  }

  Field field(String column) {
    List<String> options = tags().map(Property::label).distinct().toList();
    return new Field(
        column, type(), column.equals(name()) ? "" : name(), options, Set.of(), note());
  }

  /** The stored name and the colour of each tag, which its options do not show. */
  Optional<String> tagNote() {
    String tags =
        tags()
            .map(
                tag ->
                    "%s = %s (%s)"
                        .formatted(
                            Json.text(tag.path("name")), label(tag), Json.text(tag.path("color"))))
            .collect(joining(", "));
    return Optional.of("Tags of %s, as name = text (color): %s.".formatted(name(), tags))
        .filter(note -> !tags.isEmpty());
  }

  @Nullable Object read(JsonNode value) {
    if (Json.isAbsent(value)) {
      return null;
    }
    return switch (feishuType()) {
      case "timestamp" -> instant(value);
      case "tag" ->
          (value.isArray() ? value.valueStream() : Stream.of(value))
              .map(this::tagLabel)
              .collect(joining(", "));
      default -> JsonValues.read(value, type());
    };
  }

  /** Feishu's search counts time in seconds. */
  static @Nullable Object instant(JsonNode seconds) {
    if (!(JsonValues.read(seconds, Scalar.DOUBLE) instanceof Double number)) {
      return null;
    }
    return JsonValues.read(Json.MAPPER.valueToTree(Math.round(number * 1_000)), Scalar.TIMESTAMPTZ);
  }

  private DataType type() {
    return switch (feishuType()) {
      case "text", "tinytext", "tag" -> Scalar.VARCHAR;
      case "int" -> Scalar.BIGINT;
      case "double" -> Scalar.DOUBLE;
      case "timestamp" -> Scalar.TIMESTAMPTZ;
      default -> Scalar.JSON;
    };
  }

  private String note() {
    return String.join(
        "; ",
        feishuType(),
        flag("searchable", matchModes()),
        flag("sortable", sorting()),
        flag("returnable", ""));
  }

  private String flag(String name, String details) {
    return (definition.path("is_" + name).asBoolean(false) ? name : "not " + name)
        + (details.isEmpty() ? "" : " (" + details + ")");
  }

  private String matchModes() {
    return definition.path("search_options").properties().stream()
        .filter(option -> option.getValue().asBoolean(false))
        .map(option -> MATCH_MODE.matcher(option.getKey()).replaceFirst("$1").replace('_', ' '))
        .collect(joining(", "));
  }

  private String sorting() {
    JsonNode options = definition.path("sort_options");
    if (!options.isObject() && !definition.path("is_sortable").asBoolean(false)) {
      return "";
    }
    String order = Json.text(options.path("order"));
    return "priority %d, %s"
        .formatted(
            Json.wholeNumber(options.path("priority")).orElse(0), order.isEmpty() ? "desc" : order);
  }

  private String tagLabel(JsonNode value) {
    String stored = value.isContainer() ? value.toString() : Json.text(value);
    return tags()
        .filter(tag -> Json.text(tag.path("name")).equals(stored))
        .map(Property::label)
        .findFirst()
        .orElse(stored);
  }

  private Stream<JsonNode> tags() {
    return definition.path("type_definitions").path("tag").valueStream();
  }

  private String feishuType() {
    return Json.text(definition.path("type"));
  }

  private static String label(JsonNode tag) {
    String text = Json.text(tag.path("text"));
    return text.isBlank() ? Json.text(tag.path("name")) : text;
  }
}
