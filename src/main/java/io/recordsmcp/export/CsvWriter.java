package io.recordsmcp.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.spi.Row;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** RFC 4180 in UTF-8, with the byte order mark without which Excel guesses a code page. */
final class CsvWriter implements RowWriter {
  private static final String STARTS_A_FORMULA = "=+-@\t\r";

  private final Writer out;
  private final SheetValues values;

  CsvWriter(OutputStream stream, List<String> names, ZoneId zone) throws IOException {
    this.out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8));
    this.values = new SheetValues(zone);
    out.write('\uFEFF');
    writeLine(names);
  }

  @Override
  public void write(List<Row> rows) throws IOException {
    for (Row row : rows) {
      writeLine(row.values());
    }
  }

  @Override
  public void finish() throws IOException {
    out.flush();
  }

  private void writeLine(List<? extends @Nullable Object> cells) throws IOException {
    for (int index = 0; index < cells.size(); index++) {
      Object value = cells.get(index);
      out.write(index == 0 ? "" : ",");
      out.write(value == null ? "" : cell(value));
    }
    out.write("\r\n");
  }

  /** Text is always in quotes, which keep its spaces and tell the empty text from NULL. */
  private String cell(Object value) {
    String text = values.text(value);
    if (SheetValues.isFiniteNumber(value) || value instanceof Boolean) {
      return text;
    }
    boolean formula = !text.isEmpty() && STARTS_A_FORMULA.indexOf(text.charAt(0)) >= 0;
    return '"' + (formula ? "'" : "") + text.replace("\"", "\"\"") + '"';
  }
}
