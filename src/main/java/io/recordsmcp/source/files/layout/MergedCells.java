package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.Cell;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Repeats a label or a key that is merged over several rows in each of them, so that a filter on it
 * finds them all. An amount stays in its first row: repeated, it would count several times in a
 * sum.
 */
final class MergedCells {
  private static final Pattern WHOLE = Pattern.compile("\\d{1,18}");
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
  private static final long LEAST_LONG_ID = 10_000_000;

  private enum Meaning {
    KEY,
    AMOUNT,
    UNCLEAR
  }

  private record Open(CellRange range, Cell cell) {}

  private final Map<Integer, Meaning> numbers = new HashMap<>();

  /**
   * @param sample the grid's first lines, which show what each column's merged numbers are
   */
  MergedCells(List<TypedLine> sample) {
    Map<Integer, List<String>> merged = new HashMap<>();
    int firstColumn = Integer.MAX_VALUE;
    int firstUnmerged = Integer.MAX_VALUE;
    for (TypedLine line : sample) {
      for (CellRange merge : line.line().merges()) {
        if (merge.height() > 1 && line.kind(merge.firstColumn()) == TypedLine.Kind.NUMBER) {
          merged
              .computeIfAbsent(merge.firstColumn(), column -> new ArrayList<>())
              .add(line.text(merge.firstColumn()));
          firstColumn = Math.min(firstColumn, line.first());
          firstUnmerged =
              Math.min(
                  firstUnmerged,
                  line.filledColumns()
                      .filter(at -> line.mergeAt(at).isEmpty())
                      .findFirst()
                      .orElse(firstUnmerged));
        }
      }
    }
    for (Map.Entry<Integer, List<String>> column : merged.entrySet()) {
      numbers.put(
          column.getKey(),
          meaning(
              column.getValue(), column.getKey() == firstColumn, column.getKey() < firstUnmerged));
    }
  }

  /** Why a column's merged numbers may be misread, or empty. */
  String doubt(int column) {
    return numbers.get(column) == Meaning.UNCLEAR
        ? "A number that is merged over several rows stands only in the first, as an amount would."
            + " If it is a key, unmerge it and fill it down."
        : "";
  }

  Line.Step step() {
    List<Open> open = new ArrayList<>();
    return line -> {
      if (open.isEmpty() && line.merges().isEmpty()) {
        return line;
      }
      open.removeIf(merge -> merge.range().lastRow() < line.number());
      List<Cell> cells = new ArrayList<>(line.cells());
      List<CellRange> ranges = new ArrayList<>(line.merges());
      for (Open merge : line.span() == 0 ? List.<Open>of() : open) {
        int column = merge.range().firstColumn();
        ranges.add(merge.range());
        if (!merge.cell().isBlank()) {
          cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), Cell.EMPTY));
          cells.set(column, merge.cell());
        }
      }
      for (CellRange range : line.merges()) {
        if (range.height() > 1) {
          open.add(new Open(range, repeated(line, range.firstColumn())));
        }
      }
      return new Line(line.number(), cells, ranges, line.formulas());
    };
  }

  private Cell repeated(Line line, int column) {
    Cell cell = line.cell(column);
    boolean leads = IntStream.range(0, column).allMatch(at -> line.cell(at).isBlank());
    Meaning unseen =
        leads && WHOLE.matcher(cell.trimmed()).matches() ? Meaning.KEY : Meaning.AMOUNT;
    return !cell.isNumber() || numbers.getOrDefault(column, unseen) == Meaning.KEY
        ? cell
        : Cell.EMPTY;
  }

  /**
   * @param leads it stands left of all columns that are not merged
   */
  private static Meaning meaning(List<String> texts, boolean isFirst, boolean leads) {
    if (!texts.stream().allMatch(WHOLE.asMatchPredicate())) {
      return isFirst ? Meaning.UNCLEAR : Meaning.AMOUNT;
    }
    long[] values = texts.stream().mapToLong(Long::parseLong).toArray();
    boolean round = LongStream.of(values).allMatch(value -> value % 50 == 0);
    boolean countsUp =
        values.length > 1
            && IntStream.range(1, values.length)
                .allMatch(at -> values[at] > values[at - 1] && values[at] - values[at - 1] < 4);
    boolean longIds = LongStream.of(values).allMatch(value -> value >= LEAST_LONG_ID);
    boolean years = texts.stream().allMatch(YEAR.asMatchPredicate());
    if (round) {
      return isFirst ? Meaning.UNCLEAR : Meaning.AMOUNT;
    }
    if (isFirst || years || (leads && (countsUp || longIds))) {
      return Meaning.KEY;
    }
    boolean likeKeys = longIds || (countsUp && values[0] > 1_000);
    return (leads && LongStream.of(values).anyMatch(value -> value % 5 != 0)) || likeKeys
        ? Meaning.UNCLEAR
        : Meaning.AMOUNT;
  }
}
