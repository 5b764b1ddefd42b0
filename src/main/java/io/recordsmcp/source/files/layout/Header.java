package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows that name a table's columns.
 *
 * @param titles the rows above it
 * @param lines empty where the table has no header
 * @param lastRow records begin below this
 * @param names as written; empty where the table has no header
 * @param doubt why it may be the wrong rows, or empty
 */
record Header(
    List<TypedLine> titles,
    List<TypedLine> lines,
    long lastRow,
    List<ColumnName> names,
    String doubt) {
  static Header none(List<TypedLine> titles, long lastRow, String doubt) {
    return new Header(titles, List.of(), lastRow, List.of(), doubt);
  }

  long firstRow() {
    return lines.isEmpty() ? lastRow + 1 : lines.get(0).row();
  }

  /** Printed reports and exports that were pasted together repeat their header. */
  boolean isRepeatedBy(TypedLine other) {
    for (TypedLine line : lines) {
      if (line.shape() == other.shape()
          && other.span() > 1
          && line.filledColumns().allMatch(at -> line.text(at).equalsIgnoreCase(other.text(at)))) {
        return true;
      }
    }
    return false;
  }

  /** Whether it has words on both sides of a column without a name, where two tables may meet. */
  boolean spansTwoTables(TypedLine line) {
    int[] words = line.filledColumns().filter(line::isWord).toArray();
    return words.length > 1
        && IntStream.range(words[0], Math.min(words[words.length - 1], names.size()))
            .anyMatch(column -> line.isBlank(column) && names.get(column).name().isEmpty());
  }

  boolean repeatsTitle(TypedLine line) {
    return titles.stream()
        .anyMatch(
            title ->
                title.shape() == line.shape()
                    && title.filled() > title.valueCount()
                    && Labels.withoutDigits(title).equals(Labels.withoutDigits(line)));
  }

  String note() {
    if (lines.isEmpty() || (titles.isEmpty() && lines.size() == 1)) {
      return "";
    }
    String rows =
        lines.size() == 1 ? "row " + lastRow : "rows %d to %d".formatted(firstRow(), lastRow);
    return "The header is %s%s."
        .formatted(rows, titles.isEmpty() ? "" : ", below " + titles.get(0).quoted());
  }
}
