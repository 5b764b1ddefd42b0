package io.recordsmcp.testing;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Writes random statements over some tables, with constants drawn from their data so that
 * conditions bite.
 */
public final class Statements {
  /** The rows of an ordered statement have one right order. */
  public record Generated(String sql, boolean ordered) {}

  /** A scalar column, a member of a struct, or a list of scalars, with some of its values. */
  private record Attribute(String path, DataType type, List<String> values) {}

  private record Relation(String from, List<Attribute> attributes) {}

  private static final List<String> OPERATORS = List.of("=", "=", "<>", "<", "<=", ">", ">=");

  private final Random random;
  private final List<Relation> relations = new ArrayList<>();

  /** {@code from} gives what stands in FROM for each table's name. */
  public Statements(
      long seed, List<ExpectedTable> tables, UnaryOperator<String> from, Reference reference) {
    this.random = new Random(seed);
    for (ExpectedTable table : tables) {
      String relation = from.apply(table.name());
      relations.add(
          new Relation(
              relation,
              table.columns().stream()
                  .flatMap(
                      column ->
                          attributes(
                              SqlText.name(column.name()), column.type(), relation, reference))
                  .toList()));
    }
  }

  public Generated next() {
    Relation a = pick(relations);
    Relation b = pick(relations);
    String rows = "FROM %s a%s".formatted(a.from(), where(a, "a"));
    String otherIds = "SELECT b._id FROM %s b%s".formatted(a.from(), where(a, "b"));
    String firstOnes = "ORDER BY " + sortKeys(a) + limit();
    return switch (random.nextInt(12)) {
      case 0 -> unordered("SELECT %s %s".formatted(columns(a, "a"), rows));
      case 1, 2 -> ordered("SELECT %s %s %s".formatted(columns(a, "a"), rows, firstOnes));
      case 3 -> unordered("SELECT count(*) " + rows);
      case 4 ->
          unordered(
              "SELECT %s AS k, count(*), min(%s) %s GROUP BY 1"
                  .formatted(scalar(a, "a"), scalar(a, "a"), rows));
      case 5, 6, 7 -> join(a, b);
      case 8 -> exists(a, b);
      case 9 ->
          unordered(
              "SELECT count(*) FROM (SELECT a._id %s %s) s WHERE s._id %s (%s)"
                  .formatted(rows, firstOnes, pick(List.of("IN", "NOT IN")), otherIds));
      case 10 ->
          unordered(
              "WITH c AS (SELECT a._id AS id %s) SELECT id FROM c %s %s"
                  .formatted(
                      rows, pick(List.of("UNION", "UNION ALL", "EXCEPT", "INTERSECT")), otherIds));
      default ->
          ordered(
              "SELECT a._id %s QUALIFY row_number() OVER (PARTITION BY %s ORDER BY a._id DESC) = 1 ORDER BY a._id%s"
                  .formatted(rows, scalar(a, "a"), limit()));
    };
  }

  private Generated exists(Relation a, Relation b) {
    return unordered(
        "SELECT a._id FROM %s a WHERE %s AND %s (SELECT 1 FROM %s b WHERE %s AND %s)"
            .formatted(
                a.from(),
                condition(a, "a", 1),
                pick(List.of("EXISTS", "NOT EXISTS")),
                b.from(),
                link(a, b),
                condition(b, "b", 1)));
  }

  private Generated join(Relation a, Relation b) {
    String kind =
        pick(
            List.of(
                "JOIN",
                "LEFT JOIN",
                "LEFT JOIN",
                "RIGHT JOIN",
                "FULL JOIN",
                "SEMI JOIN",
                "ANTI JOIN"));
    boolean seesB = !kind.startsWith("SEMI") && !kind.startsWith("ANTI");
    String on =
        link(a, b)
            + (random.nextBoolean() ? " AND " + condition(a, "a", 1) : "")
            + (random.nextBoolean() ? " AND " + condition(b, "b", 1) : "");
    String filter =
        seesB && random.nextBoolean() ? condition(b, "b", 1) + pick(List.of(" AND ", " OR ")) : "";
    return unordered(
        "SELECT count(*), count(DISTINCT a._id), min(a._id)%s FROM %s a %s %s b ON %s WHERE %s%s"
            .formatted(
                seesB ? ", count(b._id), max(b._id)" : "",
                a.from(),
                kind,
                b.from(),
                on,
                filter,
                random.nextBoolean() ? "true" : condition(a, "a", 1)));
  }

  /** An equality of two attributes that share a value, if a few tries find any. */
  private String link(Relation a, Relation b) {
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

  private String where(Relation relation, String alias) {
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

  private String condition(Relation relation, String alias, int depth) {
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
      String day = "DATE " + SqlText.literal(pick(attribute.values()).substring(0, 10));
      return random.nextBoolean()
          ? "%s::DATE %s %s".formatted(column, pick(OPERATORS), day)
          : "date_trunc('month', %s) %s date_trunc('month', %s)"
              .formatted(column, pick(OPERATORS), day);
    }
    return form == 9
        ? constant(attribute) + " " + pick(OPERATORS) + " " + column
        : column + " " + pick(OPERATORS) + " " + constant(attribute);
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

  private String columns(Relation relation, String alias) {
    return "%s._id, %s AS x, %s AS y"
        .formatted(alias, scalar(relation, alias), scalar(relation, alias));
  }

  private String scalar(Relation relation, String alias) {
    return alias
        + "."
        + pick(relation.attributes().stream()
                .filter(attribute -> !(attribute.type() instanceof ListOf))
                .toList())
            .path();
  }

  private String sortKeys(Relation relation) {
    Supplier<String> direction =
        () -> pick(List.of("", " DESC", " DESC", " NULLS FIRST", " DESC NULLS FIRST"));
    return Stream.generate(() -> scalar(relation, "a") + direction.get() + ", ")
            .limit(pick(List.of(0, 1, 1, 1, 2)))
            .collect(joining())
        + "a._id"
        + direction.get();
  }

  private String limit() {
    return pick(
        List.of(
            "",
            " LIMIT 0",
            " LIMIT 1",
            " LIMIT 7",
            " LIMIT 7",
            " LIMIT 120",
            " LIMIT 5 OFFSET 60",
            " LIMIT 600 OFFSET 3"));
  }

  private <T> T pick(List<T> choices) {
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

  private static Generated ordered(String sql) {
    return new Generated(sql, true);
  }

  private static Generated unordered(String sql) {
    return new Generated(sql, false);
  }
}
