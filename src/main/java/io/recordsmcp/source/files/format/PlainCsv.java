package io.recordsmcp.source.files.format;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Lets DuckDB read delimited text that it cuts into the very cells that {@link DelimitedLines}
 * does. That reader reports here whatever DuckDB would take differently without failing.
 */
final class PlainCsv {
  private final char separator;

  /** Columns, modulo 64, with spaces around a cell that has no quotes. Those are dropped. */
  private long trimmed;

  /** Columns with spaces in quotes, which are kept, around a cell that needs no quotes. */
  private long padded;

  private boolean irregular;
  private long lastLine;
  private long lastWrittenLine;
  private int width;
  private long characters;

  PlainCsv(char separator) {
    this.separator = separator;
  }

  void sawIrregular() {
    irregular = true;
  }

  void sawDropped(int space, int column) {
    irregular |= space != ' ';
    trimmed |= 1L << column;
  }

  void sawQuoted(String value, int column) {
    if ((value.startsWith(" ") || value.endsWith(" ")) && value.indexOf(separator) < 0) {
      padded |= 1L << column;
    }
  }

  /**
   * @param read the characters so far
   */
  void sawLine(long number, int cells, boolean empty, long read) {
    lastLine = Math.max(lastLine, number);
    if (!empty && number > lastWrittenLine) {
      lastWrittenLine = number;
      width = cells;
      characters = read;
    }
  }

  /** SQL for the text of a column's cells. Empty if DuckDB would give another. */
  Optional<String> text(int column) {
    String cell = "c" + column;
    if (column >= width || (trimmed & padded & (1L << column)) != 0) {
      return Optional.empty();
    }
    return Optional.of((trimmed & (1L << column)) == 0 ? cell : trimmed(column));
  }

  /** DuckDB does not tell which cells had quotes, but one that holds a separator must have. */
  String trimmed(int column) {
    return "(CASE WHEN (prefix(%1$s, ' ') OR suffix(%1$s, ' ')) AND NOT contains(%1$s, %2$s) THEN nullif(trim(%1$s, ' '), '') ELSE %1$s END)"
        .formatted("c" + column, symbol());
  }

  int width() {
    return width;
  }

  /** After the whole file was read. Empty unless these rows are its last. */
  Optional<ParsedTable.Bulk> of(Content.OfFile file, CellRange records, List<String> values)
      throws IOException {
    // DuckDB passes over an empty line, unless there is only one column.
    if (irregular
        || separator > '~'
        || separator == ' '
        || (width == 1 ? lastLine : lastWrittenLine) != records.lastRow()) {
      return Optional.empty();
    }
    String from =
        """
        read_csv(%s, columns = {%s}, skip = %s, delim = %s, compression = '%s', quote = '"', escape = '"', \
        header = false, auto_detect = false, strict_mode = true, hive_partitioning = false, parallel = false, \
        max_line_size = 1000000, buffer_size = 4000000)\
        """
            .formatted(
                Parquet.pattern(file.path()),
                IntStream.range(0, width)
                    .mapToObj(column -> "c" + column + ": 'VARCHAR'")
                    .collect(joining(", ")),
                records.firstRow() - 1,
                symbol(),
                file.isPacked() ? "gzip" : "none");
    return Optional.of(new ParsedTable.Bulk(from, values, characters));
  }

  private String symbol() {
    return SqlText.literal(String.valueOf(separator));
  }
}
