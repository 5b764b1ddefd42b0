package io.recordsmcp.source.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.engine.stored.StagedRows;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whenever DuckDB's own reading of a file is accepted, it gives just the rows that a scan does. */
class BulkReadingTest {
  private static final int FILES = Integer.getInteger("files", 200);
  private static final List<String> ZONES =
      List.of("Asia/Shanghai", "Europe/Berlin", "America/St_Johns", "UTC");
  private static final List<List<String>> COLUMNS =
      Stream.of(
              "0~7~-12~9223372036854775807~31.00",
              "1.50~-0.25~12~1204.125~-0.0",
              "1,50~-0,25~12~1204,12",
              "0.1234567890123456~-0.0~6.02e23~1E-7",
              "12345678901234567890.25~3",
              "2024-03-05~1999-12-31~0001-01-01~2024-03-05 00:00:00",
              "2024-03-31 02:30:00~2024-10-27T02:30~1988-09-11 01:30:00.25~1890-01-01~2090-07-01"
                  + " 12:00",
              "2024-03-05T08:30:00Z~2024-03-05 08:30:00.123456+05:30~2024-03-05 08:30:00-03",
              "true~FALSE~True",
              "oak~ ash ~elm, old ~ a;b~say \"hi\"~two\nlines~螺栓 😀~back\\slash~NULL~#1")
          .map(cells -> List.of(cells.split("~", -1)))
          .toList();
  private static final List<String> ODD_CELLS =
      List.of(
          "",
          " ",
          "\"\"",
          "\" \"",
          "\" x\"",
          " \"x\"",
          "\"x\" ",
          "5\" nail",
          "a\"\"b",
          "\tx",
          "x\u00a0",
          "\u00a0",
          "\u3000x",
          "=\"007\"",
          "\"a\r\nb\"",
          "\"a\rb\"",
          "a\u0000b",
          "\ufeffx",
          "N/A",
          "-",
          "#DIV/0!",
          "NULL",
          "\\N",
          "NaN",
          "007",
          "+5",
          "1e3",
          "1_000",
          "0x1F",
          " 12 ",
          "\" 12\"",
          "`12",
          "$3",
          "1.",
          ".5",
          "50-",
          "１２",
          "2024-02-30",
          "2024/3/5",
          "2024-03-05 24:00:00",
          "2200-07-01 12:00",
          "infinity",
          "t",
          "\" true\"",
          "\u001a");
  private static final List<String> ODD_LINES =
      List.of("", " ", ",,", "# a comment", "Subtotal,7", "c0,c1,c2", "1,2,3,4,5,6,7", "\r");

  @TempDir Path folder;

  @Test
  void aDelimitedFileWithAnOddCellOrLineAnywhere() throws IOException, SQLException {
    int accepted = 0;
    try (Connection duckDb = duckDb()) {
      for (int seed = 0; seed < FILES; seed++) {
        Random random = new Random(Seeds.of(seed));
        String text = delimited(random);
        Files.writeString(folder.resolve("t.csv"), text);
        accepted += compare(duckDb, pick(ZONES, random), text) ? 1 : 0;
      }
    }
    assertThat(accepted).isGreaterThan(FILES / 3);
  }

  @Test
  void aPackedFileAndAParquetFileOfEveryType() throws IOException, SQLException {
    try (Connection duckDb = duckDb();
        java.sql.Statement statement = duckDb.createStatement()) {
      Path packed =
          Files.write(
              folder.resolve("t.csv.gz"),
              Spreadsheet.of("Stock;_id,n;k1,4;k2,-").bytes(Spreadsheet.Format.GZIP));
      assertThat(compare(duckDb, "UTC", "gzip")).isTrue();
      Files.delete(packed);
      statement.execute(
          """
          COPY (SELECT 18446744073709551615::UBIGINT big, 0.1::FLOAT f, 'nan'::DOUBLE d, 1.25 money, true ok, '' n,
            DATE '9999-12-31' AS "on day", TIMESTAMP '2024-10-27 02:30:00' wall, '1969-12-31 23:59:59.9999999'::TIMESTAMP_NS fine,
            TIMESTAMPTZ '2024-03-05 08:30:00.5+02' instant, TIME '08:30' t, INTERVAL 3 DAY span, 'a\\x00'::BLOB bytes,
            [{'a, "b"': [0.1::FLOAT, NULL], 'at': TIMESTAMP '2024-03-31 02:30:00'}, NULL] items
            UNION ALL BY NAME SELECT NULL::UBIGINT big) TO '%s/t.parquet'
          """
              .formatted(folder));
      assertThat(compare(duckDb, "Europe/Berlin", "Parquet")).isTrue();
    }
  }

