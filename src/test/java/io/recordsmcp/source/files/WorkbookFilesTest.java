package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.spi.ObjectSummary;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkbookFilesTest {
  private Tables tables;

  @BeforeEach
  void open(@TempDir Path folder) {
    tables = new Tables(folder);
  }

  private static byte[] workbook(Consumer<Workbook> filling) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook book = new Workbook(bytes, "test", "1.0")) {
      filling.accept(book);
    }
    return bytes.toByteArray();
  }

  /** A sheet with the header v and one number under it. */
  private static byte[] oneCell(String number, String format) throws IOException {
    return workbook(
        book -> {
          Worksheet sheet = book.newWorksheet("Sheet1");
          sheet.value(0, 0, "v");
          sheet.value(1, 0, new BigDecimal(number));
          sheet.style(1, 0).format(format).set();
        });
  }

  /** The workbook as another program might write it. A part that becomes empty is left out. */
  private static byte[] edited(byte[] workbook, UnaryOperator<String> edit) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipFile in = ZipFile.builder().setByteArray(workbook).get();
        ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (ZipArchiveEntry entry : Collections.list(in.getEntries())) {
        String xml = edit.apply(new String(in.getInputStream(entry).readAllBytes(), UTF_8));
        if (!xml.isEmpty()) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          out.write(xml.getBytes(UTF_8));
        }
      }
    }
    return bytes.toByteArray();
  }

  private Result read(byte[] workbook) {
    return tables.write("t.xlsx", workbook).read("t");
  }

  @Test
  void readsASheetWithATitleAndTypedCells() throws IOException {
    Result table =
        read(
            workbook(
                book -> {
                  Worksheet sheet = book.newWorksheet("巡检");
                  sheet.value(0, 1, "三月巡检");
                  sheet.range(0, 1, 0, 6).merge();
                  String[] names = {"编号", "日期", "时间", "金额", "合格", "身份证"};
                  for (int index = 0; index < names.length; index++) {
                    sheet.value(2, index + 1, names[index]);
                  }
                  sheet.value(3, 1, "00123");
                  sheet.value(3, 2, LocalDate.of(2024, 3, 5));
                  sheet.style(3, 2).format("yyyy\"年\"m\"月\"d\"日\"").set();
                  sheet.value(3, 3, LocalDateTime.of(2024, 3, 5, 8, 30, 1));
                  sheet.style(3, 3).format("yyyy-mm-dd hh:mm").set();
                  sheet.value(3, 4, 1.234);
                  sheet.value(3, 5, true);
                  sheet.value(3, 6, "110101199003071234");
                  sheet.value(5, 2, "2024/3/6");
                  sheet.value(5, 4, "1,000.5");
                }));

    assertThat(table.lines())
        .containsExactly(
            "00123|2024-03-05|2024-03-05T00:30:01Z|1.234|true|110101199003071234",
            "null|2024-03-06|null|1000.500|null|null");
    assertThat(table.notes()).contains("Sheet 巡检", "The header is row 3");
    assertThat(table.caveats()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0.29999999999999999 | General               | 0.3
          1234.5              | #,##0.00 "days";[Red]0 | 1234.5
          0.125               | 0.0%                  | 0.125
          123                 | 00000                 | 00123
          45356               | [$-409]d\\-mmm\\-yy   | 2024-03-05
          59                  | m/d/yyyy              | 1900-02-28
          0.354166666666667   | h:mm                  | 08:30:00
          1.5                 | [h]:mm                | 36:00:00
          1792837465019283746 | 0                     | 1792837465019283746
          """)
  void aNumberMeansWhatItsFormatShows(String number, String format, String value)
      throws IOException {
    assertThat(read(oneCell(number, format)).lines()).containsExactly(value);
  }

  @Test
  void knowsChineseDateFormatsByNumberAndThe1904Calendar() throws IOException {
    byte[] plain = oneCell("45356", "yyyy-mm-dd");

    assertThat(
            read(edited(
                    plain,
                    xml -> xml.replaceAll("<xf numFmtId=\"1\\d\\d\"", "<xf numFmtId=\"31\"")))
                .lines())
        .containsExactly("2024-03-05");
    assertThat(
            read(edited(plain, xml -> xml.replace("date1904=\"false\"", "date1904=\"true\"")))
                .lines())
        .containsExactly("2028-03-06");
  }

  @Test
  void aMergedLabelBelongsToEachOfItsRowsAndAMergedNumberCountsOnce() throws IOException {
    byte[] bytes =
        workbook(
            book -> {
              book.newWorksheet("Empty");
              Worksheet sheet = book.newWorksheet("Sheet2");
              sheet.value(0, 0, "machine");
              sheet.value(0, 1, "site");
              sheet.value(0, 2, "rent");
              for (int row = 1; row < 9_000; row += 3) {
                sheet.value(row, 0, "a");
                sheet.value(row + 1, 0, "b");
                sheet.value(row + 2, 0, "c");
                sheet.value(row, 1, "North");
                sheet.value(row, 2, 50);
                sheet.range(row, 1, row + 1, 1).merge();
                sheet.range(row, 2, row + 1, 2).merge();
              }
            });

    assertThat(read(bytes).lines())
        .hasSize(9_000)
        .containsOnly("a|North|50", "b|North|null", "c|null|null");
  }

  @Test
  void aHeaderMayTakeTwoRowsWithMergedCells() throws IOException {
    byte[] bytes =
        workbook(
            book -> {
              Worksheet sheet = book.newWorksheet("Sheet1");
              sheet.value(0, 0, "machine");
              sheet.range(0, 0, 1, 0).merge();
              sheet.value(0, 1, "readings");
              sheet.range(0, 1, 0, 2).merge();
              sheet.value(1, 1, "oil");
              sheet.value(1, 2, "heat");
              sheet.value(2, 0, "pump");
              sheet.value(2, 1, 3);
              sheet.value(2, 2, 40);
            });

    assertThat(read(bytes).fields())
        .containsExactly("machine VARCHAR", "readings_oil BIGINT", "readings_heat BIGINT");
  }

  @Test
  void aWorkbookNeedsNoStyles() throws IOException {
    byte[] bare =
        edited(
            oneCell("7", "0"),
            xml ->
                xml.contains("<styleSheet")
                    ? ""
                    : xml.replaceAll("<Override PartName=\"/xl/styles[^>]*>", ""));

    assertThat(read(bare).lines()).containsExactly("7");
  }

  @Test
  void aFormulaIsItsSavedValueAndOneWithoutIsReported() throws IOException {
    byte[] plain = oneCell("7", "0");

    assertThat(read(edited(plain, xml -> xml.replace("<v>7</v>", "<f>3+4</f><v>7</v>"))).lines())
        .containsExactly("7");
    assertThat(read(edited(plain, xml -> xml.replace("<v>7</v>", "<f>3+4</f><v></v>"))).caveats())
        .singleElement()
        .asString()
        .contains("A2 have no saved value");
  }

  @Test
  void eachSheetThatHoldsAnythingIsAnObject() throws IOException {
    tables.write(
        "book.XLSX",
        workbook(
            book -> {
              book.newWorksheet("Orders").value(0, 0, "a");
              book.newWorksheet("Empty");
              book.newWorksheet("Staff").value(0, 0, "b");
              Worksheet hidden = book.newWorksheet("Lists");
              hidden.value(0, 0, "c");
              hidden.setVisibilityState(VisibilityState.HIDDEN);
            }));

    assertThat(tables.names()).containsExactly("book_Orders", "book_Staff", "book_Lists");
    assertThat(tables.read("Staff").fields()).containsExactly("b VARCHAR");
    assertThat(tables.source().objects(Tables.call()).get(2).searched())
        .isEqualTo(ObjectSummary.Searched.WHEN_NAMED);
  }

  @Test
  void whatCannotBeReadIsListedWithTheReason() throws IOException {
    byte[] binary =
        edited(oneCell("7", "0"), xml -> xml.replace("xl/workbook.xml", "xl/workbook.bin"));
    ByteArrayOutputStream locked = new ByteArrayOutputStream();
    try (POIFSFileSystem container = new POIFSFileSystem()) {
      container.createDocument(new ByteArrayInputStream(new byte[8]), "EncryptedPackage");
      container.writeFilesystem(locked);
    }
    tables.write("binary.xlsb", binary).write("locked.xlsx", locked.toByteArray());
    tables.write("lotus.wk1", new byte[100]).write("login.xls", "<html><p>Sign in</p></html>");

    assertThatThrownBy(() -> tables.describe("binary")).hasMessageContaining("(.xlsb)");
    assertThatThrownBy(() -> tables.describe("locked")).hasMessageContaining("has a password");
    assertThatThrownBy(() -> tables.describe("lotus"))
        .hasMessageContaining("does not read its format");
    assertThatThrownBy(() -> tables.describe("login")).hasMessageContaining("without a table");
  }

  @ParameterizedTest
  @CsvSource({
    "2024-03-05, 2024-03-05",
    "2024-03-05T08:29:59.99999999999, 2024-03-05T00:30:00Z",
    "09:30:00.000, 09:30:00",
    "PT36H, 36:00:00"
  })
  void readsStrictOpenXmlAndItsIsoTimes(String stored, String value) throws IOException {
    byte[] strict =
        edited(
            oneCell("7", "0"),
            xml ->
                xml.replace(
                        "schemas.openxmlformats.org/spreadsheetml/2006",
                        "purl.oclc.org/ooxml/spreadsheetml")
                    .replace(
                        "schemas.openxmlformats.org/officeDocument/2006",
                        "purl.oclc.org/ooxml/officeDocument")
                    .replace("t=\"n\"><v>7", "t=\"d\"><v>" + stored));

    assertThat(read(strict).lines()).containsExactly(value);
  }

  @ParameterizedTest
  @CsvSource({
    "SUM(A2:A3), 2",
    "'SUBTOTAL(109,$A$2:$A$3)', 2",
    "A2+A3, 2",
    "A3+1, 3",
    "MAX(A$1:A3)+1, 3",
    "SUM(B2:B3), 3"
  })
  void aFormulaOverItsOwnColumnMarksATotal(String formula, int records) throws IOException {
    byte[] plain = Spreadsheet.of("n;1;2;3").bytes(Spreadsheet.Format.XLSX);

    assertThat(
            read(edited(plain, xml -> xml.replace("<v>3</v>", "<f>" + formula + "</f><v>3</v>")))
                .rows())
        .hasSize(records);
  }

  @Test
  void aFilterShowsWhichRowIsTheHeader() throws IOException {
    byte[] plain = Spreadsheet.of("Owner,Ann;name,city;Bo,Oslo").bytes(Spreadsheet.Format.XLSX);

    assertThat(
            read(edited(
                    plain,
                    xml -> xml.replace("</sheetData>", "</sheetData><autoFilter ref=\"A2:B3\"/>")))
                .fields())
        .containsExactly("name VARCHAR", "city VARCHAR");
  }

  @ParameterizedTest
  @CsvSource({
    "-2, 'unpacks to more than 4,294,967,296 bytes'",
    "10, unpacks to more than it states"
  })
  void theUnpackedSizeIsLimitedWhateverTheFileStates(int stated, String refusal)
      throws IOException {
    byte[] bytes = edited(oneCell("7", "0"), xml -> xml);
    int lastEntry = new String(bytes, ISO_8859_1).lastIndexOf("PK\1\2");
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(lastEntry + 24, stated);

    assertThatThrownBy(() -> read(bytes)).hasMessageContaining(refusal);
  }

  @Test
  void anEndlessRowIsRefused() throws IOException {
    byte[] bytes =
        edited(
            oneCell("7", "0"),
            xml -> xml.replace("</row>", "<c><v>1</v></c>".repeat(300_000) + "</row>"));

    assertThatThrownBy(() -> read(bytes)).hasMessageContaining("longer than 4,000,000 characters");
  }

  @Test
  void anEndlessCellIsRefused() throws IOException {
    byte[] bytes =
        edited(oneCell("7", "0"), xml -> xml.replace(">v<", ">" + "v".repeat(5_000_000) + "<"));

    assertThatThrownBy(() -> read(bytes)).hasMessageContaining("longer than 4,000,000 characters");
  }
}
