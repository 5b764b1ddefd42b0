package io.recordsmcp.source.files.format;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Fails with a {@link org.apache.commons.csv.CSVException} where quotes do not pair up. */
final class DelimitedLines implements Line.Reader {
  private final RowLimitedReader text;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;

  DelimitedLines(Reader reader, CSVFormat format) throws IOException {
    text = new RowLimitedReader(reader);
    parser = format.parse(text);
    records = parser.iterator();
  }

  @Override
  public @Nullable Line next() throws IOException {
    text.startRow();
    try {
      if (!records.hasNext()) {
        return null;
      }
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
    CSVRecord record = records.next();
    List<Cell> cells = new ArrayList<>(record.size());
    for (String value : record.values()) {
      cells.add(value.isEmpty() ? Cell.EMPTY : Cell.written(unwrapped(value)));
    }
    return new Line(record.getRecordNumber(), cells).withoutPadding();
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  /**
   * Exports write ="00123", or add a tab, to keep Excel from rounding a code. Line breaks in a cell
   * follow the file's line ends, which say nothing about the cell. DOS ended files with Ctrl-Z.
   */
  static String unwrapped(String value) {
    if (value.length() > 2
        && value.startsWith("=\"")
        && value.indexOf('"', 2) == value.length() - 1) {
      return value.substring(2, value.length() - 1);
    }
    if (value.startsWith("\t") || value.endsWith("\t")) {
      return value.strip();
    }
    if (value.equals("\u001a")) {
      return "";
    }
    return value.indexOf('\r') < 0 ? value : value.replace("\r\n", "\n").replace('\r', '\n');
  }
}
