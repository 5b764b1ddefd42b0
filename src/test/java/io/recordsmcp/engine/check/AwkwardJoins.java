package io.recordsmcp.engine.check;

import static java.util.stream.Collectors.joining;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Statements that join a few small tables in every way, under names that need their quotes. */
final class AwkwardJoins {
  private static final List<String> NAMES =
      List.of(
          "sales-2024",
          "order",
          "a b",
          "it's",
          "say \"x\"",
          "a.b",
          "1st",
          "销售",
          "x; --",
          "(y)",
          "*",
          "a, b",
          "NULL",
          "$1",
          "left",
          "back\\",
          "/*",
          "Ünï",
          "a`b");
  private static final List<String> WITH_CONDITION =
      List.of("JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "SEMI JOIN", "ANTI JOIN");

  /** A table's name, its key and another column, each in quotes. */
  private record Table(String name, String key, String value) {
    String keyColumn() {
      return name + "." + key;
    }
  }

  /**
   * @param visible the tables that a clause above it can name
   */
  private record From(String sql, List<Table> visible, boolean joined) {}

  private final Random random;
  private final List<String> ctes = new ArrayList<>();
  private final Deque<String> unused = new ArrayDeque<>();

  AwkwardJoins(Random random) {
    this.random = random;
  }

  String next() {
    List<String> names = new ArrayList<>(NAMES);
    Collections.shuffle(names, random);
    unused.clear();
    names.forEach(name -> unused.add('"' + name.replace("\"", "\"\"") + '"'));
    ctes.clear();
    From from = from(2 + random.nextInt(3));
    if (random.nextInt(4) == 0) {
      From other = table();
      from = new From(from.sql() + ", " + other.sql(), both(from, other), true);
    }
    String items = from.visible().stream().map(this::item).collect(joining(", "));
    return (ctes.isEmpty() ? "" : "WITH " + String.join(", ", ctes) + " ")
        + "SELECT %s FROM %s".formatted(items, from.sql());
  }

  private String item(Table table) {
    return pick(
        List.of(
            table.name() + ".*",
            "%s.* EXCLUDE (%s)".formatted(table.name(), table.value()),
            "%s.* REPLACE (%s + 1 AS %s)".formatted(table.name(), table.keyColumn(), table.value()),
            "%s.* RENAME (%s AS %s)".formatted(table.name(), table.key(), table.name()),
            "COLUMNS(%s.*) + 1".formatted(table.name()),
            "%s AS %s".formatted(table.keyColumn(), table.name()),
            "({%1$s: %2$s}).%1$s".formatted(table.value(), table.keyColumn()),
            "list_transform([%s], lambda %2$s: %2$s * 2)[1]"
                .formatted(table.keyColumn(), table.value()),
            "count(*) OVER (PARTITION BY %s)".formatted(table.keyColumn())));
  }

  private From from(int tables) {
    if (tables == 1) {
      return table();
    }
    int onTheLeft = 1 + random.nextInt(tables - 1);
    From left = from(onTheLeft);
    From right = from(tables - onTheLeft);
    String first = left.joined() && random.nextBoolean() ? "(" + left.sql() + ")" : left.sql();
    String second = right.joined() ? "(" + right.sql() + ")" : right.sql();
    String one = pick(left.visible()).keyColumn();
    String other = pick(right.visible()).keyColumn();
    int kind = random.nextInt(10);
    // The rows of a join come in no set order, and these two kinds pair rows by their order.
    if (kind == 0 && !left.joined() && !right.joined()) {
      return new From(first + " POSITIONAL JOIN " + second, both(left, right), true);
    }
    if (kind == 1 && !right.joined()) {
      String join = pick(List.of("ASOF JOIN", "ASOF LEFT JOIN"));
      return new From(
          "%s %s %s ON %s >= %s".formatted(first, join, second, one, other),
          both(left, right),
          true);
    }
    if (kind < 5) {
      String join = kind == 2 ? " JOIN %s ON true" : " CROSS JOIN %s";
      return new From(first + join.formatted(second), both(left, right), true);
    }
    String join = pick(WITH_CONDITION);
    if (!left.joined() && !right.joined() && random.nextBoolean()) {
      return merging(left, join);
    }
    return new From(
        "%s %s %s ON %s %s %s".formatted(first, join, second, one, pick(List.of("=", "<")), other),
        isFilter(join) ? left.visible() : both(left, right),
        true);
  }

  /** A join by the name of the left table's key. */
  private From merging(From left, String join) {
    String key = left.visible().get(0).key();
    From right = table(key);
    return new From(
        random.nextBoolean()
            ? "%s %s %s USING (%s)".formatted(left.sql(), join, right.sql(), key)
            : "%s NATURAL %s %s".formatted(left.sql(), join, right.sql()),
        isFilter(join) ? left.visible() : both(left, right),
        true);
  }

  private From table() {
    return table(name());
  }

  private From table(String key) {
    Table table = new Table(name(), key, name());
    List<String> keys = new ArrayList<>(List.of("1", "2", "3", "4", "NULL::INT"));
    Collections.shuffle(keys, random);
    String rows =
        keys.stream()
            .limit(1 + random.nextInt(3))
            .map(value -> "(%s, %d)".formatted(value, random.nextInt(9)))
            .collect(joining(", ", "(VALUES ", ")"));
    String named = "%s(%s, %s)".formatted(table.name(), table.key(), table.value());
    boolean asCte = random.nextBoolean();
    if (asCte) {
      ctes.add(named + " AS " + rows);
    }
    return new From(asCte ? table.name() : rows + " " + named, List.of(table), false);
  }

  /** Each name comes back longer, so that none is given twice. */
  private String name() {
    String name = unused.remove();
    unused.add("\"_" + name.substring(1));
    return name;
  }

  private static boolean isFilter(String join) {
    return join.startsWith("SEMI") || join.startsWith("ANTI");
  }

  private static List<Table> both(From left, From right) {
    return Stream.concat(left.visible().stream(), right.visible().stream()).toList();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
