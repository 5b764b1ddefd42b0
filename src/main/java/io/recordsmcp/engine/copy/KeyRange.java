package io.recordsmcp.engine.copy;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.text.SqlText;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * The records whose value of a field is at least {@code from} and below {@code until}. A time
 * counts in microseconds, and the extreme values mean no bound.
 */
record KeyRange(Field field, long from, long until) {
  static KeyRange all(Field field) {
    return new KeyRange(field, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  static String keySql(Field field) {
    return (field.type() == DataType.Scalar.TIMESTAMPTZ ? "epoch_us(%s)" : "%s")
        .formatted(SqlText.quoted(field.name()));
  }

  KeyRange below(long key) {
    return new KeyRange(field, from, key);
  }

  KeyRange atLeast(long key) {
    return new KeyRange(field, key, until);
  }

  String sql() {
    return "%1$s >= %2$d AND %1$s < %3$d".formatted(keySql(field), from, until);
  }

  List<Condition> conditions() {
    List<Condition> bounds = new ArrayList<>();
    if (from != Long.MIN_VALUE) {
      bounds.add(bound(Condition.Operator.GREATER_OR_EQUAL, from));
    }
    if (until != Long.MAX_VALUE) {
      bounds.add(bound(Condition.Operator.LESS, until));
    }
    return bounds;
  }

  private Condition bound(Condition.Operator operator, long key) {
    return new Condition.Comparison(
        Condition.Target.of(field.name()),
        operator,
        field.type() == DataType.Scalar.TIMESTAMPTZ
            ? Instant.EPOCH.plus(key, ChronoUnit.MICROS)
            : key);
  }
}
