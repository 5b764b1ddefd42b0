package io.recordsmcp.source.files.layout;

import java.util.Arrays;

/** The sum of each column over some rows. */
final class Sums {
  private static final int SUM = 0;
  private static final int UNSIGNED = 1;
  private static final int WEIGHTED = 2;
  private static final int ADDENDS = 3;
  private static final int FIGURES = 4;
  private static final double GOLDEN_RATIO = 1.618033988749895;

  private double[] figures = new double[0];
  private long rows;

  void add(TypedLine line) {
    if (figures.length < line.span() * FIGURES) {
      figures = Arrays.copyOf(figures, line.span() * FIGURES);
    }
    double turn = line.row() * GOLDEN_RATIO;
    double weight = turn - (long) turn;
    for (int column = 0; column < line.span(); column++) {
      double number = line.number(column);
      if (!Double.isNaN(number) && number != 0) {
        figures[column * FIGURES + SUM] += number;
        figures[column * FIGURES + UNSIGNED] += Math.abs(number);
        figures[column * FIGURES + WEIGHTED] += number * weight;
        figures[column * FIGURES + ADDENDS]++;
      }
    }
    rows++;
  }

  /** These sums, with those of other rows added, or taken away if the sign is -1. */
  Sums plus(Sums other, int sign) {
    Sums result = new Sums();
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
    return figure(column, SUM);
  }

  double unsignedSum(int column) {
    return figure(column, UNSIGNED);
  }

  /** How many of its numbers are not 0. */
  long addends(int column) {
    return Math.round(figure(column, ADDENDS));
  }

  /** Weighing the rows unevenly changes the sums of proportional columns by the same factor. */
  boolean areProportional(int column, int other) {
    return Math.abs(figure(column, WEIGHTED) / sum(column) - figure(other, WEIGHTED) / sum(other))
        < 0.002;
  }

  private double figure(int column, int which) {
    return column * FIGURES < figures.length ? figures[column * FIGURES + which] : 0;
  }
}
