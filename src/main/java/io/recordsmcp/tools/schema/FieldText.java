package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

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
import java.util.stream.Stream;

/** The words in which get-schema describes fields. */
final class FieldText {
  private static final int MOST_VALUES_IN_LINE = 12;

  private FieldText() {}

  /** The part is in lower case. */
  static boolean holds(Field field, String part) {
    return Texts.fold(field.name()).contains(part) || Texts.fold(field.label()).contains(part);
  }

  static String label(Field field) {
    return field.label().equals(field.name()) ? "" : field.label();
  }

  /** The configuration's note, the source's, and what is known of the values. */
  static String note(Table table, Field field) {
    return join(
        table.note(field),
        field.note(),
        field.sample().isEmpty()
            ? ""
            : "a sample of records has %s; others may differ".formatted(literals(field.sample())),
        field.has(Trait.MASKED) ? "masked" : "");
  }

  /** These fields in one line, the hidden ones last. */
  static String inLine(Table table, List<Field> fields) {
    String hidden = inLine(table, fields, true);
    return join(inLine(table, fields, false), hidden.isEmpty() ? "" : "not in SELECT *: " + hidden);
  }

  /** Fields of one kind are reached in the same way, so one of them serves as the example. */
  static List<String> howToReachInto(List<Table> tables) {
    return tables.stream()
        .flatMap(table -> table.schema().fields().stream())
        .collect(
            toMap(FieldText::kind, field -> field, (first, later) -> first, LinkedHashMap::new))
        .values()
        .stream()
        .flatMap(field -> howToReachInto(field).stream())
        .toList();
  }

  static String join(String... parts) {
    return Stream.of(parts).filter(text -> !text.isEmpty()).collect(joining("; "));
  }

  private static String inLine(Table table, List<Field> all, boolean hidden) {
    List<Field> fields = all.stream().filter(field -> field.has(Trait.HIDDEN) == hidden).toList();
    List<String> parts = new ArrayList<>();
    for (Field field : fields) {
      String remarks =
          field.name().equals(ObjectSchema.ID)
              ? table.note(field)
              : join(label(field), literals(field.options()), note(table, field));
      parts.add(
          SqlText.name(field.name())
              + " "
              + field.type().sql()
              + (remarks.isEmpty() ? "" : " (" + remarks + ")"));
    }
    return String.join(", ", parts);
  }

  private static String literals(List<String> values) {
    return Texts.list(values.stream().map(SqlText::literal).toList(), MOST_VALUES_IN_LINE);
  }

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
