package io.recordsmcp.source.files.layout;

import java.util.Arrays;

/** The sum of each column over some rows. */
final class ColumnSums {
  private static final int FIGURES = 3;

  /** For each column its sum, the sum without signs, and how many of its numbers are not 0. */
  private double[] figures = new double[0];

  private long rows;

  void add(TypedLine line) {
    widen(line.span() * FIGURES);
    for (int column = 0; column < line.span(); column++) {
      double number = line.number(column);
      if (!Double.isNaN(number) && number != 0) {
        figures[column * FIGURES] += number;
        figures[column * FIGURES + 1] += Math.abs(number);
        figures[column * FIGURES + 2]++;
      }
    }
    rows++;
  }

  /** These sums, with those of other rows added, or taken away if the sign is -1. */
  ColumnSums plus(ColumnSums other, int sign) {
    ColumnSums result = new ColumnSums();
    result.figures = Arrays.copyOf(figures, Math.max(figures.length, other.figures.length));
    for (int index = 0; index < other.figures.length; index++) {
      result.figures[index] += sign * other.figures[index];
    }
    result.rows = rows + sign * other.rows;
    return result;
  }

  long rows() {
    return rows;
  }

  double sum(int column) {
    return figure(column, 0);
  }

  double unsignedSum(int column) {
    return figure(column, 1);
  }

  long addends(int column) {
    return Math.round(figure(column, 2));
  }

  private double figure(int column, int which) {
    return column * FIGURES < figures.length ? figures[column * FIGURES + which] : 0;
  }

  private void widen(int length) {
    if (figures.length < length) {
      figures = Arrays.copyOf(figures, length);
    }
  }
}
