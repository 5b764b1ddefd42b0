package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.SqlText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.poi.hssf.usermodel.HSSFCell;
import org.apache.poi.hssf.usermodel.HSSFCellStyle;
import org.apache.poi.hssf.usermodel.HSSFRow;
import org.apache.poi.hssf.usermodel.HSSFSheet;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.util.CellRangeAddress;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/**
 * Rows of text, saved in any format. A cell of {@code <} is merged with the one to its left, and
 * one of {@code ^} with the one above. Formats that have types store numbers and ISO dates as such.
 */
record Spreadsheet(List<List<String>> rows) {
  enum Format {
    CSV("csv"),
    GZIP("csv.gz"),
    TEXT_AS_XLS("xls"),
    XLSX("xlsx"),
    XLS("xls"),
    ODS("ods"),
    HTML_AS_XLS("xls"),
    XML_AS_XLS("xls");

    final String extension;

    Format(String extension) {
      this.extension = extension;
    }

    boolean merges() {
      return compareTo(XLSX) >= 0;
    }
  }

  private record Filled(int row, int column, String text, int rows, int columns) {
    boolean isNumber() {
      return text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?");
    }

    boolean isDate() {
      return text.matches("\\d{4}-\\d\\d-\\d\\d");
    }

    boolean isMerged() {
      return rows * columns > 1;
    }

    String escaped() {
      return text.replace("&", "&amp;").replace("<", "&lt;");
    }
  }

  /** Rows stand with ; between them, and cells with commas. */
  static Spreadsheet of(String text) {
    return new Spreadsheet(
        Stream.of(text.split(";", -1)).map(row -> List.of(row.split(",", -1))).toList());
  }

  /** Saves it as the only file named t, and reads its main table. */
  Tables.Result readAs(Format format, Path folder, String... settings) throws IOException {
    for (Format other : Format.values()) {
      Files.deleteIfExists(folder.resolve("t." + other.extension));
    }
    return new Tables(folder, settings).write("t." + format.extension, bytes(format)).read("t");
  }

