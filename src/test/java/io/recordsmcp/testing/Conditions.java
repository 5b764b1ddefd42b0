package io.recordsmcp.testing;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Writes random conditions, with constants drawn from the data so that they bite. */
final class Conditions {
  /** A scalar column, a member of a struct, or a list of scalars, with some of its values. */
  record Attribute(String path, DataType type, List<String> values) {
    Attribute as(String name) {
      return new Attribute(name, type, values);
    }
  }

  record Relation(String from, List<Attribute> attributes) {}

  private static final List<String> OPERATORS = List.of("=", "=", "<>", "<", "<=", ">", ">=");

  private final Random random;

  Conditions(Random random) {
    this.random = random;
  }

  static Relation relation(ExpectedTable table, String from, Reference reference) {
    return new Relation(
        from,
        table.columns().stream()
            .flatMap(
                column -> attributes(SqlText.name(column.name()), column.type(), from, reference))
            .toList());
  }

  Attribute scalar(Relation relation) {
    return pick(
        relation.attributes().stream()
            .filter(attribute -> !(attribute.type() instanceof ListOf))
            .toList());
  }

  /** An equality of two attributes that share a value, if a few tries find any. */
  String link(Relation a, Relation b) {
    for (int attempt = 0; attempt < 50; attempt++) {
      Attribute left = pick(a.attributes());
      Attribute right = pick(b.attributes());
      if (left.type().equals(right.type())
          && !(left.type() instanceof ListOf)
          && left.type() != Scalar.BOOLEAN
          && !Collections.disjoint(left.values(), right.values())) {
        return "a." + left.path() + " = b." + right.path();
      }
    }
    return "a._id::VARCHAR = b._id::VARCHAR";
  }

  String where(Relation relation, String alias) {
    int conjuncts = random.nextInt(20) == 0 ? 12 : random.nextInt(3);
    Supplier<String> conjunct =
        () ->
            conjuncts > 3
                ? "(" + leaf(relation, alias) + " OR " + leaf(relation, alias) + ")"
                : condition(relation, alias, 2);
    return conjuncts == 0
        ? ""
        : " WHERE " + Stream.generate(conjunct).limit(conjuncts).collect(joining(" AND "));
  }

  String condition(Relation relation, String alias, int depth) {
    return switch (depth == 0 ? 9 : random.nextInt(8)) {
      case 0, 1 ->
          "(%s %s %s)"
              .formatted(
                  condition(relation, alias, depth - 1),
                  pick(List.of("AND", "OR")),
                  condition(relation, alias, depth - 1));
      case 2 -> "NOT (" + condition(relation, alias, depth - 1) + ")";
      default -> leaf(relation, alias);
    };
  }

  private String leaf(Relation relation, String alias) {
    Attribute attribute = pick(relation.attributes());
    String column = alias + "." + attribute.path();
    int form = random.nextInt(10);
    if (form == 0 || attribute.values().isEmpty()) {
      return column + pick(List.of(" IS NULL", " IS NOT NULL"));
    }
    if (attribute.type() instanceof ListOf) {
      return "list_contains(" + column + ", " + SqlText.literal(pick(attribute.values())) + ")";
    }
    if (form == 1 || form == 2) {
      return column
          + pick(List.of(" IN (", " IN (", " NOT IN ("))
          + constant(attribute)
          + ", "
          + (random.nextInt(8) == 0 ? "NULL" : constant(attribute))
          + ")";
    }
    if (form == 3) {
      return column + " BETWEEN " + constant(attribute) + " AND " + constant(attribute);
    }
    if (form <= 5 && attribute.type() == Scalar.VARCHAR) {
      String value = pick(attribute.values());
      String part = Texts.prefix(value, 1 + random.nextInt(value.length() + 1));
      return column
          + pick(List.of(" LIKE ", " LIKE ", " ILIKE ", " NOT LIKE "))
          + SqlText.literal(pick(List.of("%", "")) + anyCase(part) + "%");
    }
    if (form <= 5 && (attribute.type() == Scalar.TIMESTAMPTZ || attribute.type() == Scalar.DATE)) {
      return period(column, pick(attribute.values()).substring(0, 10));
    }
    return form == 9
        ? constant(attribute) + " " + pick(OPERATORS) + " " + column
        : column + " " + pick(OPERATORS) + " " + constant(attribute);
  }

  private String period(String column, String day) {
    String operator = pick(OPERATORS);
    int year = Integer.parseInt(day.substring(0, 4));
    int month = Integer.parseInt(day.substring(5, 7));
    return switch (random.nextInt(8)) {
      case 0 -> "%s::DATE %s DATE '%s'".formatted(column, operator, day);
      case 1 ->
          "date_trunc('month', %s) %s date_trunc('month', DATE '%s')"
              .formatted(column, operator, day);
      case 2 ->
          "date_trunc('%s', %s) %s '%s'"
              .formatted(pick(List.of("week", "quarter")), column, operator, day);
      case 3 -> "extract(year FROM %s) %s %d".formatted(column, operator, year);
      case 4 ->
          "(year(%1$s) = %2$d %3$s month(%1$s) %4$s %5$d)"
              .formatted(column, year, pick(List.of("AND", "AND", "OR")), operator, month);
      case 5 ->
          "(month(%1$s) IN (%3$d, %4$d) AND year(%1$s) = %2$d)"
              .formatted(column, year, month, month + random.nextInt(3));
      case 6 ->
          "(year(%1$s) = %2$d AND month(%1$s) = %3$d AND day(%1$s) %4$s %5$s)"
              .formatted(column, year, month, operator, day.substring(8));
      default ->
          "strftime(%s, '%%Y-%%m') %s '%s'"
              .formatted(column, operator, day.substring(0, pick(List.of(7, 7, 10))));
    };
  }

  private String constant(Attribute attribute) {
    String value = pick(attribute.values());
    boolean nudged = random.nextInt(4) == 0;
    if (attribute.type() == Scalar.VARCHAR) {
      return SqlText.literal(nudged ? anyCase(value) : value);
    }
    if (attribute.type() == Scalar.DATE || attribute.type() == Scalar.TIMESTAMPTZ) {
      String step = pick(List.of("500 MICROSECOND", "250 MILLISECOND", "1 SECOND", "7 HOUR"));
      return nudged
          ? "(%s %s %s INTERVAL %s)"
              .formatted(
                  attribute.type().sql(), SqlText.literal(value), pick(List.of("+", "-")), step)
          : SqlText.literal(value);
    }
    return nudged && attribute.type() != Scalar.BOOLEAN ? "(" + value + " + 0.5)" : value;
  }

  private String anyCase(String text) {
    return pick(List.of(text, text, text.toUpperCase(Locale.ROOT), Texts.fold(text)));
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Stream<Attribute> attributes(
      String path, DataType type, String from, Reference reference) {
    if (type instanceof Struct struct) {
      return struct.members().stream()
          .flatMap(
              member ->
                  attributes(
                      path + "." + SqlText.name(member.name()), member.type(), from, reference));
    }
    if (type == Scalar.JSON
        || (type instanceof ListOf list && !(list.element() instanceof Scalar))) {
      return Stream.empty();
    }
    String value = type instanceof ListOf ? "unnest(t." + path + ")" : "t." + path;
    String sql =
        "SELECT DISTINCT v::VARCHAR AS text FROM (SELECT %s AS v FROM %s t) WHERE v IS NOT NULL AND"
            + " length(v::VARCHAR) < 200 ORDER BY hash(text) LIMIT 40";
    return Stream.of(new Attribute(path, type, reference.rows(sql.formatted(value, from))));
  }
}
