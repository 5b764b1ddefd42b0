package io.recordsmcp.source.files.layout;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A rectangle of cells. Rows count from 1, as a spreadsheet shows them, and columns from 0. */
public record CellRange(long firstRow, int firstColumn, long lastRow, int lastColumn) {
  private static final Pattern WRITTEN =
      Pattern.compile("(?i)([A-Z]{1,3})([1-9]\\d{0,9}):([A-Z]{1,3})([1-9]\\d{0,9})?");

  /** Reads B3:F40, or B3:F for all rows from the third. */
  public static Optional<CellRange> parse(String text) {
    Matcher parts = WRITTEN.matcher(text.strip().replace("$", ""));
    if (!parts.matches()) {
      return Optional.empty();
    }
    CellRange range =
        new CellRange(
            Long.parseLong(parts.group(2)),
            column(parts.group(1)),
            parts.group(4) == null ? Long.MAX_VALUE : Long.parseLong(parts.group(4)),
            column(parts.group(3)));
    return Optional.of(range).filter(all -> range.height() > 0 && range.width() > 0);
  }

  /** The column that a cell's name begins with: 1 for B3. */
  public static int column(String name) {
    int column = 0;
    for (int at = 0; at < name.length() && Character.isLetter(name.charAt(at)); at++) {
      column = column * 26 + Character.toUpperCase(name.charAt(at)) - 'A' + 1;
    }
    return column - 1;
  }

  public static String cellName(long row, int column) {
    return letters(column) + row;
  }

  int width() {
    return lastColumn - firstColumn + 1;
  }

  long height() {
    return lastRow - firstRow + 1;
  }

  boolean hasColumn(int column) {
    return column >= firstColumn && column <= lastColumn;
  }

  @Override
  public String toString() {
    return cellName(firstRow, firstColumn) + ":" + cellName(lastRow, lastColumn);
  }

  public static String letters(int column) {
    return (column < 26 ? "" : letters(column / 26 - 1)) + (char) ('A' + column % 26);
  }
}
