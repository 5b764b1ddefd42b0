package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of a sheet or of delimited text, before it is known to be a title, the header or data.
 *
 * @param number from 1, as a spreadsheet shows it
 */
record Line(long number, List<Cell> cells) {
  private static final int PADDED = 1_000;

  /** The lines of a grid, from its top. */
  interface Reader extends Closeable {
    @Nullable Line next() throws IOException;

    default @Nullable Line nextFilled() throws IOException {
      Line line = next();
      while (line != null && line.span() == 0) {
        line = next();
      }
      return line;
    }
  }

  @FunctionalInterface
  interface Opener {
    Reader open() throws IOException;
  }

  Cell cell(int index) {
    return index < cells.size() ? cells.get(index) : Cell.EMPTY;
  }

  List<Cell> filled() {
    return cells.stream().filter(cell -> !cell.isBlank()).toList();
  }

  /** Formatting can pad every row out to a sheet's last column. */
  Line withoutPadding() {
    return cells.size() < PADDED ? this : new Line(number, List.copyOf(cells.subList(0, span())));
  }

  /** How many cells there are up to the last that is filled. */
  int span() {
    int span = cells.size();
    while (span > 0 && cells.get(span - 1).isBlank()) {
      span--;
    }
    return span;
  }
}
