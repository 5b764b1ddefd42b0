package io.recordsmcp.doctor;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A condition made from a sample's own values, and which rows meet it.
 *
 * @param form how it is written, without its value
 */
record Probe(String form, Condition condition, Predicate<Row> meets) {
  /** One of each form that fits the field. None if the sample has no plain value in it. */
  static List<Probe> of(Field field, int column, List<Row> rows) {
    List<Object> values =
        rows.stream()
            .flatMap(row -> Stream.ofNullable(row.get(column)))
            .filter(value -> value instanceof Comparable && !value.equals(""))
            .distinct()
            .sorted(Probe::compare)
            .toList();
    if (values.isEmpty()) {
      return List.of();
    }
    Target target = Target.of(field.name());
    Object middle = values.get(values.size() / 2);
    List<Object> two = Stream.of(values.get(0), middle).distinct().toList();
    List<Probe> probes = new ArrayList<>();
    probes.add(comparison("=", target, column, Operator.EQUAL, middle, order -> order == 0));
    probes.add(comparison("<>", target, column, Operator.NOT_EQUAL, middle, order -> order != 0));
    probes.add(
        new Probe(
            "IN",
            new Condition.In(target, two, false),
            row -> two.stream().anyMatch(value -> value.equals(row.get(column)))));
    probes.add(
        new Probe("IS NULL", new Condition.IsNull(target, false), row -> row.get(column) == null));
    if (middle instanceof String text) {
      String part = Texts.prefix(text, Math.max(2, text.length() - 1));
      probes.add(
          new Probe(
              "LIKE",
              new Condition.Contains(target, part, false),
              row -> row.get(column) instanceof String value && value.contains(part)));
    } else if (!(middle instanceof Boolean)) {
      probes.add(
          comparison(">=", target, column, Operator.GREATER_OR_EQUAL, middle, order -> order >= 0));
      probes.add(comparison("<", target, column, Operator.LESS, middle, order -> order < 0));
    }
    return probes;
  }

  /** Both values are of one column, and so of one class. */
  @SuppressWarnings("unchecked")
  static int compare(Object left, Object right) {
    return ((Comparable<Object>) left).compareTo(right);
  }

  private static Probe comparison(
      String form,
      Target target,
      int column,
      Operator operator,
      Object constant,
      IntPredicate order) {
    return new Probe(
        form,
        new Condition.Comparison(target, operator, constant),
        row ->
            Stream.ofNullable(row.get(column))
                .anyMatch(value -> order.test(compare(value, constant))));
  }
}
