package io.recordsmcp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.engine.copy.Ledger;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class ExportCommandTest {
  /** The second time is in the hour that Berlin's clocks show twice. */
  private static final String AWKWARD =
      """
      SELECT * FROM (VALUES
        (7000000000000000001, '00123', '空压机 "A", 二号', -12.5, 0.1::DOUBLE, true,
          DATE '2026-01-31', TIMESTAMPTZ '2026-03-01 16:30:05+00', 123456789012::HUGEINT),
        (7000000000000000002, '00456', 'two' || chr(10) || 'lines' || chr(1) || '_x0041_', 12345678901234567.89, 6.02e23, false,
          DATE '1899-01-01', TIMESTAMPTZ '2026-10-25 01:30:00+00', 9007199254740993),
        (7000000000000000003, '00789', NULL, NULL, NULL, NULL, NULL, TIMESTAMPTZ '2026-07-01 00:00:00.123456+00', NULL),
        (7000000000000000004, '01000', '<b>&amp;', 3, -2, true, DATE '2026-02-01', NULL, -4)
      ) t(id, code, 名称, amount, ratio, done, due, seen, total)
      """;

  @TempDir private Path home;
  private Path out;

  @BeforeEach
  void configure() throws IOException {
    out = Files.createDirectory(home.resolve("out"));
    Files.writeString(
        home.resolve("config.yaml"),
        "timezone: Europe/Berlin\nsources: {demo: {type: demo}, back: {type: files, path: out}}");
  }

  @Test
  void everyFormatReadsBackAsTheSameRows() throws IOException {
    for (String format : List.of("csv", "xlsx", "parquet", "jsonl")) {
      assertThat(export(AWKWARD, format + "_rows." + format))
          .isEqualTo(new Run(0, "Complete: 4 rows.\n", ""));
    }
    try (TestServer server =
        new TestServer(
            "timezone: Europe/Berlin\nsources: {back: {type: files, path: '%s'}}".formatted(out))) {
      for (String format : List.of("csv", "xlsx", "parquet", "jsonl")) {
        assertThat(
                server.text(
                    "query",
                    "sql",
                    "SELECT COLUMNS(c -> c <> '_id') FROM back.%s_rows".formatted(format)))
            .as(format)
            .isEqualTo(server.text("query", "sql", AWKWARD));
      }
    }
    String sheet = sheet("xlsx_rows.xlsx");
    assertThat(sheet)
        .contains("state=\"frozen\"", "<v>-12.5</v>", "<v>46053", "width=\"23.0\"")
        .containsPattern("<t[^>]*>7000000000000000001</t>")
        .containsPattern("<t[^>]*>00123</t>");
  }

  @Test
  void textNeverBecomesAFormula() throws IOException {
    String sql =
        "SELECT '=1+1' AS \"=a\", '+1' AS b, '-1' AS c, '@x' AS d, -1 AS e, '' AS f, NULL AS g";
    export(sql, "a.csv");
    assertThat(out.resolve("a.csv"))
        .content(UTF_8)
        .isEqualTo(
"""
\uFEFF"'=a","b","c","d","e","f","g"\r
"'=1+1","'+1","'-1","'@x",-1,"",\r
""");
    export(sql + ", (1, 'x') AS pair, ' x' AS padded", "a.xlsx");
    assertThat(sheet("a.xlsx"))
        .contains(">=1+1</t>", ">(1, x)<", ">_x0020_x<")
        .doesNotContain("<f>");
  }

  @Test
  void writesEveryRowInOrderWithABar() throws IOException {
    Run run =
        run(
            Map.of("TERM", "xterm"),
            "SELECT a * 400 + b AS n FROM range(300) x(a), range(400) y(b) ORDER BY n DESC",
            "a.jsonl");
    assertThat(run.out()).isEqualTo("Complete: 120,000 rows.\n");
    assertThat(run.err()).contains("Writing [####################----] 100,000 of 120,000");
    assertThat(Files.readAllLines(out.resolve("a.jsonl")))
        .isEqualTo(
            IntStream.range(0, 120_000).mapToObj(n -> "{\"n\":" + (119_999 - n) + "}").toList());
  }

  @Test
  void aVendorsRecordsAreAllWrittenOrNone() throws IOException {
    try (Ledger ledger = new Ledger(300)) {
      Files.writeString(
          home.resolve("config.yaml"),
          ledger.configuration(home.resolve("store"), "", "limits: {scan_rows: 100}"));
      assertThat(export("SELECT _id FROM site.D8 LIMIT 70", "some.jsonl").out())
          .startsWith("Complete: 70 rows.");
      assertThat(export("SELECT _id FROM site.D8 WHERE hash(_id) % 5 = 0 LIMIT 70", "a.csv").err())
          .contains("scan_rows");
      assertThat(export("SELECT _id FROM site.D8", "a.csv").err()).contains("--copy");
      assertThat(out.toFile().list()).containsExactly("some.jsonl");

      assertThat(export("SELECT _id FROM site.D8", "a.csv", "--copy").out())
          .startsWith("Complete: 300 rows. From a copy");
      assertThat(Files.readAllLines(out.resolve("a.csv"))).hasSize(301).doesNotHaveDuplicates();
    }
  }

  @Test
  void aDoubtIsInTheStatusLine() throws IOException {
    Files.writeString(out.resolve("days.csv"), "day,n\n03/04/2024,1\n05/06/2024,4\n");
    assertThat(export("FROM back.days", "a.csv").out())
        .startsWith("PARTIAL: 2 rows.")
        .contains("date_order");
  }

  @Test
  void aFileIsReplacedOnlyByForceAndOnlyByAWholeOne() throws IOException {
    Path file = Files.writeString(out.resolve("a.xlsx"), "mine");
    assertThat(export("SELECT 1", "a.xlsx").err()).contains("--force");
    Run tooLong =
        export("SELECT string_agg('x', '') AS notes FROM range(40000)", "a.xlsx", "--force");
    assertThat(tooLong.status()).isEqualTo(1);
    assertThat(tooLong.err())
        .contains("Row 1 has 40,000 characters in notes", ".csv, .parquet or .jsonl");
    assertThat(export("SELECT 1 FROM range(1024), range(1024)", "a.xlsx", "--force").err())
        .contains("1,048,576 rows");
    assertThat(file).hasContent("mine");
    assertThat(out.toFile().list()).containsExactly("a.xlsx");

    assertThat(export("SELECT count(*) FROM demo.equipment", "a.xlsx", "--force").status())
        .isZero();
    assertThat(sheet("a.xlsx")).contains("<v>16</v>");
  }

  @Test
  void aWrongFileIsRefusedWithItsCause() {
    assertThat(export("SELECT INTERVAL '-1 day' AS late", "a.parquet").err())
        .contains("Parquet cannot hold a negative INTERVAL");
    assertThat(export("SELECT 1", "a.txt").err()).contains(".csv, .xlsx, .parquet or .jsonl");
    assertThat(export("SELECT 1", "missing/a.csv").err()).contains("its folder does not exist");
    assertThat(export("SELECT 1", "a.csv", "--format", "json").status()).isEqualTo(2);
  }

  private String sheet(String file) throws IOException {
    try (ZipFile zip = new ZipFile(out.resolve(file).toFile())) {
      return new String(
          zip.getInputStream(zip.getEntry("xl/worksheets/sheet1.xml")).readAllBytes(), UTF_8);
    }
  }

  private Run export(String sql, String file, String... flags) {
    return run(Map.of(), sql, file, flags);
  }

  private Run run(Map<String, String> variables, String sql, String file, String... flags) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "query",
                sql,
                "--output",
                out.resolve(file).toString(),
                "--config",
                home.resolve("config.yaml").toString()));
    words.addAll(List.of(flags));
    return Run.of(home, variables, words.toArray(String[]::new));
  }
}
