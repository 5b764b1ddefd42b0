package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.tools.ToolContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Says how objects join: by the links that vendors declare, and by likely keys between files. */
record Joins(LikelyKeys likelyKeys, Catalog catalog, ToolContext context) {
  private static final int MOST_NAMED = 2;

  /** A note for each of the two kinds that has any. */
  List<String> among(List<Table> tables) {
    boolean oneSource =
        tables.stream().map(table -> table.object().source()).distinct().count() == 1;
    List<String> notes = new ArrayList<>();
    List<String> declared = declared(tables, oneSource);
    if (!declared.isEmpty()) {
      notes.add("Joins: " + String.join("; ", declared) + ".");
    }
    LikelyKeys.Guesses guesses = likelyKeys.among(tables, catalog, context);
    List<LikelyKeys.Join> likely = guesses.joins();
    if (!likely.isEmpty()) {
      notes.add(
          likely.stream()
              .map(join -> text(join, oneSource))
              .collect(
                  joining(
                      "; ",
                      "Likely joins, from names and values (the right side is unique): ",
                      ".")));
    }
    if (!guesses.finished()) {
      notes.add("Some files took too long to check for joins. Asking again may give more.");
    }
    return notes;
  }

  /** A link that many objects have is given once. */
  private List<String> declared(List<Table> tables, boolean oneSource) {
    Map<String, List<String>> byLink = new LinkedHashMap<>();
    for (Table table : tables) {
      for (Field field : table.schema().fields()) {
        for (ObjectRef target : target(table, field).stream().toList()) {
          String key = field.link().orElseThrow().field();
          String other = name(target, oneSource) + "." + SqlText.name(key);
          String own = SqlText.name(field.name());
          // A link to anything but an id leads to a field that several objects share.
          String rest = key.equals(ObjectSchema.ID) ? "" : " (or that field of any object)";
          byLink
              .computeIfAbsent(
                  condition(own, field.type(), key, other) + rest, link -> new ArrayList<>())
              .add(
                  condition(name(table.object(), oneSource) + "." + own, field.type(), key, other)
                      + rest);
        }
      }
    }
    return byLink.entrySet().stream()
        .map(
            link ->
                link.getValue().size() > MOST_NAMED
                    ? link.getKey() + " (from any object with that field)"
                    : String.join("; ", link.getValue()))
        .toList();
  }

  private Optional<ObjectRef> target(Table table, Field field) {
    return field
        .link()
        .flatMap(
            link ->
                catalog.objects(table.object().source()).stream()
                    .filter(object -> object.summary().name().equals(link.object()))
                    .findFirst());
  }

  private static String condition(String column, DataType type, String key, String other) {
    if (type instanceof DataType.ListOf list) {
      String keys =
          list.element() instanceof DataType.Struct
              ? "[x.%s FOR x IN %s]".formatted(SqlText.name(key), column)
              : column;
      return "list_contains(%s, %s)".formatted(keys, other);
    }
    return column
        + (type instanceof DataType.Struct ? "." + SqlText.name(key) : "")
        + " = "
        + other;
  }

  private static String text(LikelyKeys.Join join, boolean oneSource) {
    String cast = join.from().field().type().equals(join.to().field().type()) ? "" : "::VARCHAR";
    return List.of(join.from(), join.to()).stream()
        .map(
            column ->
                name(column.table().object(), oneSource)
                    + "."
                    + SqlText.name(column.field().name())
                    + cast)
        .collect(joining(" = "));
  }

  private static String name(ObjectRef object, boolean oneSource) {
    return oneSource ? SqlText.name(object.summary().name()) : object.sqlName();
  }
}
