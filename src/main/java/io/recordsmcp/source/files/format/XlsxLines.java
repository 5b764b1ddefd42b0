package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of an Open XML sheet. A formula counts as the value that was saved with it. */
final class XlsxLines implements Line.Reader {
  private static final Pattern ESCAPE = Pattern.compile("_x(00\\p{XDigit}{2})_");

  /**
   * What the rest of the workbook says of the sheet.
   *
   * @param merges by their first row
   * @param totals its defined tables that end with a totals row
   */
  record Context(
      List<String> texts,
      List<NumberStyle> styles,
      boolean from1904,
      Map<Long, List<CellRange>> merges,
      List<CellRange> totals,
      Sheet.Findings findings) {}

  private final Xml xml;
  private final Context context;

  /** A formula that is filled into many cells is written only in the first. */
  private final Map<String, CellRange> sharedSums = new HashMap<>();

  private long number;

  XlsxLines(Xml xml, Context context) {
    this.xml = xml;
    this.context = context;
  }

  @Override
  public @Nullable Line next() throws IOException {
    if (!xml.find("row")) {
      return null;
    }
    number = Math.max(number + 1, xml.number("r", 0));
    Sheet.RowBuilder row = new Sheet.RowBuilder(number, xml.isTrue("hidden"), context.findings());
    int column = -1;
    for (int depth = xml.depth(); xml.nextWithin(depth); ) {
      if (xml.is("c")) {
        int named = CellRange.column(xml.attribute("r"));
        column = named < 0 ? column + 1 : named;
        readCell(row, column);
      }
    }
    context.merges().getOrDefault(number, List.of()).forEach(row::merge);
    for (CellRange table : context.totals()) {
      if (table.lastRow() == number) {
        row.markAsTotalsOf(table);
      }
    }
    return row.build();
  }

  @Override
  public void close() throws IOException {
    xml.close();
  }

  /** The runs of a text, without the phonetic guides that Japanese has. */
  static String richText(Xml xml) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int depth = xml.depth(); xml.nextWithin(depth); ) {
      if (xml.is("t")) {
        text.append(xml.text());
        FileLimit.ROW_CHARACTERS.check(text.length());
      } else if (xml.is("rPh")) {
        xml.text();
      }
    }
    return text.toString();
  }

  private void readCell(Sheet.RowBuilder row, int column) throws IOException {
    String type = xml.attribute("t");
    int style = xml.number("s", 0);
    String value = "";
    boolean computed = false;
    Optional<CellRange> summed = Optional.empty();
    for (int depth = xml.depth(); xml.nextWithin(depth); ) {
      if (xml.is("v")) {
        value = xml.text();
      } else if (xml.is("is")) {
        value = richText(xml);
        type = "inlineStr";
      } else if (xml.is("f")) {
        computed = true;
        summed = summed(column);
      }
    }
    row.set(column, value.isEmpty() ? Cell.EMPTY : cell(type, value, style));
    if (computed) {
      row.formula(column, summed);
    }
  }

  private Optional<CellRange> summed(int column) throws IOException {
    String shared = xml.attribute("si");
    String formula = xml.text();
    if (formula.isEmpty()) {
      return Optional.ofNullable(sharedSums.get(shared))
          .map(above -> shifted(above, number, column));
    }
    Optional<CellRange> summed = Formulas.summed(formula, number, column);
    if (summed.isPresent() && !shared.isEmpty()) {
      sharedSums.put(shared, shifted(summed.get(), -number, column));
    }
    return summed;
  }

  private static CellRange shifted(CellRange cells, long rows, int column) {
    return new CellRange(cells.firstRow() + rows, column, cells.lastRow() + rows, column);
  }

  private String sharedText(String index) throws IOException {
    try {
      return context.texts().get(Integer.parseInt(index.strip()));
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw new IOException("A cell names a text that the workbook lacks", e);
    }
  }

  private Cell cell(String type, String value, int style) throws IOException {
    return switch (type) {
      case "s" -> Sheet.text(unescaped(sharedText(value)));
      case "b" -> Cell.typed(Boolean.toString(value.equals("1") || value.equals("true")));
      case "d" -> NumberStyle.iso(value);
      case "", "n" ->
          (style < context.styles().size() ? context.styles().get(style) : NumberStyle.PLAIN)
              .cell(value, context.from1904());
      default -> Sheet.text(unescaped(value));
    };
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
