package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Describes one object: its fields, how to reach into them, and a statement to start from. */
final class FieldListing {
  private static final int MOST_OPTIONS = 40;
  private static final int MOST_SAMPLED = 12;
  private static final int EXAMPLE_COLUMNS = 5;

  private FieldListing() {}

  /**
   * @param part in lower case; only fields whose name or label holds it are listed
   */
  static Listing of(Table table, String part) {
    ObjectSchema schema = table.schema();
    List<List<String>> rows =
        schema.fields().stream()
            .filter(
                field ->
                    Texts.fold(field.name()).contains(part)
                        || Texts.fold(field.label()).contains(part))
            .map(FieldListing::row)
            .toList();
    List<String> notes = new ArrayList<>();
    notes.add(
        "Object: "
            + table.object().sqlName()
            + (schema.label().isEmpty() ? "" : " (" + schema.label() + ")"));
    examples(table).forEach(example -> notes.add("Example: " + example));
    notes.addAll(table.source().notes());
    notes.addAll(schema.notes());
    schema.fields().stream()
        .collect(
            Collectors.toMap(
                FieldListing::kind, field -> field, (first, later) -> first, LinkedHashMap::new))
        .values()
        .forEach(field -> howToReachInto(field).ifPresent(notes::add));
    if (schema.fields().stream().anyMatch(field -> field.has(Trait.FILTER))) {
      notes.add(
          "vendor: what the vendor does itself, which is faster. Any field can be filtered and"
              + " sorted.");
    }
    return new Listing(
        "field",
        List.of("field", "type", "label", "options", "vendor", "note"),
        rows,
        List.of(),
        notes,
        List.of(table.name()));
  }

  private static List<String> row(Field field) {
    String vendor =
        Stream.of(Trait.FILTER, Trait.SORT, Trait.SEARCH)
            .filter(field::has)
            .map(trait -> Texts.fold(trait.name()))
            .collect(joining(" "));
    String note =
        Stream.of(
                field.note(),
                field.sample().isEmpty()
                    ? ""
                    : "a sample of records has "
                        + Texts.list(
                            field.sample().stream().map(SqlText::literal).toList(), MOST_SAMPLED)
                        + "; others may differ",
                field.has(Trait.HIDDEN) ? "hidden: not in SELECT *" : "",
                field.has(Trait.MASKED) ? "masked" : "")
            .filter(text -> !text.isEmpty())
            .collect(joining("; "));
    String label = field.label().equals(field.name()) ? "" : field.label();
    return List.of(
        SqlText.name(field.name()),
        field.type().sql(),
        label,
        Texts.list(field.options(), MOST_OPTIONS),
        vendor,
        note);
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

  /** Fields of one kind are reached in the same way, so one of them serves as the example. */
  private static List<Object> kind(Field field) {
    DataType type = field.type();
    return List.of(
        type.getClass(),
        type == Scalar.JSON,
        type instanceof ListOf list && list.element() instanceof Struct,
        field.has(Trait.DRILLS));
  }

  private static Optional<String> howToReachInto(Field field) {
    String name = SqlText.name(field.name());
    if (field.type() instanceof Struct struct) {
      String drills =
          field.has(Trait.DRILLS)
              ? "; any other field of the linked record works the same way"
              : "";
      return Optional.of("STRUCT: %s.%s%s.".formatted(name, lastMember(struct), drills));
    }
    if (field.type() instanceof ListOf list) {
      return Optional.of(
          list.element() instanceof Struct struct
              ? "List of STRUCTs: FROM t, unnest(t.%s) u(item), then item.%s."
                  .formatted(name, lastMember(struct))
              : "List: list_contains(%1$s, x), or unnest(%1$s) for a row each.".formatted(name));
    }
    return Optional.of("JSON: (%s->>'$.key') gives text.".formatted(name))
        .filter(hint -> field.type() == Scalar.JSON);
  }

  private static String lastMember(Struct struct) {
    return SqlText.name(struct.members().get(struct.members().size() - 1).name());
  }
}
