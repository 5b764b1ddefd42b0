package io.recordsmcp.source.files.layout;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sums of the rows so far, and of those since each place where a group may have begun. While
 * the rows go by it is not yet known which of the odd ones are records, so each sum is kept under
 * every {@link Reading}.
 */
@SuppressWarnings("EnumOrdinal") // An array by reading, because every row passes through it.
final class RunningSums {
  private static final int MOST_SUBTOTALS = 60;
  private static final int USUAL_DEPTH = 3;
  private static final double STEPS_IN_ONE = 10_000;
  private static final Reading[] READINGS = Reading.values();

  /** Which rows a sum counts. Each counts those of the readings before it too. */
  enum Reading {
    PLAIN,
    /** Rows that are shaped like records, and may only happen to be sums. */
    ALIKE,
    ALL
  }

  private final ColumnSums[] now = {new ColumnSums(), new ColumnSums(), new ColumnSums()};
  private final ColumnSums[] start = snapshot();
  private final Deque<ColumnSums[]> afterTotals = new ArrayDeque<>();
  private ColumnSums[] afterFirst = start;
  private ColumnSums[] afterBreak = start;
  private ColumnSums[] afterAlike = start;
  private long[] steps = new long[0];

  void add(TypedLine line, Reading reading) {
    for (int index = reading.ordinal(); index < now.length; index++) {
      now[index].add(line);
    }
    if (reading == Reading.PLAIN) {
      learnSteps(line);
    } else if (reading == Reading.ALIKE) {
      afterAlike = snapshot();
    }
  }

  void markFirstRow() {
    afterFirst = snapshot();
  }

  /** A blank row, a heading or a new page. */
  void markBreak() {
    afterBreak = snapshot();
  }

  void markTotal() {
    afterTotals.addFirst(snapshot());
    if (afterTotals.size() > MOST_SUBTOTALS) {
      afterTotals.removeLast();
    }
  }

  /**
   * The best match with a run of rows that ends here.
   *
   * @param nested whether to try runs of several groups
   */
  @Nullable Match ofRowsBefore(TypedLine line, boolean isAverage, boolean nested) {
    Match best = Match.better(since(start, line, isAverage), since(afterFirst, line, isAverage));
    if (afterBreak[0].rows() > 0) {
      best = Match.better(best, since(afterBreak, line, isAverage));
    }
    if (afterAlike[1].rows() > 0) {
      best = Match.better(best, since(afterAlike, line, isAverage));
    }
    int depth = 0;
    for (ColumnSums[] mark : afterTotals) {
      best = Match.better(best, since(mark, line, isAverage));
      if (!nested && ++depth == USUAL_DEPTH) {
        break;
      }
    }
    return best;
  }

  /** The match of the first row with all the others. */
  @Nullable Match ofAllAfter(TypedLine first) {
    return since(afterFirst, first, false);
  }

  /**
   * The match of a row with the rows that follow it, as far as they fill a column that it does not.
   */
  @Nullable Match ofRowsAfter(TypedLine line, Lookahead lines) throws IOException {
    TypedLine next = lines.peek(0);
    int column = 0;
    while (next != null
        && column < next.span()
        && !(line.isBlank(column) && !next.isBlank(column))) {
      column++;
    }
    RunningSums group = new RunningSums();
    for (int distance = 1; next != null && !next.isBlank(column); next = lines.peek(distance++)) {
      group.add(next, Reading.PLAIN);
    }
    return group.since(group.start, line, false);
  }

  private @Nullable Match since(ColumnSums[] mark, TypedLine line, boolean isAverage) {
    Match best = null;
    long rows = 0;
    for (Reading reading : READINGS) {
      ColumnSums all = now[reading.ordinal()];
      ColumnSums before = mark[reading.ordinal()];
      if (all.rows() - before.rows() > rows) {
        rows = all.rows() - before.rows();
        if (isAverage || comesNear(line, all, before)) {
          best = Match.better(best, Match.of(line, all.plus(before, -1), this::step, isAverage));
        }
      }
    }
    return best;
  }

  /** Spares nearly every row the closer look. */
  private static boolean comesNear(TypedLine line, ColumnSums all, ColumnSums before) {
    for (int column = 0; column < line.span(); column++) {
      double number = line.number(column);
      if (Math.abs(number - all.sum(column) + before.sum(column))
          < Math.abs(number) * Match.ROUNDING) {
        return true;
      }
    }
    return false;
  }

  private double step(int column) {
    return (column < steps.length ? Math.max(1, steps[column]) : 1) / STEPS_IN_ONE;
  }

  private void learnSteps(TypedLine line) {
    if (steps.length < line.span()) {
      steps = Arrays.copyOf(steps, line.span());
    }
    for (int column = 0; column < line.span(); column++) {
      steps[column] = gcd(Math.round(Math.abs(line.number(column)) * STEPS_IN_ONE), steps[column]);
    }
  }

  private static long gcd(long one, long other) {
    return other == 0 ? one : gcd(other, one % other);
  }

  private ColumnSums[] snapshot() {
    return Stream.of(now).map(sums -> sums.plus(sums, 0)).toArray(ColumnSums[]::new);
  }
}