  byte[] bytes(Format format) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    switch (format) {
      case CSV -> bytes.write(delimited(",").getBytes(UTF_8));
      case TEXT_AS_XLS -> bytes.write(delimited("\t").getBytes(StandardCharsets.UTF_16));
      case GZIP -> {
        try (OutputStream packed = new GZIPOutputStream(bytes)) {
          packed.write(bytes(Format.CSV));
        }
      }
      case XLSX -> xlsx(bytes);
      case XLS -> xls(bytes);
      case ODS -> ods(bytes);
      case HTML_AS_XLS -> bytes.write(html().getBytes(UTF_8));
      case XML_AS_XLS -> bytes.write(xml().getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  @Override
  public String toString() {
    return rows.stream().map(row -> String.join(",", row)).collect(joining("\n"));
  }

  private String at(int row, int column) {
    return row < rows.size() && column < rows.get(row).size() ? rows.get(row).get(column) : "";
  }

  private static boolean isCovered(String text) {
    return text.equals("<") || text.equals("^");
  }

  private Filled cell(int row, int column) {
    int down = 1;
    int across = 1;
    while (at(row + down, column).equals("^")) {
      down++;
    }
    while (at(row, column + across).equals("<")) {
      across++;
    }
    return new Filled(row, column, at(row, column), down, across);
  }

  private List<Filled> filled() {
    return IntStream.range(0, rows.size())
        .boxed()
        .flatMap(
            row -> IntStream.range(0, rows.get(row).size()).mapToObj(column -> cell(row, column)))
        .filter(cell -> !cell.text.isEmpty() && !isCovered(cell.text))
        .toList();
  }

  private String markup(String rowTag, String covered, Function<Filled, String> cell) {
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < rows.size(); row++) {
      text.append("<").append(rowTag).append(">");
      for (int column = 0; column < rows.get(row).size(); column++) {
        text.append(isCovered(at(row, column)) ? covered : cell.apply(cell(row, column)));
      }
      text.append("</").append(rowTag).append(">");
    }
    return text.toString();
  }

  private String delimited(String separator) {
    return rows.stream()
        .map(
            row ->
                row.stream()
                    .map(
                        text ->
                            isCovered(text)
                                ? ""
                                : text.contains(separator) ? SqlText.quoted(text) : text)
                    .collect(joining(separator)))
        .collect(joining("\n"));
  }

  private void xlsx(OutputStream bytes) throws IOException {
    try (Workbook book = new Workbook(bytes, "test", "1.0")) {
      Worksheet sheet = book.newWorksheet("Sheet1");
      for (Filled cell : filled()) {
        if (cell.isNumber()) {
          sheet.value(cell.row, cell.column, new BigDecimal(cell.text));
        } else if (cell.isDate()) {
          sheet.value(cell.row, cell.column, LocalDate.parse(cell.text));
          sheet.style(cell.row, cell.column).format("yyyy-mm-dd").set();
        } else {
          sheet.value(cell.row, cell.column, cell.text);
        }
        if (cell.isMerged()) {
          sheet
              .range(
                  cell.row, cell.column, cell.row + cell.rows - 1, cell.column + cell.columns - 1)
              .merge();
        }
      }
    }
  }

  private void xls(OutputStream bytes) throws IOException {
    try (HSSFWorkbook book = new HSSFWorkbook()) {
      HSSFSheet sheet = book.createSheet("Sheet1");
      HSSFCellStyle date = book.createCellStyle();
      date.setDataFormat((short) 31);
      for (Filled cell : filled()) {
        HSSFRow row =
            sheet.getRow(cell.row) == null ? sheet.createRow(cell.row) : sheet.getRow(cell.row);
        HSSFCell stored = row.createCell(cell.column);
        if (cell.isNumber()) {
          stored.setCellValue(Double.parseDouble(cell.text));
        } else if (cell.isDate()) {
          stored.setCellValue(LocalDate.parse(cell.text));
          stored.setCellStyle(date);
        } else if (cell.text.startsWith("=SUM")) {
          stored.setCellFormula(cell.text.substring(1));
          book.getCreationHelper().createFormulaEvaluator().evaluateFormulaCell(stored);
        } else {
          stored.setCellValue(cell.text);
        }
        if (cell.isMerged()) {
          sheet.addMergedRegionUnsafe(
              new CellRangeAddress(
                  cell.row, cell.row + cell.rows - 1, cell.column, cell.column + cell.columns - 1));
        }
      }
      book.write(bytes);
    }
  }

  private void ods(OutputStream bytes) throws IOException {
    String table =
        markup(
            "t:table-row",
            "<t:covered-table-cell/>",
            cell ->
                "<t:table-cell t:number-rows-spanned='%d' t:number-columns-spanned='%d' %s><x:p>%s</x:p></t:table-cell>"
                    .formatted(
                        cell.rows,
                        cell.columns,
                        cell.isNumber()
                            ? "o:value-type='float' o:value='" + cell.text + "'"
                            : cell.isDate()
                                ? "o:value-type='date' o:date-value='" + cell.text + "'"
                                : "",
                        cell.escaped()));
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("content.xml"));
      zip.write(
          ("<o:document-content xmlns:o='o' xmlns:t='t' xmlns:x='x'><t:table t:name='Sheet1'>"
                  + table
                  + "<t:table-row t:number-rows-repeated='1048000'><t:table-cell"
                  + " t:number-columns-repeated='16384'/></t:table-row>"
                  + "</t:table></o:document-content>")
              .getBytes(UTF_8));
    }
  }

  private String html() {
    return "<html><body><table>%s</table>"
        .formatted(
            markup(
                "tr",
                "",
                cell ->
                    "<td rowspan=%d colspan=%d>%s"
                        .formatted(cell.rows, cell.columns, cell.escaped())));
  }

  private String xml() {
    return "<?xml version='1.0'?><Workbook xmlns:ss='ss'><Worksheet ss:Name='Sheet1'><Table>%s</Table></Worksheet></Workbook>"
        .formatted(
            markup(
                "Row",
                "",
                cell ->
                    "<Cell ss:Index='%d' ss:MergeDown='%d' ss:MergeAcross='%d'><Data ss:Type='%s'>%s</Data></Cell>"
                        .formatted(
                            cell.column + 1,
                            cell.rows - 1,
                            cell.columns - 1,
                            cell.isNumber() ? "Number" : "String",
                            cell.escaped())));
  }
}
