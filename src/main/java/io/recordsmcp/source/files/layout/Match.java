package io.recordsmcp.source.files.layout;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A row whose numbers are the sums, or the averages, of the rows between two marks.
 *
 * @param countsUnsure the run includes rows that looked like totals, which are then records
 * @param best the column that shows it best
 * @param misses how many of its numbers do not match
 * @param odds one in how many records would match like this by chance
 */
record Match(
    Runs.Mark from,
    Runs.Mark to,
    boolean isAverage,
    boolean countsUnsure,
    Column best,
    int columns,
    int misses,
    double odds) {
  /** A total of rounded numbers is off by a few in its last digit, but not by more than this. */
  static final double ROUNDING = 0.002;

  private static final double LARGE = 60;
  private static final double PARTS_OF_ONE = 10_000;

  record Column(int index, double number, long addends, double odds) {
    /** With each addend beyond two, a record is half as likely to reach the sum. */
    double size() {
      return Math.abs(number) * Math.pow(2, Math.min(addends, 8) - 2.0);
    }
  }

  /**
   * Null if no number matches.
   *
   * @param neighbours a few of the run's rows, which show how round its numbers are
   */
  static @Nullable Match of(
      TypedLine line, Runs.Mark from, Runs.Mark to, List<TypedLine> neighbours, boolean isAverage) {
    Sums plain = to.plain().plus(from.plain(), -1);
    Sums unsure = to.unsure().plus(from.unsure(), -1);
    Match best = null;
    for (Sums sums : unsure.rows() == 0 ? List.of(plain) : List.of(plain, plain.plus(unsure, 1))) {
      List<Column> matched = new ArrayList<>();
      int misses = 0;
      for (int index = 0; index < line.span(); index++) {
        double number = line.number(index);
        if (!Double.isNaN(number) && (number != 0 || Math.abs(sums.sum(index)) > 1e-9)) {
          double step = step(number, index, neighbours);
          double odds =
              isAverage ? asAverage(number, sums, index, step) : asSum(number, sums, index, step);
          if (odds == 0) {
            misses++;
          } else {
            matched.add(new Column(index, number, sums.addends(index), odds));
          }
        }
      }
      if (!matched.isEmpty()) {
        Column top =
            Collections.max(
                matched,
                Comparator.comparingDouble(Column::odds).thenComparingDouble(Column::size));
        boolean countsUnsure = sums.rows() > plain.rows();
        best =
            better(
                best,
                new Match(
                    from,
                    to,
                    isAverage,
                    countsUnsure,
                    top,
                    matched.size(),
                    misses,
                    odds(matched, sums)));
      }
    }
    return best;
  }

  static @Nullable Match better(@Nullable Match one, @Nullable Match other) {
    if (one == null || other == null) {
      return one == null ? other : one;
    }
    return other.columns > one.columns || (other.columns == one.columns && other.odds > one.odds)
        ? other
        : one;
  }

  /** Smaller sums are often chance. */
  boolean isLarge() {
    return best.addends > 1 && best.size() >= LARGE && (columns > misses || best.odds >= LARGE);
  }

  boolean countsAsRecord(TypedLine line) {
    return countsUnsure && line.row() > from.row() && line.row() <= to.row();
  }

  /**
   * Proportional columns are one coincidence, as likely as the roundest of them. Only two columns
   * count, since a third is often the sum of those.
   */
  private static double odds(List<Column> matched, Sums sums) {
    List<Column> independent = new ArrayList<>();
    for (Column column :
        matched.stream().sorted(Comparator.comparingDouble(Column::odds)).toList()) {
      if (independent.stream()
          .noneMatch(other -> sums.areProportional(other.index, column.index))) {
        independent.add(0, column);
      }
    }
    return independent.stream()
        .limit(2)
        .mapToDouble(Column::odds)
        .reduce(1, (one, other) -> one * other);
  }

  /** The odds against chance, or 0 if it is not the sum. */
  private static double asSum(double number, Sums sums, int index, double step) {
    long addends = sums.addends(index);
    double off = Math.abs(number - sums.sum(index));
    if (addends == 0) {
      return 0;
    }
    if (off
        > Math.min(lastDigit(step) / 100, sums.unsignedSum(index) * 1e-9 + 1e-7)
            + Math.ulp(number) * addends) {
      double rounding = lastDigit(step) * Math.min(addends, 6) / 2 + 1e-9;
      return addends > 1 && off <= Math.min(Math.abs(number) * ROUNDING, rounding) ? 1 : 0;
    }
    // Numbers of both signs cancel out, and leave a sum like any record.
    if (addends == 1 || sums.unsignedSum(index) > 1.5 * Math.abs(number)) {
      return 1;
    }
    // A price's last digits are 99 by custom.
    boolean price = Math.round(Math.abs(number) * 100) % 100 >= 95;
    return Math.max(
        1, new Column(index, number / (price ? Math.max(1, step) : step), addends, 1).size());
  }

  /** An average lies among the records' numbers, so only many digits tell anything. */
  private static double asAverage(double number, Sums sums, int index, double step) {
    double allowed = Math.min(lastDigit(number) / 2, Math.abs(number) / 50) + 1e-9;
    boolean matches =
        LongStream.of(sums.addends(index), sums.rows())
            .anyMatch(count -> count > 1 && Math.abs(number - sums.sum(index) / count) <= allowed);
    return matches ? Math.max(1, Math.abs(number) / Math.max(step, lastDigit(number))) : 0;
  }

  /** The largest number that divides it and its neighbours. */
  private static double step(double number, int index, List<TypedLine> neighbours) {
    BigInteger step = parts(number);
    for (TypedLine line : neighbours) {
      step = step.gcd(parts(line.number(index)));
    }
    return Math.max(1, step.doubleValue()) / PARTS_OF_ONE;
  }

  private static BigInteger parts(double number) {
    return BigInteger.valueOf(Math.round(Math.abs(number) * PARTS_OF_ONE));
  }

  /** 0.01 for 2.75, and 1 for any whole number. */
  private static double lastDigit(double number) {
    double digit = 1;
    while (digit > 1e-6 && Math.abs(Math.IEEEremainder(number, digit)) > digit / 1e4) {
      digit /= 10;
    }
    return digit;
  }
}
