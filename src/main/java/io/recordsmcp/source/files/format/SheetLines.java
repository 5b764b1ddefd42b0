package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet. A formula counts as the value that was saved with it. */
final class SheetLines implements Line.Reader {
  private static final Pattern ESCAPE = Pattern.compile("_x(00\\p{XDigit}{2})_");

  /** What a reader of the schema should hear of, beyond the values. */
  static final class Findings {
    private volatile boolean anyHiddenRow;
    private volatile boolean anyFormulaWithValue;
    private volatile String firstBlankFormula = "";

    String note() {
      return anyHiddenRow ? " Hidden and filtered rows are included." : "";
    }

    /** One blank formula may well give "". If all are blank, no program has computed them. */
    String doubt() {
      return firstBlankFormula.isEmpty() || anyFormulaWithValue
          ? ""
          : "Formulas such as %s have no saved value and count as NULL. Open and save the workbook in a spreadsheet program."
              .formatted(firstBlankFormula);
    }

    private void seeFormula(org.dhatim.fastexcel.reader.Cell cell) {
      if (cell.getRawValue() != null && !cell.getRawValue().isEmpty()) {
        anyFormulaWithValue = true;
      } else if (firstBlankFormula.isEmpty()) {
        firstBlankFormula = cell.getAddress().toString();
      }
    }
  }

  private final Stream<Row> stream;
  private final Iterator<Row> rows;
  private final Closeable owner;
  private final Findings findings;
  private final boolean from1904;
  private final Map<Integer, NumberStyle> styles = new HashMap<>();

  /** It closes {@code owner} when it is closed. */
  SheetLines(ReadableWorkbook book, Sheet sheet, Closeable owner, Findings findings)
      throws IOException {
    this.stream = sheet.openStream();
    this.rows = stream.iterator();
    this.owner = owner;
    this.findings = findings;
    this.from1904 = book.isDate1904();
  }

  @Override
  public @Nullable Line next() {
    if (!rows.hasNext()) {
      return null;
    }
    Row row = rows.next();
    if (row.isHidden()) {
      findings.anyHiddenRow = true;
    }
    List<Cell> cells = new ArrayList<>(row.getCellCount());
    for (org.dhatim.fastexcel.reader.Cell cell : row) {
      cells.add(cell == null ? Cell.EMPTY : convert(cell));
    }
    return new Line(row.getRowNum(), cells).withoutPadding();
  }

  @Override
  public void close() throws IOException {
    try (owner) {
      stream.close();
    }
  }

  private Cell convert(org.dhatim.fastexcel.reader.Cell cell) {
    if (cell.getFormula() != null) {
      findings.seeFormula(cell);
    }
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      Integer id = cell.getDataFormatId();
      return styles
          .computeIfAbsent(
              id == null ? 0 : id, known -> NumberStyle.of(known, cell.getDataFormatString()))
          .cell(number, from1904);
    }
    if (value instanceof Boolean truth) {
      return Cell.typed(truth.toString());
    }
    String text = value == null ? cell.getRawValue() : value.toString();

    return text == null ? Cell.EMPTY : Cell.written(Cell.written(unescaped(text)).trimmed());
  }

  /** Excel writes a carriage return as _x000D_. */
  private static String unescaped(String text) {
    if (!text.contains("_x00")) {
      return text;
    }
    return ESCAPE
        .matcher(text)
        .replaceAll(
            code ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))))
        .replace("\r\n", "\n");
  }
}
