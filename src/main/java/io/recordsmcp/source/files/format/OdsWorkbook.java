package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An OpenDocument spreadsheet, packed or flat. */
final class OdsWorkbook implements Workbook {
  private static final int MOST_REPEATS = 1 << 20;
  private static final int MOST_SPACES = 1_000;

  private final Content content;
  private final Map<String, List<CellRange>> filters = new HashMap<>();
  private final List<Part> sheets = new ArrayList<>();

  /**
   * @param content its XML
   */
  OdsWorkbook(Content content, Call call) throws IOException {
    this.content = content;
    Set<String> hiddenStyles = new HashSet<>();
    String style = "";
    try (Xml xml = new Xml(content.open())) {
      while (xml.nextWithin(0)) {
        switch (xml.name()) {
          case "table-row" -> call.checkActive();
          case "style" -> style = xml.attribute("name");
          case "table-properties" -> {
            if (xml.attribute("display").equals("false")) {
              hiddenStyles.add(style);
            }
          }
          case "table" ->
              sheets.add(
                  new Part(
                      xml.attribute("name"),
                      xml.attribute("name"),
                      hiddenStyles.contains(xml.attribute("style-name"))));
          case "database-range" -> addFilter(xml.attribute("target-range-address"));
          default -> {}
        }
      }
    }
  }

  @Override
  public List<Part> sheets(Call call) {
    return sheets;
  }

  @Override
  public Sheet sheet(String name, Call call) {
    Sheet.Findings findings = new Sheet.Findings();
    Line.Opener lines = () -> new Lines(new Xml(content.open()), name, findings);
    return new Sheet(new Grid(lines, filters.getOrDefault(name, List.of()), false), findings);
  }

  /** Written as Sheet1.A1:Sheet1.C9. */
  private void addFilter(String address) {
    Matcher parts = Pattern.compile("\\$?'?(.*?)'?\\.([^.:]+):.*\\.([^.]+)").matcher(address);
    if (parts.matches()) {
      CellRange.parse(parts.group(2) + ":" + parts.group(3))
          .ifPresent(filters.computeIfAbsent(parts.group(1), sheet -> new ArrayList<>())::add);
    }
  }

  private static final class Lines implements Line.Reader {
    private final Xml xml;
    private final String sheet;
    private final Sheet.Findings findings;
    private Line line = new Line(0, List.of());
    private int repeats;
    private int depth;

    Lines(Xml xml, String sheet, Sheet.Findings findings) {
      this.xml = xml;
      this.sheet = sheet;
      this.findings = findings;
    }

    @Override
    public @Nullable Line next() throws IOException {
      while (depth == 0 && xml.find("table")) {
        depth = xml.attribute("name").equals(sheet) ? xml.depth() : 0;
      }
      if (repeats > 0) {
        // Blank rows are repeated down to the sheet's last.
        int step = line.span() == 0 ? repeats : 1;
        repeats -= step;
        line = new Line(line.number() + step, line.cells());
        return line;
      }
      while (xml.nextWithin(depth)) {
        if (xml.is("table-row")) {
          repeats = Math.min(MOST_REPEATS, xml.number("number-rows-repeated", 1)) - 1;
          line = row(line.number() + 1);
          return line;
        }
      }
      return null;
    }

    @Override
    public void close() throws IOException {
      xml.close();
    }

    private Line row(long number) throws IOException {
      FileLimit.SHEET_ROWS.check(number);
      Sheet.RowBuilder row =
          new Sheet.RowBuilder(
              number, xml.attribute("visibility").matches("collapse|filter"), findings);
      int column = 0;
      for (int outer = xml.depth(); xml.nextWithin(outer); ) {
        int times = Math.min(MOST_REPEATS, xml.number("number-columns-repeated", 1));
        int rows = xml.number("number-rows-spanned", 1);
        int columns = xml.number("number-columns-spanned", 1);
        String formula = xml.attribute("formula");
        boolean covered = xml.is("covered-table-cell");
        Cell cell = cell();
        for (int copy = 0; copy < times && !covered && !cell.isBlank(); copy++) {
          row.set(column + copy, cell);
        }
        row.merge(column, rows, columns);
        if (!formula.isEmpty()) {
          row.formula(column, Formulas.summed(formula, number, column));
        }
        column = Math.min(MOST_REPEATS, column + times);
      }
      return row.build();
    }

    private Cell cell() throws IOException {
      String type = xml.attribute("value-type");
      String value = xml.attribute(type.matches("date|time|boolean") ? type + "-value" : "value");
      String shown = text();
      if (value.isEmpty() || shown.matches("0\\d+|#[A-Z].*")) {
        return Sheet.text(shown);
      }
      return switch (type) {
        case "float", "currency", "percentage" -> NumberStyle.PLAIN.cell(value, false);
        case "date", "time" -> NumberStyle.iso(value);
        case "boolean" -> Cell.typed(value);
        default -> Sheet.text(shown);
      };
    }

    /** A cell's paragraphs, without its comment and its drawings. */
    private String text() throws IOException {
      List<String> paragraphs = new ArrayList<>();
      for (int cell = xml.depth(); xml.nextWithin(cell); ) {
        if (xml.is("p")) {
          paragraphs.add(paragraph());
        } else {
          xml.text();
        }
      }
      return String.join("\n", paragraphs);
    }

    private String paragraph() throws IOException {
      StringBuilder text = new StringBuilder();
      for (int outer = xml.depth(); xml.nextWithin(outer, text); ) {
        text.append(
            switch (xml.name()) {
              case "s" -> " ".repeat(Math.min(MOST_SPACES, xml.number("c", 1)));
              case "tab" -> "\t";
              case "line-break" -> "\n";
              default -> "";
            });
        FileLimit.ROW_CHARACTERS.check(text.length());
      }
      return text.toString();
    }
  }
}
