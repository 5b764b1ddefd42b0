package io.recordsmcp.engine.stored;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.store.Lock;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files are converted once, and whatever happens to a conversion, the answer is the file's. */
final class ConversionTest {
  private static final String TOTAL = "SELECT count(*), sum(n) FROM ";

  @TempDir Path folder;
  private final Path store = TestStores.newPath();

  @Test
  void aConversionHoldsExactlyWhatTheReaderGives() throws IOException {
    Files.writeString(
        folder.resolve("t.jsonl"),
        """
        {"text":"","n":-9223372036854775807,"d":12345678901234567890.0123456789,"f":1e300,"day":"0001-01-01","at":"1969-12-31T23:59:59.999999Z","any":{"a":1.10,"b":"\\"x\\""},"list":["a,b",null,""],"o":{"it's":0.10,"at":"2024-03-10T10:30:00Z","any":[1,"x"]}}
        {"text":"a\\r\\n\\"b\\",\\u0000\\\\ 😀 ","n":null,"d":-0.5,"f":-1.5,"day":"9999-12-31","any":"NULL","list":[],"o":{"any":"text"}}
        {"text":null,"any":[12345678901234567890123456789012345678901.5],"filename":"x","file_row_number":7}
        """);
    try (TestServer converting = server("");
        TestServer streaming = server(unwritable(), "")) {
      assertThat(converting.json("query", "sql", "FROM t"))
          .isEqualTo(streaming.json("query", "sql", "FROM t"));
      assertThat(parquetFiles()).hasSize(1);
      for (String term : List.of("\"b\"", "\\", "0.0123", "1.0E300", "9999-12", "A,B", "1.10")) {
        assertThat(converting.json("search", "query", term))
            .as(term)
            .isEqualTo(streaming.json("search", "query", term));
      }
    }
  }

  @Test
  void bothWaysOfConvertingGiveTheSameAnswers() throws IOException {
    String plain = "name,n,day\na,4,2024-03-05\n b ,N/A,2024-03-06\nc,9,\n";
    // DuckDB reads the first itself, fails at the second, and is not offered the others.
    List<String> files =
        List.of(plain, plain + "d,2\n", plain + "Subtotal,13,\ne,1,\n", plain + "f,$5,3/4/2024\n");
    for (int index = 0; index < files.size(); index++) {
      Files.writeString(folder.resolve("t" + index + ".csv"), files.get(index));
    }
    try (TestServer converting = server("");
        TestServer streaming = server(unwritable(), "")) {
      for (int index = 0; index < files.size(); index++) {
        String sql = "SELECT _id, _row, name, n, n_as_written, day FROM t" + index;
        assertThat(converting.json("query", "sql", sql))
            .isEqualTo(streaming.json("query", "sql", sql));
      }
      assertThat(parquetFiles()).hasSameSizeAs(files);
    }
  }

