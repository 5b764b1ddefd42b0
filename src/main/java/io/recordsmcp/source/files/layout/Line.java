package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.Cell;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A row of a sheet or of delimited text, before its role is known.
 *
 * @param number from 1, as a spreadsheet shows it
 * @param merges the merged ranges that begin in this row. {@link MergedCells} adds those from above
 * @param formulas the cells above or below that the file sums up into this row, by a formula or as
 *     a table's totals row
 */
public record Line(
    long number, List<Cell> cells, List<CellRange> merges, List<CellRange> formulas) {
  private static final int PADDED = 1_000;

  public Line(long number, List<Cell> cells) {
    this(number, cells, List.of(), List.of());
  }

  /** The lines of a grid, from its top. */
  public interface Reader extends Closeable {
    @Nullable Line next() throws IOException;

    default @Nullable Line nextFilled() throws IOException {
      Line line = next();
      while (line != null && line.span() == 0) {
        line = next();
      }
      return line;
    }
  }

  /** Makes another line of each line, or null to end the grid. */
  @FunctionalInterface
  public interface Step {
    @Nullable Line apply(Line line) throws IOException;
  }

  @FunctionalInterface
  public interface Opener {
    Reader open() throws IOException;

    /** Each reader gets a step of its own. */
    default Opener through(Supplier<Step> steps) {
      return () -> {
        Reader lines = open();
        Step step = steps.get();
        return new Reader() {
          @Override
          public @Nullable Line next() throws IOException {
            Line line = lines.next();
            return line == null ? null : step.apply(line);
          }

          @Override
          public void close() throws IOException {
            lines.close();
          }
        };
      };
    }
  }

  public Cell cell(int column) {
    return column < cells.size() ? cells.get(column) : Cell.EMPTY;
  }

  public List<Cell> filled() {
    return cells.stream().filter(cell -> !cell.isBlank()).toList();
  }

  /** Formatting can pad every row out to a sheet's last column. */
  public Line withoutPadding() {
    return cells.size() < PADDED ? this : withCells(List.copyOf(cells.subList(0, span())));
  }

  /** How many cells there are up to the last that is filled. */
  public int span() {
    int span = cells.size();
    while (span > 0 && cells.get(span - 1).isBlank()) {
      span--;
    }
    return span;
  }

  Line withCells(List<Cell> newCells) {
    return new Line(number, newCells, merges, formulas);
  }

  /** Blank outside the range, and null below it. */
  @Nullable Line within(CellRange range) {
    if (number > range.lastRow()) {
      return null;
    }
    List<Cell> inside = new ArrayList<>();
    for (int column = 0; column < cells.size() && column <= range.lastColumn(); column++) {
      boolean outside = number < range.firstRow() || column < range.firstColumn();
      inside.add(outside ? Cell.EMPTY : cells.get(column));
    }
    return new Line(number, inside, inColumns(merges, range), inColumns(formulas, range));
  }

  private static List<CellRange> inColumns(List<CellRange> ranges, CellRange strip) {
    return ranges.stream().filter(range -> strip.hasColumn(range.firstColumn())).toList();
  }
}
