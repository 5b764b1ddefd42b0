package io.recordsmcp.source.files.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a grid into strips of columns, where tables stand beside each other. */
final class SideBySide {
  private static final int MOST_STRIPS = 20;

  private SideBySide() {}

  /** Together the strips hold every column. */
  static List<CellRange> strips(List<TypedLine> sample, List<CellRange> declared) {
    List<TypedLine> rows = sample.stream().filter(line -> line.filled() > 1).toList();
    int span = rows.stream().mapToInt(TypedLine::span).max().orElse(0);
    List<CellRange> strips = new ArrayList<>();
    int start = 0;
    for (int column = 1; column < span && strips.size() < MOST_STRIPS; column++) {
      if (isDeclaredEdge(column, declared)
          || (isBlank(rows, column - 1)
              && !isBlank(rows, column)
              && differ(side(rows, start, column), side(rows, column, end(rows, column, span))))) {
        strips.add(new CellRange(1, start, Long.MAX_VALUE, column - 1));
        start = column;
      }
    }
    strips.add(new CellRange(1, start, Long.MAX_VALUE, Integer.MAX_VALUE - 1));
    return strips;
  }

  private record Part(long row, List<String> texts, boolean hasValues) {}

  /** An empty column may also only space out one table. Then both sides have the same rows. */
  private static boolean differ(List<Part> left, List<Part> right) {
    if (left.size() < 2 || right.size() < 2 || right.get(1).row() != right.get(0).row() + 1) {
      return false;
    }
    Part names = right.get(0);
    boolean sameNames =
        !names.hasValues()
            && left.stream()
                .anyMatch(
                    part ->
                        part.row() == names.row()
                            && part.texts().get(0).equals(names.texts().get(0)));
    boolean labelled =
        right.stream().skip(1).allMatch(part -> part.hasValues() == right.get(1).hasValues());
    long lastRight = right.get(right.size() - 1).row();
    boolean solid = lastRight - names.row() < right.size() + 2;
    long lastLeft = left.get(left.size() - 1).row();
    boolean sameStart =
        left.stream().anyMatch(part -> part.row() == names.row() && !part.hasValues());
    return sameNames
        || (!names.hasValues() && solid && labelled && (lastLeft != lastRight || !sameStart));
  }

  /** The rows that fill two or more of these columns. */
  private static List<Part> side(List<TypedLine> rows, int start, int end) {
    List<Part> parts = new ArrayList<>();
    for (TypedLine line : rows) {
      List<String> texts =
          IntStream.range(start, end).filter(at -> !line.isBlank(at)).mapToObj(line::text).toList();
      if (texts.size() > 1) {
        parts.add(new Part(line.row(), texts, IntStream.range(start, end).anyMatch(line::isValue)));
      }
    }
    return parts;
  }

  private static int end(List<TypedLine> rows, int start, int span) {
    return IntStream.range(start, span).filter(at -> isBlank(rows, at)).findFirst().orElse(span);
  }

  private static boolean isBlank(List<TypedLine> rows, int column) {
    return rows.stream().allMatch(line -> line.isBlank(column));
  }

  private static boolean isDeclaredEdge(int column, List<CellRange> declared) {
    return declared.stream().anyMatch(range -> range.firstColumn() == column)
        && declared.stream().anyMatch(range -> range.lastColumn() < column)
        && declared.stream()
            .noneMatch(range -> range.hasColumn(column) && range.hasColumn(column - 1));
  }
}