  /** Tells whether DuckDB's reading would be accepted. */
  private boolean compare(Connection duckDb, String zone, String file) throws SQLException {
    SourceType.Context context =
        new SourceType.Context(
            null,
            ZoneId.of(zone),
            Clock.systemUTC(),
            Tables.CONTEXT.store(),
            null,
            Tables.CONTEXT.files());
    Source source =
        new FilesSourceType()
            .create("local", ConfigurationFile.parse("path: .", Map.of(), folder), context);
    ObjectSchema schema;
    try {
      schema = Tables.describe(source, "t");
    } catch (RecordsException unreadable) {
      assertThat(unreadable).as(file).hasMessageNotContaining("fault");
      return false;
    }
    LocalTable local = source.localTable(schema).orElseThrow();
    LocalTable.Bulk bulk = local.bulk().apply(Tables.call()).orElse(null);
    if (bulk == null) {
      return false;
    }
    List<String> read;
    try {
      read = rows(duckDb, bulk.select(), schema.fields());
    } catch (SQLException refused) {
      assertThat(refused.getMessage()).as(file).containsAnyOf("CSV", "too late");
      return false;
    }
    if (read.size() != local.rows()) {
      return false;
    }
    Page page = Tables.plan(source, schema, schema.fields()).read(Scan.START, Tables.call());
    assertThat(page.caveats()).as(file).isEqualTo(local.doubts().apply(schema.fields()));
    assertThat(read).as(file).isEqualTo(staged(duckDb, folder, page.rows(), schema.fields()));
    return true;
  }

  /** As the other way of converting gives them. */
  static List<String> staged(Connection duckDb, Path folder, List<Row> rows, List<Field> fields)
      throws SQLException {
    Path file = folder.resolve(".staged");
    StagedRows staged;
    try (OutputStream out = Files.newOutputStream(file)) {
      staged = StagedRows.NONE.append(rows, fields, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rows(duckDb, staged.select(file, fields), fields);
  }

  static List<String> rows(Connection duckDb, String select, List<Field> fields)
      throws SQLException {
    String values =
        IntStream.range(0, fields.size())
            .mapToObj(
                index ->
                    "to_json(#%d::%s::VARCHAR)"
                        .formatted(index + 1, fields.get(index).type().sql()))
            .collect(joining(", "));
    List<String> rows = new ArrayList<>();
    try (java.sql.Statement statement = duckDb.createStatement();
        ResultSet results =
            statement.executeQuery(
                "SELECT [%s]::VARCHAR || #%d FROM (%s)"
                    .formatted(values, fields.size() + 1, select))) {
      while (results.next()) {
        rows.add(results.getString(1));
      }
    }
    return rows;
  }

  static Connection duckDb() throws SQLException {
    Connection connection = DriverManager.getConnection("jdbc:duckdb:");
    try (java.sql.Statement statement = connection.createStatement()) {
      statement.execute("SET TimeZone = 'UTC'; SET threads = 1");
    }
    return connection;
  }

  private static String delimited(Random random) {
    String separator = pick(List.of(",", ",", ";", "\t"), random);
    List<List<String>> columns =
        Stream.generate(() -> pick(COLUMNS, random)).limit(1 + random.nextInt(4)).toList();
    List<List<String>> rows = new ArrayList<>();
    for (int row = 2 + random.nextInt(12); row > 0; row--) {
      List<String> cells = new ArrayList<>();
      for (List<String> column : columns) {
        String cell = pick(column, random);
        boolean quoted =
            cell.contains(separator)
                || cell.contains("\"")
                || cell.contains("\n")
                || random.nextInt(30) == 0;
        cells.add(quoted ? SqlText.quoted(cell) : cell);
      }
      rows.add(cells);
    }
    for (int odd = random.nextInt(3); odd > 0; odd--) {
      pick(rows, random).set(random.nextInt(columns.size()), pick(ODD_CELLS, random));
    }
    rows.add(0, IntStream.range(0, columns.size()).mapToObj(column -> "c" + column).toList());
    List<String> lines =
        new ArrayList<>(rows.stream().map(row -> String.join(separator, row)).toList());
    if (random.nextInt(5) == 0) {
      lines.add(1 + random.nextInt(lines.size()), pick(ODD_LINES, random).replace(",", separator));
    }
    String end = pick(List.of("\n", "\n", "\r\n", "\r"), random);
    return pick(
            List.of(
                "",
                "",
                "\ufeff",
                "Stock list" + end + end,
                "\"Two" + end + "lines\"" + end,
                "sep=" + separator + end),
            random)
        + String.join(end, lines)
        + end.repeat(random.nextInt(3));
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
