package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.source.files.Tables.Result;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DelimitedFilesTest {
  @TempDir Path folder;
  private Tables tables;

  @BeforeEach
  void open() {
    tables = new Tables(folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,cost\nAnn,1.5\nBo,20\n",
        "name,cost\r\nAnn,1.5\r\nBo,20",
        "name,cost\rAnn,1.5\rBo,20\r\u001a",
        "name\tcost\nAnn\t1,5\nBo\t20\n",
        "name;cost\nAnn;1,50\nBo;20,00\n",
        "name|cost\nAnn|1.5\nBo|20\n",
        "sep=:\nname:cost\nAnn:1.5\nBo:20\n",
        "\ufeff\"sep=;\"\r\nname;cost\r\nAnn;1,5\r\nBo;20\r\n",
        " name , \"cost\" \nAnn , 1.5\n \"Bo\",\"20\"\n",
        "\n\nname,cost\n\nAnn,1.5\n,\n  \nBo,20\n\n\n",
        "name,cost,,\nAnn,1.5,,\nBo,20,\n",
        ",name,cost\n,Ann,1.5\n,Bo,20\n",
        "Costs\nname,cost\nAnn,1.5\nBo,20\n",
        "name,cost\n,(EUR)\nAnn,1.5\nBo,20\n",
        "Costs in March,\n,\nname,cost\nAnn,1.5\nBo,20\n",
        "Costs, March\nname;cost\nAnn;1,5\nBo;20\n",
        "Costs\nExported:,2024-03-05\n\nname,cost\nAnn,1.5\nBo,20\n",
        "# made by a tool, version 2\nname,cost\nAnn,1.5\nBo,20\n",
        "name,cost\nAnn,1.5\nname,cost\nBo,20\n",
        "name,cost\nAnn,1.5\nBo,20\n合计,21.5\n",
        "name,cost\nAnn,1.5\nBo,20\n\nExported by: Cy\n",
        "name,cost\nAnn,1.5\nBo,20\nTotal,21.50\n\nExported by: Cy\nPage: 1\n"
      })
  void everyLayoutGivesTheCleanResult(String text) {
    Result table = tables.csv(text);

    assertThat(table.fields()).containsExactly("name VARCHAR", "cost DECIMAL(38,1)");
    assertThat(table.lines()).containsExactly("Ann|1.5", "Bo|20.0");
    assertThat(table.column("_id")).containsExactly(1L, 2L);
    assertThat(table.caveats()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, 张三 😀",
    "UTF-16, 张三",
    "x-UTF-16LE-BOM, 张三",
    "UTF-16LE, 一号泵",
    "UTF-16BE, Müller",
    "X-UTF-32LE-BOM, 张三",
    "GBK, 张三",
    "GBK, 北京",
    "EUC-KR, 서울특별시 강남구 테헤란로",
    "GBK, 空压机（二号）漏油，已处理",
    "GB18030, 上海市浦东新区 𠮷 镕",
    "windows-1252, Müller",
    "windows-1252, São João – “Conceição” 5 € à Genève"
  })
  void detectsTheEncoding(String charset, String name) {
    String text = "name,n\n" + "plain,1\n".repeat(20_000) + name + ",2\n";

    Result table = tables.write("t.csv", text.getBytes(Charset.forName(charset))).read("t");

    assertThat(table.column("name")).endsWith(name);
    assertThat(table.caveats()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1250, Łódź Wałbrzych",
    "windows-1251, Москва",
    "Shift_JIS, とうきょう",
    "Big5, 臺北市",
    "EUC-KR, 서울",
    "windows-1251, МОСКВА",
    "windows-1251, Да",
    "windows-1250, Gdańsk",
    "windows-1253, ΑΘΗΝΑΣ"
  })
  void anotherCodePageIsDoubtedUntilItIsSet(String charset, String city) {
    tables.write("t.csv", ("city,n\n" + city + ",1\n").getBytes(Charset.forName(charset)));

    Result settled = new Tables(folder, "encoding: " + charset).read("t");

    assertThat(tables.read("t").caveats())
        .singleElement()
        .asString()
        .contains("t.city", "encoding");
    assertThat(settled.column("city")).containsExactly(city);
    assertThat(settled.caveats()).isEmpty();
  }

  @Test
  void theEncodingSettingLeavesUnicodeFilesAlone() {
    assertThat(new Tables(folder, "encoding: GBK").csv("name\n张三\n").lines()).containsExactly("张三");
  }

  @Test
  void oneBrokenByteDoesNotGarbleTheRest() {
    byte[] bytes = "name\n上海市浦东新区\n北京市海淀区\nx\n".getBytes(UTF_8);
    bytes[bytes.length - 2] = (byte) 0xff;

    Result table = tables.write("t.csv", bytes).read("t");

    assertThat(table.lines()).containsExactly("上海市浦东新区", "北京市海淀区", "\ufffd");
    assertThat(table.caveats()).singleElement().asString().contains("not UTF-8");
  }

  @Test
  void theSchemaSaysWhatWasDetected() {
    assertThat(tables.csv("Costs\na;b\nx;1\nz;7\ny;2\nTotal;10\n").notes())
        .isEqualTo(
            "t.csv: 3 rows. UTF-8, semicolon-separated. The header is row 2, below 'Costs'."
                + " Row 6 ('Total') is a total, and is left out.");
  }

  @Test
  void everyColumnGetsItsOwnName() {
    Result table = tables.csv("a,A,,a_2,\"two\nlines\",\"say \"\"hi\"\"\"\n1,2,3,4,5,6\n");

    assertThat(table.schema().fields())
        .extracting("name")
        .containsExactly("_id", "a", "A_3", "column_3", "a_2", "two lines", "say \"hi\"", "_row");
  }

  @Test
  void shortRowsEndInNullsAndCellsKeepTheirBreaksAndSeparators() {
    assertThat(tables.csv("a,b,c\r\n\"x\r\ny, z; w\"\r\nv,\" w \",u\r\n").lines())
        .containsExactly("x\ny, z; w|null|null", "v| w |u");
  }

  @Test
  void aLongRowLosesNothingAndIsReported() {
    Result table = tables.csv("name,city\nAnn,Oslo\nLee, Bo,Rome\n");

    assertThat(table.lines()).containsExactly("Ann|Oslo|null", "Lee|Bo|Rome");
    assertThat(table.caveats()).singleElement().asString().contains("Row 3 has more cells");
  }

  @Test
  void oneColumnIsNotCutAtItsCommas() {
    assertThat(tables.csv("cost\n1,5\n2,25\n").lines()).containsExactly("1.50", "2.25");
    assertThat(tables.csv("name\nAnn\nLee, Bo\nCy\n").lines())
        .containsExactly("Ann", "Lee, Bo", "Cy");
    assertThat(tables.csv("tags\na;b\nc\nd\n").lines()).containsExactly("a;b", "c", "d");
  }

  @Test
  void strayQuotesSwallowNoRows() {
    assertThat(tables.csv("a\tb\n\"Big\" Joe\t1\n\"open\t2\n5\" pipe\t3\n").lines())
        .containsExactly("\"Big\" Joe|1", "\"open|2", "5\" pipe|3");
    assertThat(tables.csv("a,b\n\"say \\\"hi\\\"\",1\n").lines()).containsExactly("say \"hi\"|1");
  }

  @Test
  void aFileCutOffInsideAQuoteIsRefused() {
    assertThatThrownBy(() -> tables.csv("a,b\n\"x, y\",1\n\"cut, o"))
        .hasMessageContaining("t.csv cannot be read: a quote at or before line 3 is not closed");
  }

  @Test
  void aFileWithoutAHeaderLosesNoRow() {
    Result guessed = tables.csv("7,Ann,2024-03-05\n8,Bo,2024-03-06\n");
    Result settled = new Tables(folder, "header_row: 0").read("t");

    assertThat(guessed.lines()).containsExactly("7|Ann|2024-03-05", "8|Bo|2024-03-06");
    assertThat(guessed.caveats()).singleElement().asString().contains("header_row");
    assertThat(settled.lines()).isEqualTo(guessed.lines());
    assertThat(settled.caveats()).isEmpty();
  }

  @Test
  void theHeaderRowCanBeSet() {
    assertThat(new Tables(folder, "header_row: 3").csv("x,y\n\na,b\n1,2\n").fields())
        .containsExactly("a BIGINT", "b BIGINT");
  }

  @Test
  void aSparseFirstRecordIsNoRowOfUnits() {
    assertThat(tables.csv("name,cost\nAnn,\nBo,2\n").rows()).hasSize(2);
    assertThat(tables.csv("name,cost\n,n/a\nBo,2\n").rows()).hasSize(2);
    assertThat(tables.csv("name,cost\n,-1\nBo,2\n").rows()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,city\nAnn,Oslo\nBo,Rome,x,y\nCy,Bern,z,w\n",
        "name,,\nAnn,Oslo,x\nBo,Rome,y\nCy,Bern,z\n",
        "address\nMain St, Oslo\nHigh St, Rome\nLow St, Bern\n",
        "Name:,Age:\nAnn,unknown\nBo,3\nCy,4\n",
        "name,\nAnn,1\nBo,x\nCy,y\n"
      })
  void anOddHeaderIsNotTakenForATitle(String text) {
    assertThat(tables.csv(text).rows()).hasSize(3);
  }

  @Test
  void yearsCanBeAHeader() {
    assertThat(tables.csv("Sales in all,,\ncity,2024,note\nOslo,17,x\n").lines())
        .containsExactly("Oslo|17|x");
    assertThat(tables.csv("city,2024\nOslo,17\n").lines()).containsExactly("Oslo|17");
    assertThat(tables.csv("Sales\ncity,2023,2024\nOslo,1,2\n").fields())
        .containsExactly("city VARCHAR", "2023 BIGINT", "2024 BIGINT");
  }

  @Test
  void aHeaderOfTwoLinesKeepsTheNamesThatSpanBoth() {
    assertThat(tables.csv("序号,检查项,,,\n,油位,压力,温度,噪声\n1,a,b,c,d\n").schema().fields())
        .extracting("name")
        .containsExactly(
            "_id", "序号", "检查项_油位", "检查项_压力", "检查项_温度", "检查项_噪声", "油位", "压力", "温度", "噪声", "_row");
  }

  @Test
  void datesAreAHeaderOnlyAboveSomethingElse() {
    assertThat(tables.csv("site,2024-03-01,2024-03-02\nA,1,2\n").rows()).hasSize(1);
    assertThat(tables.csv("Ann,2024-03-01,2024-03-02\nBo,2024-04-01,2024-04-02\n").rows())
        .hasSize(2);
  }

  @Test
  void aHeaderAloneIsAnEmptyTable() {
    Result table = tables.csv("a,b\n");

    assertThat(table.fields()).containsExactly("a VARCHAR", "b VARCHAR");
    assertThat(table.rows()).isEmpty();
  }

  @Test
  void theFilesOwnIdComesFirst() {
    assertThat(tables.csv("a,_ID\nx,70\ny,70\n").column("_id")).containsExactly(70L, 70L);
    assertThat(tables.csv("a,_id\nx,1.10\ny,1.1\n").column("_id")).containsExactly("1.10", "1.1");
  }

  @Test
  void theTitleFieldIsANameIfThereIsOne() {
    assertThat(tables.csv("code,设备名称\na,b\n").schema().titleField()).isEqualTo("设备名称");
    assertThat(tables.csv("n,code,city\n1,a,b\n").schema().titleField()).isEqualTo("code");
  }
}
