package io.recordsmcp.source.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.SqlText;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColumnTypesTest {
  @TempDir Path folder;

  /** The cells stand with ~ between them. */
  private Result column(String cells, String... settings) {
    String rows = Stream.of(cells.split("~", -1)).map(SqlText::quoted).collect(joining("\tx\n"));
    return new Tables(folder, settings).csv("v\tother\n" + rows + "\tx\n");
  }

  private static String values(Result table) {
    return table.column("v").stream().map(String::valueOf).collect(joining("~"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1~-2~+3~~0                          | BIGINT        | 1~-2~3~null~0
          1.0~2.00~NULL                       | BIGINT        | 1~2~null
          110101199003071234~-9223372036854775808 | BIGINT    | 110101199003071234~-9223372036854775808
          ="42"~1,234,567~12,34,567           | BIGINT        | 42~1234567~1234567
          1,234.50~.25~3                      | DECIMAL(38,2) | 1234.50~0.25~3.00
          1.234,5~0,25~1.000                  | DECIMAL(38,2) | 1234.50~0.25~1000.00
          1 234,5~−7                          | DECIMAL(38,1) | 1234.5~-7.0
          1'234.5~(12.0)~3-                   | DECIMAL(38,1) | 1234.5~-12.0~-3.0
          12.50-~3.00-                        | DECIMAL(38,1) | -12.5~-3.0
          40-~45-~50-                         | VARCHAR       | 40-~45-~50-
          98~99~100-                          | VARCHAR       | 98~99~100-
          ¥1,200.5~-¥3~4                      | DECIMAL(38,1) | 1200.5~-3.0~4.0
          12.5%~0                             | DECIMAL(38,1) | 12.5~0.0
          1.234~2.345                         | DECIMAL(38,3) | 1.234~2.345
          12345678901234567890.12             | DECIMAL(38,2) | 12345678901234567890.12
          2.5e-3~1E5~7                        | DECIMAL(38,4) | 0.0025~100000.0000~7.0000
          6.02e23~1.6E-19~NaN                 | DOUBLE        | 6.02E23~1.6E-19~null
          １２．５~3 kg                       | DECIMAL(38,1) | 12.5~3.0
          0.30000000000000004~1               | DOUBLE        | 0.30000000000000004~1.0
          N/A~5~-~#DIV/0!~k.A.~—              | BIGINT        | null~5~null~null~null~null
          2024-03-05~n/a                      | DATE          | 2024-03-05~null
          1.5万~2亿~8000                      | BIGINT        | 15000~200000000~8000
          '12.5~3                             | DECIMAL(38,1) | 12.5~3.0
          TRUE~false                          | BOOLEAN       | true~false
          2024-03-05~2024/3/5~2024.03.05      | DATE          | 2024-03-05~2024-03-05~2024-03-05
          2024年3月5日~2024年03月05日 星期二  | DATE          | 2024-03-05~2024-03-05
          5 Mar 2024~05-MAR-24~March 5th, 2024 | DATE         | 2024-03-05~2024-03-05~2024-03-05
          05.03.2024~5.3.2024 00:00           | DATE          | 2024-03-05~2024-03-05
          03/04/2024~13/04/24                 | DATE          | 2024-04-03~2024-04-13
          03/04/2024~4/13/2024                | DATE          | 2024-03-04~2024-04-13
          01/01/2024~02/02/2024               | DATE          | 2024-01-01~2024-02-02
          2024/3/5 8:30~2024-03-05            | TIMESTAMPTZ   | 2024-03-05T00:30:00Z~2024-03-04T16:00:00Z
          2024-03-05T08:30:01.25Z~2024-03-05 08:30:00 -0500 | TIMESTAMPTZ | 2024-03-05T08:30:01.250Z~2024-03-05T13:30:00Z
          2024年3月5日 下午2:30~3/15/2024 12:05 AM | TIMESTAMPTZ | 2024-03-05T06:30:00Z~2024-03-14T16:05:00Z
          Tue, 05 Mar 2024 08:30:00 GMT       | TIMESTAMPTZ   | 2024-03-05T08:30:00Z
          """)
  void readsValuesAsPeopleWriteThem(String cells, String type, String values) {
    Result table = column(cells);

    assertThat(table.field("v").type().sql()).isEqualTo(type);
    assertThat(values(table)).isEqualTo(values);
    assertThat(table.caveats()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          123~00123
          +8613800138000~+4712345678
          11010119900307123X~110101199003071234
          12345678901234567890123~1
          110101199003071237~1.10101E+17
          12E3~34E5
          1.2.10~1.2.11
          192.168.1.1~10.0.0.1
          1.5~2,5
          $5~€5
          5%~0.05
          5 cm~5 mm
          2024-03-05 25:00~2024-03-05 10:
          1e999~1
          2024-02-30~2024-02-28
          13/04/2024~04/13/2024
          08:30~09:15
          yes~no
          -~n/a
          """)
  void whatNoTypeKeepsWholeStaysAsWritten(String cells) {
    Result table = column(cells);

    assertThat(table.field("v").type().sql()).isEqualTo("VARCHAR");
    assertThat(values(table)).isEqualTo(cells);
  }

  @Test
  void oneOddCellLateInAColumnLosesNothingAndIsNamed() {
    Result table = column("12~".repeat(30_000) + "about 5");

    assertThat(table.column("v")).hasSize(30_001).startsWith("12").endsWith("about 5");
    assertThat(table.field("v").note())
        .isEqualTo(
            "Text because of 'about 5' in row 30002; the rest are numbers: TRY_CAST(v AS BIGINT).");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          $1,234.50    | 1234.5
          1.234,56     | 1234.56
          2024/3/5     | 2024-03-05
          2024年3月5日 | 2024-03-05
          25/03/24     | 2024-03-25
          Mar 5, 2024  | 2024-03-05
          3/25/2024 2:30 PM | 2024-03-25 14:30
          """)
  void theAdvisedCastWorks(String cell, String value) throws SQLException {
    String note = column(cell + "~later~" + cell).field("v").note();
    String cast = note.substring(note.indexOf(": ") + 2, note.length() - 1);

    try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = database.createStatement();
        ResultSet result =
            statement.executeQuery(
                "SELECT (%s)::VARCHAR FROM (VALUES (%s)) t(v)"
                    .formatted(cast, SqlText.literal(cell)))) {
      assertThat(result.next()).isTrue();
      assertThat(result.getString(1)).startsWith(value);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          03/04/2024~05/06/2024 | date_order   | dmy   | 2024-04-03~2024-06-05
          03/04/2024~05/06/2024 | date_order   | MDY   | 2024-03-04~2024-05-06
          1,234~5               | decimal_mark | comma | 1.234~5.000
          1,234~5               | decimal_mark | point | 1234~5
          """)
  void anAmbiguousColumnSaysSoUntilASettingSettlesIt(
      String cells, String key, String value, String values) {
    Result guessed = column(cells);
    Result settled = column(cells, key + ": " + value);

    assertThat(guessed.field("v").note()).contains("ambiguous", key);
    assertThat(guessed.caveats()).singleElement().asString().contains("t.v", key);
    assertThat(values(settled)).isEqualTo(values);
    assertThat(settled.caveats()).isEmpty();
  }

  @Test
  void aScanThatLeavesTheAmbiguousColumnOutIsExact() {
    Tables tables = new Tables(folder).write("t.csv", "n,day\n1,03/04/2024\n");
    ObjectSchema schema = tables.describe("t");

    Scan scan = Tables.plan(tables.source(), schema, schema.fields().subList(0, 2));

    assertThat(scan.read(Scan.START, Tables.call()).caveats()).isEmpty();
  }

  @Test
  void oneColumnSettlesItsNeighbours() {
    Result table = new Tables(folder).csv("from;to;net;tax\n03/04/2024;25/04/2024;1.234;0,5\n");

    assertThat(table.lines()).containsExactly("2024-04-03|2024-04-25|1234|0.5");
    assertThat(table.caveats()).isEmpty();
  }

  @Test
  void theSeparatorHintsAtTheDecimalMark() {
    Result commas = new Tables(folder).csv("a,v\nx,\"1,234\"\n");
    Result semicolons = new Tables(folder).csv("a;v\nx;1.234\n");

    assertThat(commas.field("v").note()).contains("'1,234' was read as 1234");
    assertThat(commas.caveats()).isEmpty();
    assertThat(semicolons.caveats()).singleElement().asString().contains("decimal_mark");
  }

  @Test
  void dayNumbersAreLeftAsTheyAreWithAWayToReadThem() {
    Result table = new Tables(folder).csv("date\n45356\n");

    assertThat(table.lines()).containsExactly("45356");
    assertThat(table.field("date").note()).contains("DATE '1899-12-30' + floor(date)::INT");
  }

  @Test
  void aColumnThatRepeatsAFewValuesNamesThem() {
    assertThat(column("ok~no, not~".repeat(3) + "ok").field("v").options())
        .containsExactly("no, not", "ok");
    assertThat(column("a~b~c").field("v").options()).isEmpty();
  }

  @Test
  void aColumnsNameTellsDatesAndVersionsFromNumbers() {
    assertThat(
            new Tables(folder).csv("order_date,order_no,version\n20240305,20240305,1.10\n").lines())
        .containsExactly("2024-03-05|20240305|1.10");
  }
}
