package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.layout.TypedLine.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the rows that are plainly records have in common, and so how another row differs. */
@SuppressWarnings("EnumOrdinal") // Counts in an array by kind, because every cell is counted.
final class Records {
  private static final int EXAMPLES = 40;
  private static final int KINDS = Kind.values().length;

  private final List<TypedLine> examples = new ArrayList<>();
  private long[] kinds = new long[0];
  private double[] largest = new double[0];
  private long count;
  private long gaps;
  private long firstRow;
  private int fewestCells = Integer.MAX_VALUE;
  private @Nullable TypedLine last;

  void add(TypedLine line) {
    if (kinds.length < line.span() * KINDS) {
      kinds = Arrays.copyOf(kinds, line.span() * KINDS);
      largest = Arrays.copyOf(largest, line.span());
    }
    for (int column = 0; column < line.span(); column++) {
      kinds[column * KINDS + line.kind(column).ordinal()]++;
      if (line.number(column) > largest[column]) {
        largest[column] = line.number(column);
      }
    }
    if (examples.size() < EXAMPLES && line.characters() < 100_000) {
      examples.add(line);
    }
    gaps +=
        line.blankAbove() > 0 && last != null && last.row() + line.blankAbove() + 1 == line.row()
            ? 1
            : 0;
    fewestCells = Math.min(fewestCells, line.line().cells().size());
    firstRow = firstRow == 0 && line.numberCount() > 0 ? line.row() : firstRow;
    count++;
    last = line;
  }

  /** Of the first that has a number. */
  long firstRow() {
    return firstRow;
  }

  @Nullable TypedLine last() {
    return last;
  }

  long count() {
    return count;
  }

  int span() {
    return kinds.length / KINDS;
  }

  /** Whether blank rows stand between records, so that another one means nothing. */
  boolean haveGaps() {
    return gaps > 0;
  }

  boolean haveMoreCellsThan(TypedLine line) {
    return count > 0 && line.line().cells().size() < fewestCells;
  }

  boolean lastHasShapeOf(TypedLine line) {
    return last != null && last.shape() == line.shape();
  }

  boolean holdValues(int column) {
    long values = count(column, Kind.NUMBER) + count(column, Kind.DATE);
    return values > 0 && count(column, Kind.WORD) * 20 < values;
  }

  boolean holdWords(int column) {
    return count(column, Kind.WORD) > count(column, Kind.NUMBER) + count(column, Kind.DATE);
  }

  /** How many of its numbers are at least so many times the largest of their columns. */
  long exceededBy(TypedLine line, double times) {
    return IntStream.range(0, span())
        .filter(column -> largest[column] > 0 && line.number(column) >= times * largest[column])
        .count();
  }

  /** At most so many records leave the same columns blank as this line. */
  long asSparseAs(TypedLine line) {
    return IntStream.range(0, span())
        .filter(column -> line.isBlank(column) && filled(column) > 0)
        .mapToLong(column -> count - filled(column))
        .min()
        .orElse(count);
  }

  /** Whether one of its words stands in that column of a record too, as no column's name would. */
  boolean shareAWordWith(TypedLine line) {
    return line.filledColumns()
        .anyMatch(column -> line.isWord(column) && texts(column).contains(line.text(column)));
  }

  /** Whether some column holds only numbers, or only dates. */
  boolean holdAnyValues() {
    return IntStream.range(0, span())
        .anyMatch(
            column ->
                holdValues(column)
                    && (count(column, Kind.NUMBER) == 0 || count(column, Kind.DATE) == 0));
  }

  /** The columns that every record fills and this line leaves blank. */
  IntStream missingIn(TypedLine line) {
    return IntStream.range(0, span()).filter(column -> line.isBlank(column) && fill(column));
  }

  /** The columns of numbers or dates in which this line has a word. */
  IntStream misfitsIn(TypedLine line) {
    return line.filledColumns().filter(column -> line.isWord(column) && holdValues(column));
  }

  /** Some of the different texts in a column. */
  List<String> texts(int column) {
    return Stream.concat(examples.stream(), Stream.ofNullable(last))
        .map(line -> line.text(column))
        .filter(text -> !text.isEmpty())
        .distinct()
        .toList();
  }

  private boolean fill(int column) {
    return count > 0 && filled(column) == count;
  }

  private long filled(int column) {
    return count(column, Kind.WORD)
        + count(column, Kind.NUMBER)
        + count(column, Kind.DATE)
        + count(column, Kind.PLACEHOLDER);
  }

  private long count(int column, Kind kind) {
    return column < span() ? kinds[column * KINDS + kind.ordinal()] : 0;
  }
}
