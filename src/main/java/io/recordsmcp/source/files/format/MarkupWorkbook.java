package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.parser.Parser;

/**
 * What many sites export as .xls: a web page of tables, or Excel 2003's XML. It is held in memory.
 */
final class MarkupWorkbook implements Workbook {
  private static final int HEAP_BYTES_A_BYTE = 8;
  private static final int MOST_SPANNED = 2_000;
  private static final Pattern DECLARED =
      Pattern.compile("(?i)(?:charset|encoding)\\s*=\\s*[\"']?([\\w-]+)");

  private final Reloaded<Document> document;
  private final boolean isXml;
  private final String doubt;

  /**
   * @param head its first text
   */
  MarkupWorkbook(Content content, long size, String head, ReadSettings settings, Call call)
      throws IOException {
    FileLimit.HELD_BYTES.check(size * HEAP_BYTES_A_BYTE);
    Matcher declared = DECLARED.matcher(head);
    Optional<Charset> named =
        Optional.of(
                declared.find()
                    ? declared.group(1).replaceFirst("(?i)gb2312|gbk", "GB18030")
                    : "none")
            .filter(name -> Character.isLetter(name.charAt(0)) && Charset.isSupported(name))
            .map(Charset::forName)
            .filter(charset -> !charset.name().startsWith("UTF"));
    Encoding encoding = Encoding.detect(content, settings.encoding().or(() -> named), call);
    isXml = head.contains("<Workbook") || head.contains(":Workbook ");
    doubt = encoding.doubt();
    Parser parser = isXml ? Parser.xmlParser() : Parser.htmlParser();
    document =
        new Reloaded<>(
            () -> {
              try (Reader text = encoding.open(content)) {
                return parser.parseInput(text, "");
              }
            });
  }

  @Override
  public String textDoubt() {
    return doubt;
  }

  /** All the tables of a page are one sheet, as in a spreadsheet program. */
  @Override
  public List<Part> sheets(Call call) throws IOException {
    if (isXml) {
      return document.get().select("*|Worksheet").stream()
          .map(sheet -> attribute(sheet, "Name"))
          .map(name -> new Part(name, name, false))
          .toList();
    }
    if (document.get().selectFirst("td, th") == null) {
      throw new UnreadableFileException(
          "it is a web page or XML without a table. Export it again as CSV or xlsx.");
    }
    return List.of(Part.WHOLE);
  }

  @Override
  public Sheet sheet(String name, Call call) {
    Sheet.Findings findings = new Sheet.Findings();
    return Sheet.inMemory(
        new Reloaded<>(() -> isXml ? xmlLines(name, findings) : htmlLines(findings)),
        List.of(),
        findings);
  }

  private List<Line> htmlLines(Sheet.Findings findings) throws IOException {
    List<Line> lines = new ArrayList<>();
    Map<Integer, Long> spannedThrough = new HashMap<>();
    Element table = null;
    long number = 0;
    for (Element tr : document.get().select("tr:not(:has(table))")) {
      Element own = tr.closest("table");
      // A header that stays in view while the rows scroll is a table of one row.
      boolean apart = table != null && !table.equals(own) && table.select("tr").size() > 1;
      number += apart ? 2 : 1;
      table = own;
      Sheet.RowBuilder row = new Sheet.RowBuilder(number, false, findings);
      int column = 0;
      for (Element td : tr.select("> td, > th")) {
        while (spannedThrough.getOrDefault(column, 0L) >= number) {
          column++;
        }
        int rows = Math.max(1, count(td, "rowspan"));
        int columns = Math.max(1, count(td, "colspan"));
        row.set(column, Sheet.text(DelimitedLines.unwrapped(td.text())));
        row.merge(column, rows, columns);
        for (int end = column + columns; column < end && column <= MOST_SPANNED; column++) {
          spannedThrough.put(column, number + rows - 1);
        }
      }
      lines.add(row.build());
    }
    return lines;
  }

  private List<Line> xmlLines(String name, Sheet.Findings findings) throws IOException {
    List<Line> lines = new ArrayList<>();
    long number = 0;
    Element sheet =
        document.get().select("*|Worksheet").stream()
            .filter(one -> attribute(one, "Name").equals(name))
            .findFirst()
            .orElseThrow();
    for (Element cells : sheet.select("*|Table > *|Row")) {
      number = Math.max(number + 1, count(cells, "Index"));
      Sheet.RowBuilder row = new Sheet.RowBuilder(number, count(cells, "Hidden") > 0, findings);
      int column = 0;
      for (Element cell : cells.children()) {
        column = Math.max(column, count(cell, "Index") - 1);
        Element data = cell.selectFirst("> *|Data");
        row.set(
            column, data == null ? Cell.EMPTY : value(attribute(data, "Type"), data.wholeText()));
        row.merge(column, count(cell, "MergeDown") + 1L, count(cell, "MergeAcross") + 1);
        column += count(cell, "MergeAcross") + 1;
      }
      lines.add(row.build());
    }
    return lines;
  }

  private static Cell value(String type, String text) {
    return switch (type) {
      case "Number" -> NumberStyle.PLAIN.cell(text, false);
      case "DateTime" -> NumberStyle.iso(text.replaceFirst("^1899-12-3[01]", ""));
      case "Boolean" -> Cell.typed(Boolean.toString(text.equals("1")));
      default -> Sheet.text(text);
    };
  }

  private static String attribute(Element element, String name) {
    return element.hasAttr("ss:" + name) ? element.attr("ss:" + name) : element.attr(name);
  }

  private static int count(Element element, String name) {
    String digits = attribute(element, name).strip();
    return digits.matches("\\d{1,7}") ? Integer.parseInt(digits) : 0;
  }
}
