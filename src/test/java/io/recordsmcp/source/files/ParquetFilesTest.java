package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParquetFilesTest {
  @TempDir Path folder;

  private Result parquet(String name, String select) throws SQLException {
    try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = database.createStatement()) {
      statement.execute(
          "COPY (%s) TO %s (FORMAT parquet)"
              .formatted(select, SqlText.literal(folder + "/" + name + ".parquet")));
    }
    return new Tables(folder).read(name);
  }

  @Test
  void keepsEveryTypeExact() throws SQLException {
    Result table =
        parquet(
            "t",
            """
            SELECT 1792837465019283746 id, 18446744073709551615::UBIGINT big, 0.1::FLOAT f, 'nan'::DOUBLE d,
              12345678901234567890.12::DECIMAL(30,2) money, true ok, '' s, NULL::INT n, DATE '2024-03-05' "on day",
              TIMESTAMP '2024-03-05 08:30:00' wall, TIMESTAMPTZ '2024-03-05 08:30:00.5+02' instant, TIME '08:30' t
            """);

    assertThat(table.lines())
        .containsExactly(
            "1792837465019283746|18446744073709551615|0.1|NaN|12345678901234567890.12|true||null"
                + "|2024-03-05|2024-03-05T00:30:00Z|2024-03-05T06:30:00.500Z|08:30:00");
    assertThat(table.fields()).contains("id BIGINT", "money DECIMAL(38,2)", "wall TIMESTAMPTZ");
  }

  @Test
  void nestedValuesKeepTheirShape() throws SQLException {
    Result table =
        parquet(
            "t",
            """
            SELECT [{'a, "b" (': 12345678901234567890.12, 'days': [DATE '2024-03-05', NULL]}, NULL] items,
              MAP {'k': 1} tags, {'m': MAP {'k': 2}} inner_map
            """);

    assertThat(table.fields())
        .containsExactly(
            "items STRUCT(\"a, \"\"b\"\" (\" DECIMAL(38,2), days DATE[])[]",
            "tags JSON",
            "inner_map STRUCT(m JSON)");
    assertThat(table.lines())
        .containsExactly(
            "[{a, \"b\" (=12345678901234567890.12, days=[2024-03-05, null]},"
                + " null]|{\"k\":1}|{m={\"k\":2}}");
  }

  @Test
  void aValueWithoutAPlaceKeepsItsRowAndIsReported() throws SQLException {
    Result table = parquet("t", "SELECT 1 n, 'infinity'::DATE AS until");

    assertThat(table.lines()).containsExactly("1|null");
    assertThat(table.caveats()).singleElement().asString().contains("t.until");
  }

  @Test
  void aFileWithoutRowsIsAnEmptyTable() throws SQLException {
    Result table = parquet("t", "SELECT 1 n, 'x' s WHERE false");

    assertThat(table.fields()).containsExactly("n BIGINT", "s VARCHAR");
    assertThat(table.rows()).isEmpty();
  }

  @Test
  void aNameIsNeverAPattern() throws SQLException {
    parquet("a1", "SELECT 1 n");

    assertThat(parquet("a[1]", "SELECT 2 n").lines()).containsExactly("2");
    assertThat(parquet("a*", "SELECT 3 n").lines()).containsExactly("3");
    assertThat(parquet("it's?", "SELECT 4 n").lines()).containsExactly("4");
  }

  @Test
  void aLargeFileComesInOrder() throws SQLException {
    assertThat(parquet("t", "SELECT * FROM range(150000)").column("range"))
        .isEqualTo(LongStream.range(0, 150_000).boxed().toList());
  }

  @Test
  void readsIntegersWhoseBytesAreSplit() throws SQLException, IOException {
    // DuckDB splits only floats. These have the bits of integers, and their type is then changed.
    try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = database.createStatement()) {
      statement.execute(
          "COPY (SELECT ((range - 50) * 99991)::INT::BIT::FLOAT a FROM range(1000)) TO %s (PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0)"
              .formatted(SqlText.literal(folder + "/t.parquet")));
    }
    String floats = Files.readString(folder.resolve("t.parquet"), ISO_8859_1);
    String integers =
        floats
            .replace("\25\10\45\2\30\1a", "\25\2\45\2\30\1a")
            .replace("\34\25\10\31\25\22", "\34\25\2\31\25\22");

    assertThat(integers).contains("\34\25\2\31\25\22");
    assertThat(
            new Tables(folder)
                .write("t.parquet", integers.getBytes(ISO_8859_1))
                .read("t")
                .column("a"))
        .isEqualTo(LongStream.range(-50, 950).map(number -> number * 99_991).boxed().toList());
  }

  @Test
  void aDamagedFileIsRefusedWithoutTheServersPath() {
    assertThatThrownBy(
            () -> new Tables(folder).write("t.parquet", "PAR1 and no more").describe("t"))
        .hasMessageStartingWith("t.parquet cannot be read: it is damaged")
        .hasMessageNotContaining(folder.toString());
  }
}
