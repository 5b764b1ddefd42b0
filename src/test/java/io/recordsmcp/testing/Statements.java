package io.recordsmcp.testing;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.testing.Conditions.Attribute;
import io.recordsmcp.testing.Conditions.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Writes random statements over some tables. */
public final class Statements {
  /** The rows of an ordered statement have one right order. */
  public record Generated(String sql, boolean ordered) {}

  private final Random random;
  private final Conditions conditions;
  private final List<Relation> relations = new ArrayList<>();

  /** {@code from} gives what stands in FROM for each table's name. */
  public Statements(
      long seed, List<ExpectedTable> tables, UnaryOperator<String> from, Reference reference) {
    this.random = new Random(seed);
    this.conditions = new Conditions(random);
    tables.forEach(
        table -> relations.add(Conditions.relation(table, from.apply(table.name()), reference)));
  }

  public Generated next() {
    Relation a = pick(relations);
    Relation b = pick(relations);
    String rows = "FROM %s a%s".formatted(a.from(), conditions.where(a, "a"));
    String otherIds = "SELECT b._id FROM %s b%s".formatted(a.from(), conditions.where(a, "b"));
    String firstOnes = "ORDER BY " + sortKeys(a) + limit();
    return switch (random.nextInt(20)) {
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
      case 11, 12 -> summary(derived(a));
      case 13 -> join(derived(a), random.nextBoolean() ? b : derived(b));
      case 14 -> join(a, derived(b));
      case 15 -> usedTwice(derived(a));
      case 16, 17 -> keyed(a, random.nextBoolean() ? b : derived(b));
      case 18 ->
          unordered(
              "SELECT min(%s), max(%s)%s %s"
                  .formatted(
                      scalar(a, "a"), scalar(a, "a"), pick(List.of("", ", count(*)")), rows));
      default ->
          ordered(
              "SELECT a._id %s QUALIFY row_number() OVER (PARTITION BY %s ORDER BY a._id DESC) = 1 ORDER BY a._id%s"
                  .formatted(rows, scalar(a, "a"), limit()));
    };
  }

  private Generated summary(Relation a) {
    return unordered(
        "SELECT count(*), min(a._id), max(%s) FROM %s a WHERE %s"
            .formatted(scalar(a, "a"), a.from(), conditions.condition(a, "a", 2)));
  }

  private Generated usedTwice(Relation a) {
    return unordered(
        "WITH c AS %s SELECT count(*) FROM c a WHERE %s UNION ALL SELECT count(*) FROM c b%s"
            .formatted(a.from(), conditions.condition(a, "a", 1), conditions.where(a, "b")));
  }

  /** The other side has few keys, or its key is tested against constants. */
  private Generated keyed(Relation a, Relation b) {
    String link = conditions.link(a, b);
    String left = link.substring(0, link.lastIndexOf(" = b."));
    String right = link.substring(left.length() + " = ".length());
    Relation key =
        new Relation(
            b.from(),
            b.attributes().stream()
                .filter(attribute -> right.startsWith("b." + attribute.path()))
                .toList());
    String few = conditions.condition(random.nextBoolean() ? key : b, "b", 0);
    String other = "SELECT %s FROM %s b WHERE %s".formatted(right, b.from(), few);
    String rest =
        switch (random.nextInt(6)) {
          case 0 ->
              "%s %s b ON %s WHERE %s"
                  .formatted(
                      pick(List.of("JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")),
                      b.from(),
                      link,
                      few);
          case 1 -> ", %s b WHERE %s AND %s".formatted(b.from(), link, few);
          case 2 -> "WHERE %s %s (%s)".formatted(left, pick(List.of("IN", "IN", "NOT IN")), other);
          case 3 ->
              "WHERE %s IN (%s ORDER BY 1 DESC LIMIT 3) OR %s"
                  .formatted(left, other, conditions.condition(a, "a", 0));
          case 4 -> "WHERE %s = (SELECT max(k) FROM (%s) s(k))".formatted(left, other);
          default ->
              "%s (%s GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 2) b(k) ON %s = k"
                  .formatted(pick(List.of("JOIN", "LEFT JOIN", "RIGHT JOIN")), other, left);
        };
    return unordered(
        "SELECT count(*), count(a._id), min(a._id) FROM %s a %s".formatted(a.from(), rest));
  }