  @Test
  void anotherProcessReadsTheConversionUntilTheFileOrItsSettingsChange() throws IOException {
    Files.writeString(folder.resolve("t.csv"), "n,day\n1,03/04/2024\n");
    String month = "SELECT month(day) FROM t";
    try (TestServer first = server(", date_order: dmy");
        TestServer second = server(", date_order: dmy");
        TestServer american = server(", date_order: mdy")) {
      assertThat(first.rows(month)).containsExactly("4");
      List<Path> converted = parquetFiles();
      assertThat(second.rows(month)).containsExactly("4");
      assertThat(parquetFiles()).isEqualTo(converted);

      Files.writeString(folder.resolve("t.csv"), "n,day\n1,03/05/2024\n");
      assertThat(second.rows(month)).containsExactly("5");
      assertThat(parquetFiles()).hasSize(1).isNotEqualTo(converted);
      assertThat(american.rows(month)).containsExactly("3");
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(store)))
        .isEqualTo("rwx------");
  }

  @Test
  void theDefaultLimitOnRowsDoesNotApplyToAConvertedFile() throws IOException {
    numbers("t", 200_001);
    try (TestServer converting = server("");
        TestServer streaming = server(unwritable(), "")) {
      assertThat(converting.rows(TOTAL + "t")).containsExactly("200001|20000300001");
      assertThat(converting.text("query", "sql", "SELECT n FROM t WHERE n % 2 = 0"))
          .startsWith("Rows 1-50 of 100,000.");
      assertThat(converting.text("search", "query", "200001")).startsWith("Complete: 1 hit.");
      assertThat(streaming.error("query", "sql", TOTAL + "t"))
          .contains("200,000", "cannot be written")
          .doesNotContain(folder.toString());
    }
  }

  @Test
  void pagesOfAFileWithItsOwnIdsFitTogether() throws IOException {
    List<String> lines =
        IntStream.range(0, 120)
            .mapToObj(row -> (120 - row) / 7 + "," + row + "," + row % 2)
            .toList();
    Files.writeString(folder.resolve("t.csv"), "_id,n,odd\n" + String.join("\n", lines));
    List<String> all = IntStream.range(0, 120).mapToObj(String::valueOf).toList();
    try (TestServer server = server("")) {
      assertThat(server.rows("SELECT n FROM t")).isEqualTo(all);
      assertThat(server.rows("SELECT n FROM t ORDER BY odd"))
          .containsExactlyInAnyOrderElementsOf(all);
    }
  }

  @Test
  void aDamagedOrMissingFileOfTheStoreIsMadeAgain() throws IOException {
    numbers("t", 500);
    Random random = new Random(Seeds.of(1));
    for (int round = 0; round < 9; round++) {
      try (TestServer server = server("")) {
        assertThat(server.rows(TOTAL + "t")).containsExactly("500|125250");
      }
      Path victim =
          TestStores.files(
                  store, List.of(".parquet", "manifest.json", "outline.json").get(round % 3))
              .get(0);
      byte[] bytes = Files.readAllBytes(victim);
      bytes[random.nextInt(bytes.length)] ^= 1;
      Files.delete(victim);
      if (round < 6) {
        Files.write(victim, round < 3 ? bytes : Arrays.copyOf(bytes, bytes.length / 2));
      }
    }
    try (TestServer server = server("")) {
      assertThat(server.rows(TOTAL + "t")).containsExactly("500|125250");
    }
  }

  @Test
  void theLeastRecentlyUsedConversionGivesWayAndOneThatCannotFitIsReadFromItsFile()
      throws IOException {
    for (String name : List.of("a", "b", "c")) {
      noise(name, 200);
    }
    noise("large", 600);
    try (TestServer server =
        new TestServer(
            "sources: {local: {type: files, path: '%s'}}\nstore: {path: '%s', megabytes: 1}"
                .formatted(folder, store))) {
      server.rows(TOTAL + "a");
      Path a = parquetFiles().get(0);
      server.rows(TOTAL + "b");
      server.clock().advance(Duration.ofSeconds(1));
      server.rows(TOTAL + "a");
      server.rows(TOTAL + "c");
      List<Path> kept = parquetFiles();
      assertThat(kept).hasSize(2).contains(a);

      assertThat(server.rows(TOTAL + "large")).containsExactly("600|180300");
      assertThat(parquetFiles()).isEqualTo(kept);
    }
  }

  @Test
  void aConversionThatOutlastsACallGoesOn() throws IOException {
    numbers("t", 300);
    try (TestServer server = server("")) {
      server.text("get-schema", "object", "t");
      Lock otherProcess = server.store().convertedFiles().get(0).tryLock("convert").orElseThrow();
      Call hasty = new Call(server.clock(), Duration.ofMillis(500), Progress.UNHEARD);
      assertThat(
              server
                  .service()
                  .callTool("query", TestServer.object("sql", TOTAL + "t"), Caller.LOCAL, hasty)
                  .text())
          .contains("local.t is being converted", "0 of 300 rows");
      otherProcess.close();
      assertThat(server.rows(TOTAL + "t")).containsExactly("300|45150");
    }
  }

  @Test
  void noStatementReachesAFileOfTheStore() throws IOException {
    numbers("t", 3);
    Path inside = folder.resolve("a store [1]");
    try (TestServer server = server(inside, "")) {
      server.rows(TOTAL + "t");
      String path = TestStores.files(inside, ".parquet").get(0).toString().replace("[", "[[]");
      assertThat(TestServer.column(server.pages("get-schema"), "object"))
          .containsExactly("local.t");
      for (String sql :
          List.of(
              "FROM '%s'",
              "FROM \"%s\"",
              "FROM read_parquet('%s')",
              "FROM main.\"%s\"",
              "FROM parquet_metadata('%s')",
              "FROM glob('%s')",
              "SELECT (FROM '%s' SELECT max(n))",
              "WITH \"%1$s\" AS (FROM \"%1$s\") FROM \"%1$s\"",
              "FROM (WITH \"%1$s\" AS (SELECT 1) SELECT 1), \"%1$s\"",
              "WITH a AS (FROM \"%1$s\"), \"%1$s\" AS (SELECT 1) FROM a",
              "(WITH \"%1$s\" AS (SELECT 1, 1) FROM \"%1$s\") UNION FROM \"%1$s\"",
              "FROM t JOIN '%s' USING (n)",
              "UNPIVOT '%s' ON n",
              "FROM query_table('%s')",
              "COPY t TO '%s'")) {
        assertThat(server.error("query", "sql", sql.formatted(path)))
            .as(sql)
            .containsAnyOf("Unknown", "not allowed", "only reads");
      }
      for (String column : List.of("filename", "file_row_number", "records_mcp_row", "n::DATE")) {
        assertThat(server.error("query", "sql", "SELECT " + column + " FROM t"))
            .doesNotContain("a store", "parquet");
      }
    }
  }

  private TestServer server(String settings) {
    return server(store, settings);
  }

  private TestServer server(Path storePath, String settings) {
    return new TestServer(
        "sources: {local: {type: files, path: '%s'%s}}\nstore: {path: '%s'}"
            .formatted(folder, settings, storePath));
  }

  /** Even root can make no folder under a file. */
  private static Path unwritable() throws IOException {
    Files.createDirectories(TestStores.PARENT);
    return Files.createFile(TestStores.newPath()).resolve("store");
  }

  private List<Path> parquetFiles() throws IOException {
    return TestStores.files(store, ".parquet");
  }

  private void numbers(String name, int count) throws IOException {
    Files.writeString(
        folder.resolve(name + ".csv"),
        IntStream.rangeClosed(1, count)
            .mapToObj(String::valueOf)
            .collect(joining("\n", "n\n", "\n")));
  }

  /** Each row takes 2 KB, however it is compressed. */
  private void noise(String name, int count) throws IOException {
    Random random = new Random(1);
    Files.writeString(
        folder.resolve(name + ".csv"),
        IntStream.rangeClosed(1, count)
            .mapToObj(n -> n + ",x" + new BigInteger(10_300, random).toString(36))
            .collect(joining("\n", "n,text\n", "\n")));
  }
}
