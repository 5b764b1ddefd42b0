package io.recordsmcp.export;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.WholeResult;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** One sheet. A value that Excel would round or move is written as text. */
final class XlsxWriter implements RowWriter {
  private static final int MOST_ROWS = Worksheet.MAX_ROWS - 1;
  private static final int MOST_CHARS = 32_767;
  private static final int EXACT_DIGITS = 15;
  private static final int WIDEST = 60;

  /** Room for the filter's button. */
  private static final int MARGIN = 4;

  /** From here on, Excel's General format turns to exponents. */
  private static final BigDecimal LARGE = BigDecimal.TEN.pow(11);

  /** Excel counts a 29 February 1900, so earlier days are one out. */
  private static final LocalDate FIRST_DAY = LocalDate.of(1900, 3, 1);

  private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 30);

  /** What XML cannot hold, spaces that Excel would trim, and what looks like their escapes. */
  private static final Pattern UNWRITABLE =
      Pattern.compile("[\\x00-\\x08\\x0B-\\x1F\\uFFFE\\uFFFF]|\\A\\s|\\s\\z|_(?=x\\p{XDigit}{4}_)");

  private final Workbook workbook;
  private final Worksheet sheet;
  private final List<String> names;
  private final SheetValues values;
  private int line;

  XlsxWriter(OutputStream out, List<String> names, WholeResult result, ZoneId zone) {
    if (result.rows() > MOST_ROWS) {
      throw pastLimit("The result has " + Texts.count(result.rows(), "row"), MOST_ROWS);
    }
    if (names.size() > Worksheet.MAX_COLS) {
      throw pastLimit("The result has " + Texts.count(names.size(), "column"), Worksheet.MAX_COLS);
    }
    this.workbook = new Workbook(out, "records-mcp", null);
    this.sheet = workbook.newWorksheet("Sheet1");
    this.names = names;
    this.values = new SheetValues(zone);
    List<Long> widths = result.widths();
    for (int column = 0; column < names.size(); column++) {
      int header = names.get(column).codePoints().map(letter -> letter < 0x1100 ? 1 : 2).sum();
      sheet.width(column, (double) Math.min(WIDEST, Math.max(header, widths.get(column)) + MARGIN));
      writeText(column, names.get(column));
      sheet.style(0, column).bold().set();
    }
    sheet.freezePane(0, 1);
    sheet.setAutoFilter(0, 0, (int) result.rows(), names.size() - 1);
  }

  @Override
  public void write(List<Row> rows) throws IOException {
    for (Row row : rows) {
      line++;
      for (int column = 0; column < names.size(); column++) {
        Object value = row.get(column);
        if (value != null) {
          writeCell(column, value);
        }
      }
    }
    sheet.flush();
  }

  @Override
  public void finish() throws IOException {
    workbook.finish();
  }

  private void writeCell(int column, Object value) {
    Optional<LocalDateTime> time =
        values
            .localTime(value)
            .filter(
                local ->
                    fits(local.toLocalDate())
                        && local.equals(local.truncatedTo(ChronoUnit.MILLIS)));
    if (value instanceof Boolean flag) {
      sheet.value(line, column, flag);
    } else if (time.isPresent()) {
      sheet.value(line, column, time.get());
      sheet.style(line, column).format("yyyy-mm-dd hh:mm:ss").set();
    } else if (value instanceof LocalDate date && fits(date)) {
      sheet.value(line, column, date);
      sheet.style(line, column).format("yyyy-mm-dd").set();
    } else if (value instanceof Double number && Double.isFinite(number)) {
      sheet.value(line, column, number);
    } else if (SheetValues.isFiniteNumber(value)) {
      writeExactNumber(column, new BigDecimal(values.text(value)));
    } else {
      writeText(column, values.text(value));
    }
  }

  private void writeExactNumber(int column, BigDecimal number) {
    if (number.precision() > EXACT_DIGITS) {
      writeText(column, number.toPlainString());
      return;
    }
    sheet.value(line, column, number);
    if (number.abs().compareTo(LARGE) >= 0) {
      sheet
          .style(line, column)
          .format(number.scale() == 0 ? "0" : "0." + "0".repeat(number.scale()))
          .set();
    }
  }

  /** Inline, since shared strings would all stay in memory. Text is never a formula here. */
  private void writeText(int column, String text) {
    if (text.length() > MOST_CHARS) {
      throw pastLimit(
          "Row %s has %s in %s"
              .formatted(
                  Texts.number(line),
                  Texts.count(text.length(), "character"),
                  Texts.oneLine(names.get(column), 100)),
          MOST_CHARS);
    }
    sheet.inlineString(
        line,
        column,
        UNWRITABLE
            .matcher(text)
            .replaceAll(found -> "_x%04X_".formatted((int) found.group().charAt(0))));
  }

  private static boolean fits(LocalDate day) {
    return !day.isBefore(FIRST_DAY) && !day.isAfter(LAST_DAY);
  }

  private static RecordsException pastLimit(String finding, int limit) {
    return new RecordsException(
        ErrorCode.LIMIT_EXCEEDED,
        "%s, and Excel holds at most %s. Write .csv, .parquet or .jsonl instead."
            .formatted(finding, Texts.number(limit)));
  }
}