  /** A subquery through which a condition may pass, or must not. */
  private Relation derived(Relation a) {
    Relation b = pick(relations);
    Attribute id = a.attributes().get(0);
    Attribute x = conditions.scalar(a);
    Attribute y = conditions.scalar(a);
    Attribute z = conditions.scalar(b);
    String rows = "FROM %s a%s".formatted(a.from(), conditions.where(a, "a"));
    String list = "SELECT a._id, a.%s AS x, a.%s AS y ".formatted(x.path(), y.path());
    List<Attribute> listed = List.of(id, x.as("x"), y.as("y"));
    String select =
        switch (random.nextInt(9)) {
          case 0 -> "SELECT * FROM (%s%s)".formatted(list, rows);
          case 1 ->
              "SELECT _id, y AS x, x AS y FROM (SELECT a._id, a.%s, a.%s %s) s(_id, y, x)"
                  .formatted(x.path(), y.path(), rows);
          case 2 -> list + rows + " ORDER BY " + sortKeys(a) + " LIMIT 40";
          case 3 ->
              list
                  + rows
                  + " QUALIFY row_number() OVER (PARTITION BY a.%s ORDER BY a._id) < 3"
                      .formatted(x.path());
          case 4 ->
              "SELECT min(a._id) AS _id, a.%s AS x, max(a.%s) AS y %s GROUP BY %s"
                  .formatted(
                      x.path(),
                      y.path(),
                      rows,
                      pick(List.of("ALL", "ROLLUP (a.%s)".formatted(x.path()))));
          case 5 ->
              "%1$s%2$s %3$s %1$sFROM %4$s a%5$s"
                  .formatted(
                      list,
                      rows,
                      pick(List.of("UNION", "UNION ALL", "EXCEPT")),
                      a.from(),
                      conditions.where(a, "a"));
          case 6 -> "SELECT DISTINCT ON (x) * FROM (%s%s) ORDER BY x, _id".formatted(list, rows);
          case 7 -> {
            listed = List.of(id, x.as("x"), z.as("y"));
            yield "SELECT a._id, a.%s AS x, b.%s AS y FROM %s a %s JOIN %s b ON a._id::VARCHAR = b._id::VARCHAR AND %s"
                .formatted(
                    x.path(),
                    z.path(),
                    a.from(),
                    pick(List.of("LEFT", "RIGHT", "FULL")),
                    b.from(),
                    conditions.condition(b, "b", 0));
          }
          default -> {
            listed = a.attributes();
            yield "SELECT * " + rows;
          }
        };
    return new Relation("(" + select + ")", listed);
  }

  private Generated exists(Relation a, Relation b) {
    return unordered(
        "SELECT a._id FROM %s a WHERE %s AND %s (SELECT 1 FROM %s b WHERE %s AND %s)"
            .formatted(
                a.from(),
                conditions.condition(a, "a", 1),
                pick(List.of("EXISTS", "NOT EXISTS")),
                b.from(),
                conditions.link(a, b),
                conditions.condition(b, "b", 1)));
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
        conditions.link(a, b)
            + (random.nextBoolean() ? " AND " + conditions.condition(a, "a", 1) : "")
            + (random.nextBoolean() ? " AND " + conditions.condition(b, "b", 1) : "");
    String filter =
        seesB && random.nextBoolean()
            ? conditions.condition(b, "b", 1) + pick(List.of(" AND ", " OR "))
            : "";
    return unordered(
        "SELECT count(*), count(DISTINCT a._id), min(a._id)%s FROM %s a %s %s b ON %s WHERE %s%s"
            .formatted(
                seesB ? ", count(b._id), max(b._id)" : "",
                a.from(),
                kind,
                b.from(),
                on,
                filter,
                random.nextBoolean() ? "true" : conditions.condition(a, "a", 1)));
  }

  private String columns(Relation relation, String alias) {
    return "%s._id, %s AS x, %s AS y"
        .formatted(alias, scalar(relation, alias), scalar(relation, alias));
  }

  private String scalar(Relation relation, String alias) {
    return alias + "." + conditions.scalar(relation).path();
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
    return conditions.pick(choices);
  }

  private static Generated ordered(String sql) {
    return new Generated(sql, true);
  }

  private static Generated unordered(String sql) {
    return new Generated(sql, false);
  }
}
