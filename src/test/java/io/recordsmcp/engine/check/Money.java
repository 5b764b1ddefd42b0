package io.recordsmcp.engine.check;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generated sums of money, each with the value that BigDecimal gives it. */
final class Money {
  static final List<String> COLUMNS = List.of("whole", "tenths", "cents", "rate");
  private static final List<String> CONSTANTS =
      List.of("0", "2", "0.5", "0.875", "19.99", "-1.0625");

  /** A value that is null where SQL's is. */
  record Term(String sql, Function<List<BigDecimal>, BigDecimal> value) {}

  record Sum(String sql, BigDecimal value) {}

  private final Random random;
  private final List<List<BigDecimal>> rows = new ArrayList<>();

  Money(Random random) {
    this.random = random;
    for (int row = 0; row < 24; row++) {
      List<BigDecimal> values = new ArrayList<>();
      for (int scale : new int[] {0, 1, 2, 4}) {
        boolean empty = row > 1 && random.nextInt(4) == 0;
        values.add(empty ? null : BigDecimal.valueOf(10L * random.nextInt(3_000) - 4_999, scale));
      }
      rows.add(values);
    }
  }

  /** In the order of {@link #COLUMNS}. A row's part is its index modulo 3. */
  List<List<BigDecimal>> rows() {
    return rows;
  }

  Sum next(String table) {
    Term one = term(2);
    Term other = term(random.nextInt(2));
    Term both = either(one, other);
    BigDecimal first = sum(one, rows);
    BigDecimal second = sum(other, rows);
    String sql =
        switch (random.nextInt(7)) {
          case 0 ->
              "SELECT sum(x) FROM (SELECT %1$s AS x FROM %3$s UNION ALL SELECT %2$s FROM %3$s)";
          case 1 ->
              "WITH a AS (SELECT part, sum(%1$s) AS x FROM %3$s GROUP BY part), b AS (SELECT"
                  + " sum(%2$s) AS x FROM %3$s) SELECT sum(x) FROM (FROM a UNION ALL BY NAME FROM"
                  + " b)";
          case 2 ->
              "SELECT sum(v) FROM (UNPIVOT (SELECT part, %1$s AS a, %2$s AS b FROM %3$s) ON a, b"
                  + " INTO NAME k VALUE v)";
          case 3 -> "SELECT sum(v) FROM (SELECT unnest([%1$s, %2$s]) AS v FROM %3$s)";
          case 4 ->
              "SELECT sum(x) FROM (VALUES ((SELECT sum(%1$s) FROM %3$s)), ((SELECT sum(%2$s) FROM"
                  + " %3$s))) v(x)";
          default -> "";
        };
    if (!sql.isEmpty()) {
      return new Sum(sql.formatted(one.sql(), other.sql(), table), sum(Stream.of(first, second)));
    }
    return random.nextBoolean()
        ? new Sum(
            "SELECT sum(x * n) FROM (SELECT %1$s AS x, count(*) AS n FROM %2$s GROUP BY %1$s)"
                .formatted(both.sql(), table),
            sum(both, rows))
        : new Sum(
            "SELECT sum(x) FROM (SELECT greatest(sum(%s), sum(%s)) AS x FROM %s GROUP BY part)"
                .formatted(one.sql(), other.sql(), table),
            sum(
                IntStream.range(0, 3)
                    .mapToObj(part -> greater(sum(one, part(part)), sum(other, part(part))))));
  }

  private Term term(int depth) {
    if (depth == 0) {
      int column = random.nextInt(COLUMNS.size());
      return new Term(COLUMNS.get(column), row -> row.get(column));
    }
    Term one = term(depth - 1);
    Term other = random.nextInt(3) == 0 ? constant() : term(random.nextInt(depth));
    return switch (random.nextInt(7)) {
      case 0 -> of("(%s + %s)", one, other, strict(BigDecimal::add));
      case 1, 2 -> of("(%s * %s)", one, other, strict(BigDecimal::multiply));
      case 3 -> of("greatest(%s, %s)", one, other, Money::greater);
      case 4 ->
          of(
              "CASE WHEN %1$s > '700.005' THEN %1$s ELSE %2$s END",
              one,
              other,
              (a, b) -> a != null && a.compareTo(new BigDecimal("700.005")) > 0 ? a : b);
      default -> either(one, other);
    };
  }

  private Term constant() {
    String text = CONSTANTS.get(random.nextInt(CONSTANTS.size()));
    return new Term(text, row -> new BigDecimal(text));
  }

  private static Term either(Term one, Term other) {
    return of("coalesce(%s, %s)", one, other, (a, b) -> a != null ? a : b);
  }

  private static Term of(String form, Term one, Term other, BinaryOperator<BigDecimal> value) {
    return new Term(
        form.formatted(one.sql(), other.sql()),
        row -> value.apply(one.value().apply(row), other.value().apply(row)));
  }

  private static BinaryOperator<BigDecimal> strict(BinaryOperator<BigDecimal> operator) {
    return (a, b) -> a == null || b == null ? null : operator.apply(a, b);
  }

  private static BigDecimal greater(BigDecimal a, BigDecimal b) {
    return Stream.of(a, b).filter(Objects::nonNull).reduce(BigDecimal::max).orElse(null);
  }

  private List<List<BigDecimal>> part(int part) {
    return IntStream.range(0, rows.size())
        .filter(row -> row % 3 == part)
        .mapToObj(rows::get)
        .toList();
  }

  private static BigDecimal sum(Term term, List<List<BigDecimal>> rows) {
    return sum(rows.stream().map(term.value()));
  }

  private static BigDecimal sum(Stream<BigDecimal> values) {
    return values.filter(Objects::nonNull).reduce(BigDecimal::add).orElse(null);
  }
}
