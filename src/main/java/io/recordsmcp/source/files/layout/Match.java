package io.recordsmcp.source.files.layout;

import java.util.HashSet;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A row whose numbers are the sums, or the averages, of other rows.
 *
 * @param bits how unlikely that is by chance
 * @param columns how many of its numbers match
 * @param misses how many do not
 * @param rows how many rows it stands for
 */
record Match(boolean isAverage, double bits, int columns, int misses, long rows) {
  /** A total of rounded numbers is off by a few in its last digit, but not by more than this. */
  static final double ROUNDING = 0.002;

  private static final int MOST_BITS_OF_TWO_ADDENDS = 10;
  private static final int LARGE = 50;

  /**
   * Null if no number matches.
   *
   * @param steps for each column, the largest number that divides all of its numbers
   */
  static @Nullable Match of(
      TypedLine line, ColumnSums sums, IntToDoubleFunction steps, boolean isAverage) {
    // Columns that are multiples of each other are one coincidence, not several.
    Set<Double> bits = new HashSet<>();
    int columns = 0;
    int misses = 0;
    for (int column = 0; column < line.span(); column++) {
      double number = line.number(column);
      if (Double.isNaN(number) || (number == 0 && Math.abs(sums.sum(column)) < 1e-9)) {
        continue;
      }
      double step = steps.applyAsDouble(column);
      double found =
          isAverage ? asAverage(line, sums, column, step) : asSum(number, sums, column, step);
      if (found < 0) {
        misses++;
      } else {
        columns++;
        bits.add(found);
      }
    }
    double all = bits.stream().mapToDouble(Double::doubleValue).sum();
    return columns == 0 ? null : new Match(isAverage, all, columns, misses, sums.rows());
  }

  /** Enough to be worth a closer look at a row that is shaped like any other. */
  boolean isTelling() {
    return bits > 0 && columns >= misses;
  }

  static @Nullable Match better(@Nullable Match one, @Nullable Match other) {
    if (one == null || other == null) {
      return one == null ? other : one;
    }
    return other.bits + other.columns > one.bits + one.columns ? other : one;
  }

  /** Negative if it is not the sum. */
  private static double asSum(double number, ColumnSums sums, int column, double step) {
    long addends = sums.addends(column);
    double off = Math.abs(number - sums.sum(column));
    boolean exact =
        off
            <= Math.min(step / 100, sums.unsignedSum(column) * 1e-9 + 1e-7)
                + Math.ulp(number) * addends;
    double digit = Math.max(step, lastDigit(number));
    boolean rounded =
        off <= Math.abs(number) * ROUNDING && off <= digit * Math.min(addends, 6) / 2 + 1e-9;
    if (addends == 0 || !(exact || (rounded && addends > 1))) {
      return -1;
    }
    if (addends == 1) {
      return 0;
    }
    double bits = Math.max(0, log2(Math.abs(number) / step) - (exact ? 0 : 5));
    if (!exact || addends == 2 || sums.unsignedSum(column) > 1.5 * Math.abs(number)) {
      return Math.min(bits, MOST_BITS_OF_TWO_ADDENDS);
    }
    // Of n numbers drawn alike, the sum is within the reach of one more only once in n! times.
    for (int factor = 2; factor <= Math.min(addends, 8); factor++) {
      bits += log2(factor);
    }
    return bits + (Math.abs(number) < LARGE ? 2 : 4.2);
  }

  private static double asAverage(TypedLine line, ColumnSums sums, int column, double step) {
    double number = line.number(column);
    boolean matches =
        LongStream.of(sums.addends(column), sums.rows())
            .anyMatch(
                count ->
                    count > 1
                        && Math.abs(number - sums.sum(column) / count)
                            <= Math.min(lastDigit(number) / 2, Math.abs(number) / 50) + 1e-9);
    // An average lies among the records' numbers, so only decimals that they lack tell much.
    return matches ? (lastDigit(number) < Math.min(step, 1) ? 6 : 1) : -1;
  }

  /** 0.01 for 2.75, and 1 for any whole number. */
  private static double lastDigit(double number) {
    double digit = 1;
    while (digit > 1e-6 && Math.abs(Math.IEEEremainder(number, digit)) > digit / 1e4) {
      digit /= 10;
    }
    return digit;
  }

  static double log2(double number) {
    return Math.log(number) / Math.log(2);
  }
}
