package io.recordsmcp.source.feishu.base;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.net.URL;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * A field of a table.
 *
 * @param field its name at Base, which knows it by nothing else
 * @param many whether its value is a list
 * @param computed whether it is a formula or lookup
 * @param definition as Base lists it
 */
record Column(String field, FieldKind kind, boolean many, boolean computed, JsonNode definition) {
  private static final Pattern DECIMALS = Pattern.compile("\\.0+");

  static Column read(JsonNode definition) {
    JsonNode property = definition.path("property");
    FieldKind kind = FieldKind.of(definition.path("type"));
    int code = definition.path("type").asInt(0);
    boolean many =
        switch (kind) {
          case LINK, ATTACHMENT -> true;
          case OPTION -> code == 4;
          case PERSON, GROUP -> code < 1_000 && property.path("multiple").asBoolean(true);
          default -> false;
        };
    boolean whole =
        Json.text(definition.path("ui_type")).equals("Rating")
            || Json.text(property.at("/auto_serial/type")).equals("auto_increment_number");
    return new Column(
        Json.text(definition.path("field_name")),
        whole ? FieldKind.INTEGER : kind,
        many,
        kind == FieldKind.UNTYPED,
        definition);
  }

  /**
   * A formula or lookup with the type that these records show, or else the one that it declares.
   */
  Column typedBy(List<JsonNode> records) {
    List<JsonNode> cells =
        records.stream()
            .map(record -> record.path("fields").path(field))
            .filter(cell -> !Json.isBlank(cell.path("value")))
            .toList();
    JsonNode declared = definition.at("/property/type/data_type");
    Set<FieldKind> kinds =
        (cells.isEmpty() ? Stream.of(declared) : cells.stream().map(cell -> cell.path("type")))
            .filter(JsonNode::isNumber)
            .map(FieldKind::of)
            .collect(toSet());
    if (kinds.size() != 1) {
      return as(kinds.isEmpty() ? FieldKind.UNTYPED : FieldKind.TEXT, false);
    }
    FieldKind result = kinds.iterator().next();
    return switch (result) {
      case TEXT, SERIAL -> as(FieldKind.TEXT, false);
      case LINK, OTHER, WITHHELD -> as(FieldKind.OTHER, false);
      default ->
          as(
              result,
              result == FieldKind.ATTACHMENT
                  || cells.stream()
                      .anyMatch(
                          cell -> cell.path("value").isArray() && cell.path("value").size() > 1));
    };
  }

  Column as(FieldKind otherKind, boolean isList) {
    return new Column(field, otherKind, isList, computed, definition);
  }

  DataType type() {
    return many ? new ListOf(kind.type()) : kind.type();
  }

  boolean isPrimary() {
    return definition.path("is_primary").asBoolean(false);
  }

  boolean isWithheld() {
    return kind == FieldKind.WITHHELD;
  }

  /** Whether its values may change while its table's revision stands. */
  boolean dependsOnOtherData() {
    return computed || Set.of(FieldKind.LINK, FieldKind.PERSON, FieldKind.GROUP).contains(kind);
  }

  /** Empty also for a choice that takes its options from another table. */
  List<String> options() {
    return kind == FieldKind.OPTION
        ? definition
            .at("/property/options")
            .valueStream()
            .map(option -> Json.text(option.path("name")))
            .distinct()
            .toList()
        : List.of();
  }

  String linkedTable() {
    return Json.text(definition.at("/property/table_id"));
  }

  /** The most by which a number as it is shown differs from the stored one, or more. */
  BigDecimal displayStep() {
    String format = Json.text(definition.at("/property/formatter"));
    int decimals =
        DECIMALS.matcher(format).results().mapToInt(zeros -> zeros.group().length() - 1).sum();
    return BigDecimal.ONE.movePointLeft(decimals + (format.contains("%") ? 2 : 0));
  }

  /** Whether Base filters on its values, rather than only on their absence. */
  boolean isFiltered() {
    return !computed
        && switch (kind) {
          case TEXT, NUMBER, INTEGER, TIME, CHECKBOX, URL, LINK_ID -> true;
          case OPTION -> !options().isEmpty();
          case PERSON, GROUP -> !many;
          default -> false;
        };
  }

  /** Base's orders of text and options are not SQL's, or not known to be. */
  boolean isSorted() {
    return !computed && Set.of(FieldKind.NUMBER, FieldKind.INTEGER, FieldKind.TIME).contains(kind);
  }

  String note() {
    String own =
        switch (kind) {
          case WITHHELD -> "Base's API never returns its values";
          case UNTYPED -> "no record showed its type";
          case LINK_ID -> "the ids alone, to filter and join by";
          case NUMBER ->
              Json.text(definition.at("/property/formatter")).contains("%")
                  ? "0.35 is 35%"
                  : Json.text(definition.at("/property/currency_code"));
          default -> "";
        };
    JsonNode description = definition.path("description");
    return Stream.of(
            computed ? Texts.fold(Json.text(definition.path("ui_type"))) : "",
            own,
            Texts.oneLine(
                Json.text(description.isObject() ? description.path("text") : description), 200))
        .filter(part -> !part.isEmpty())
        .collect(joining("; "));
  }
}
