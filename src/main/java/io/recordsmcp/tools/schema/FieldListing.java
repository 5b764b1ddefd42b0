package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.render.Format;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Describes objects in full: their fields, how to reach into them, and statements to start from.
 */
final class FieldListing {
  private static final int MOST_OPTIONS = 40;
  private static final int EXAMPLE_COLUMNS = 5;

  /** More than this many would bury the object's own. */
  private static final int MOST_SYSTEM_ROWS = 8;

  private FieldListing() {}

  /**
   * @param part in lower case; only fields whose name or label holds it are listed
   */
  static Listing of(List<Table> tables, String part, Joins joins, Format format) {
    List<List<String>> rows = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    Set<String> shared = new LinkedHashSet<>();
    for (Table table : tables) {
      List<Field> fields =
          table.schema().fields().stream().filter(field -> FieldText.holds(field, part)).toList();
      List<Field> system =
          fields.stream()
              .filter(field -> field.has(Trait.SYSTEM) && !field.name().equals(ObjectSchema.ID))
              .toList();
      boolean inLine =
          format == Format.MARKDOWN && part.isEmpty() && system.size() > MOST_SYSTEM_ROWS;
      fields.stream()
          .filter(field -> !inLine || !system.contains(field))
          .forEach(field -> rows.add(row(table, field, tables.size() > 1)));
      notes.add(
          "Object: "
              + table.object().sqlName()
              + (table.schema().label().isEmpty() ? "" : " (" + table.schema().label() + ")")
              + (table.object().note().isEmpty() ? "" : ". " + table.object().note()));
      if (inLine) {
        shared.addAll(systemFields(table, system));
      }
    }
    notes.addAll(shared);
    notes.addAll(joins.among(tables));
    tables.forEach(table -> examples(table).forEach(example -> notes.add("Example: " + example)));
    for (Table table : tables) {
      notes.add(table.object().source().note());
      notes.addAll(table.object().source().source().notes());
      notes.addAll(table.schema().notes());
    }
    notes.addAll(FieldText.howToReachInto(tables));
    if (tables.stream()
        .flatMap(table -> table.schema().fields().stream())
        .anyMatch(field -> field.has(Trait.FILTER))) {
      notes.add(
          "vendor: what the vendor does itself, which is faster. Any field can be filtered and"
              + " sorted.");
    }
    return new Listing(
        "field",
        List.of("object", "field", "type", "label", "options", "vendor", "note"),
        rows,
        List.of(),
        notes,
        tables.stream().map(Table::name).toList());
  }

  private static List<String> systemFields(Table table, List<Field> fields) {
    List<String> fast =
        fields.stream().filter(field -> field.has(Trait.FILTER)).map(Field::name).toList();
    return List.of(
        "Each record also has: " + FieldText.inLine(table, fields) + ".",
        fast.isEmpty() ? "" : "Of those, the vendor filters on " + String.join(", ", fast) + ".");
  }

  private static List<String> row(Table table, Field field, boolean oneOfSeveral) {
    String vendor =
        Stream.of(Trait.FILTER, Trait.SORT, Trait.SEARCH)
            .filter(field::has)
            .map(trait -> Texts.fold(trait.name()))
            .collect(joining(" "));
    return List.of(
        oneOfSeveral ? table.object().sqlName() : "",
        SqlText.name(field.name()),
        field.type().sql(),
        FieldText.label(field),
        Texts.list(field.options(), MOST_OPTIONS),
        vendor,
        FieldText.join(
            FieldText.note(table, field),
            field.has(Trait.HIDDEN) ? "hidden: not in SELECT *" : ""));
  }

  private static List<String> examples(Table table) {
    String name = table.object().sqlName();
    if (!table.schema().examples().isEmpty()) {
      String source = SqlText.name(table.object().source().name());
      return table.schema().examples().stream()
          .map(example -> example.replace("{source}", source).replace("{table}", name))
          .toList();
    }
    String columns =
        table.schema().fields().stream()
            .filter(field -> !field.has(Trait.HIDDEN))
            .limit(EXAMPLE_COLUMNS)
            .map(field -> SqlText.name(field.name()))
            .collect(joining(", "));
    return List.of("SELECT %s FROM %s LIMIT 5".formatted(columns, name));
  }
}
