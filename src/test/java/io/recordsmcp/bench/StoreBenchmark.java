package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.Tpch;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Measures converted files beside plain DuckDB, and the requests that a copy takes. bin/benchmark
 * starts it; docs/performance.md explains it.
 */
final class StoreBenchmark {
  private static final int RECORDS = Integer.getInteger("records", 100_000);
  private static final int RUNS = Integer.getInteger("runs", 3);

  @TempDir Path folder;
  private final Set<Path> compared = new HashSet<>();

  /** The seconds that TPC-H's statements took on an empty store, and then again. */
  private record Timings(double first, double again, long peakMegabytes) {}

  @Test
  void tpch() throws Exception {
    Path small = Files.createDirectory(folder.resolve("0.1"));
    Tpch.writeCsv(small, 0.1);
    List<Double> plain = new ArrayList<>();
    List<Timings> ours = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      Map<Integer, List<List<String>>> answers = new HashMap<>();
      plain.add(plainDuckDb(small, answers));
      ours.add(ours(small, answers));
    }
    double peer = median(plain.stream());
    double first = median(ours.stream().map(Timings::first));
    double again = median(ours.stream().map(Timings::again));
    report(
        "TPC-H 0.1, conversion included: %.1f s, plain DuckDB %.1f s, %.2f×"
            .formatted(first, peer, first / peer),
        first / peer <= 0.8);
    report("TPC-H 0.1 again: %.2f s, %.2f×".formatted(again, again / peer), again / peer <= 0.2);
    if (Boolean.getBoolean("small")) {
      return;
    }

    Path large = Files.createDirectory(folder.resolve("1"));
    Tpch.writeCsv(large, 1);
    Map<Integer, List<List<String>>> answers = new HashMap<>();
    double largePeer = plainDuckDb(large, answers);
    Timings grown = ours(large, answers);
    report(
        "TPC-H 1, conversion included: %.1f s, plain DuckDB %.1f s; %.1f× the time at 0.1"
            .formatted(grown.first(), largePeer, grown.first() / first),
        grown.first() <= 10 * first);
    report(
        "TPC-H 1 again: %.1f s; %.1f× the time at 0.1"
            .formatted(grown.again(), grown.again() / again),
        grown.again() <= 10 * again);
    report(
        "TPC-H 1, peak resident memory: %d MB".formatted(grown.peakMegabytes()),
        grown.peakMegabytes() < 1_200);
  }

  @Test
  void firstSchema() throws IOException {
    Path few = linkedFiles(13, 68);
    ObjectNode source = TestServer.object("object", "local");
    String join = "partc.partb_id = partb.partb_id";
    List<Double> bare = new ArrayList<>();
    List<Double> listed = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      bare.add(firstAnswer(few, "query", TestServer.object("sql", "SELECT 1"), "Complete"));
      listed.add(firstAnswer(few, "get-schema", source, join));
    }
    double ratio = median(listed.stream()) / median(bare.stream());
    report(
        "First get-schema of 13 small files: %.2f s, first SELECT 1 %.2f s, %.2f×"
            .formatted(median(listed.stream()), median(bare.stream()), ratio),
        ratio <= 2);
    double larger = firstAnswer(linkedFiles(15, 5_000), "get-schema", source, join);
    report("First get-schema of 15 files, 3 MB: %.1f s".formatted(larger), larger < 45);
  }

  /**
   * The rate is lifted, since only requests are counted. The row cache is off, so that each
   * question checks the copy.
   */
  @Test
  void copy() throws Exception {
    Site site = Plant.of(RECORDS, 0);
    String sql = "SELECT count(*) AS n, sum(_id) AS ids FROM site.records";
    try (FakeCaoliao vendor = new FakeCaoliao(site);
        StdioPeer ours =
            start(
                "sources: {site: %s}\nlimits: {call_seconds: 3600}\n%s"
                    .formatted(vendor.settings(), NO_ROW_CACHE))) {
      Callable<Integer> requests =
          () -> {
            assertThat(ours.call("query", TestServer.object("sql", sql, "copy", true)))
                .contains("From a copy")
                .endsWith(
                    "- n: %d\n- ids: %d"
                        .formatted(
                            site.entries().size(),
                            site.entries().stream().mapToLong(Site.Entry::id).sum()));
            return vendor.takeRequests().size();
          };
      int first = requests.call();
      double fewest = Math.ceil(RECORDS / 50.0);
      report(
          "First copy of %,d Caoliao records: %,d requests, %.2f× the fewest"
              .formatted(RECORDS, first, first / fewest),
          first <= 1.15 * fewest);
      int later = requests.call();
      report("A later total: %d requests".formatted(later), later <= 5);
      site.entries().remove(RECORDS / 3);
      int afterDeletion = requests.call();
      report(
          "A total after one deletion: %d requests".formatted(afterDeletion), afterDeletion <= 40);
    }
  }

  /** With its default settings. It notes the rows of each statement. */
  private static double plainDuckDb(Path data, Map<Integer, List<List<String>>> answers)
      throws SQLException {
    try (java.sql.Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        java.sql.Statement statement = duckDb.createStatement()) {
      long start = System.nanoTime();
      for (String table : Tpch.TABLES) {
        statement.execute(
            "CREATE VIEW %s AS FROM '%s'".formatted(table, data.resolve(table + ".csv")));
      }
      for (int number : Tpch.NUMBERS) {
        try (ResultSet rows = statement.executeQuery(Tpch.statement(number))) {
          List<List<String>> values = new ArrayList<>();
          while (rows.next()) {
            List<String> row = new ArrayList<>();
            for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
              row.add(String.valueOf(rows.getString(column)));
            }
            values.add(row);
          }
          answers.put(number, values);
        }
      }
      return (System.nanoTime() - start) / 1e9;
    }
  }

  private Timings ours(Path data, Map<Integer, List<List<String>>> answers) throws IOException {
    // Reading every page of every answer takes more calls than a minute usually allows.
    String yaml = "sources: {local: {type: files, path: '%s'}}\nlimits: {calls_per_minute: 10000}";
    try (StdioPeer ours = start(yaml.formatted(data))) {
      ours.call("query", TestServer.object("sql", "SELECT 1"));
      Timings timings =
          new Timings(askAll(ours, answers), askAll(ours, answers), ours.peakMegabytes());
      if (compared.add(data)) {
        for (int number : Tpch.NUMBERS) {
          assertSame(number, allRows(ours, number), answers.get(number));
        }
        System.out.println("TPC-H " + data.getFileName() + ": every value equals plain DuckDB's");
      }
      return timings;
    }
  }

  private static double askAll(StdioPeer ours, Map<Integer, List<List<String>>> answers)
      throws IOException {
    long start = System.nanoTime();
    for (int number : Tpch.NUMBERS) {
      JsonNode answer =
          Json.tryParse(
              ours.callUntilDone(
                  "query", TestServer.object("sql", Tpch.statement(number), "format", "json")));
      assertThat(answer.path("total").asInt())
          .as("rows of statement " + number)
          .isEqualTo(answers.get(number).size());
    }
    return (System.nanoTime() - start) / 1e9;
  }

  private static List<List<String>> allRows(StdioPeer ours, int number) throws IOException {
    String statement = Tpch.statement(number).replaceFirst(";\\s*$", "");
    // A statement with a limit gets longer pages.
    String sql =
        statement.matches("(?is).*\\blimit\\b.*") ? statement : statement + "\nLIMIT 1000000";
    ObjectNode arguments = TestServer.object("sql", sql, "format", "json");
    List<List<String>> rows = new ArrayList<>();
    JsonNode page;
    do {
      page = Json.tryParse(ours.callUntilDone("query", arguments));
      Reference.rowsOf(page).forEach(row -> rows.add(List.of(row.split("\\|", -1))));
      arguments.set("cursor", page.path("cursor"));
    } while (page.hasNonNull("cursor"));
    assertThat(page.path("status").asString()).as("statement " + number).isEqualTo("complete");
    return rows;
  }

  /** Plain DuckDB reads the amounts as doubles, so ties among them may come in another order. */
  private static void assertSame(int number, List<List<String>> ours, List<List<String>> plain) {
    assertThat(ours).as("statement " + number).hasSameSizeAs(plain);
    Comparator<List<String>> byFirst = Comparator.comparing(row -> row.get(0));
    List<String> values = ours.stream().sorted(byFirst).flatMap(List::stream).toList();
    List<String> expected = plain.stream().sorted(byFirst).flatMap(List::stream).toList();
    assertThat(values).as("statement " + number).hasSameSizeAs(expected);
    for (int index = 0; index < values.size(); index++) {
      if (expected.get(index).matches("-?\\d+\\.\\d+(E-?\\d+)?")) {
        assertThat(Double.parseDouble(values.get(index)))
            .as("statement " + number)
            .isCloseTo(Double.parseDouble(expected.get(index)), withinPercentage(1e-7));
      } else {
        assertThat(values.get(index).strip())
            .as("statement " + number)
            .isEqualTo(expected.get(index).strip());
      }
    }
  }

  /** The seconds from the start to the first answer, which must hold this text. */
  private double firstAnswer(Path data, String tool, ObjectNode arguments, String expected)
      throws IOException {
    long start = System.nanoTime();
    try (StdioPeer ours = start("sources: {local: {type: files, path: '%s'}}".formatted(data))) {
      assertThat(ours.call(tool, arguments)).contains(expected).doesNotContain("took too long");
      return (System.nanoTime() - start) / 1e9;
    }
  }

  /** Invented tables, each of which refers to the one before it. */
  private Path linkedFiles(int count, int rows) throws IOException {
    Path data = Files.createDirectory(folder.resolve("linked" + count));
    Random random = new Random(1);
    for (char table = 'a'; table < 'a' + count; table++) {
      StringBuilder text =
          new StringBuilder(
              "part%c_id,part%c_id,code,day,amount\n"
                  .formatted(table, (char) (table == 'a' ? 'z' : table - 1)));
      for (int row = 1; row <= rows; row++) {
        text.append(
            "%d,%d,%c-%05d-lot,%s,%d.%02d\n"
                .formatted(
                    row,
                    1 + random.nextInt(rows),
                    table,
                    row,
                    LocalDate.of(2024, 1, 1).plusDays(random.nextInt(300)),
                    random.nextInt(9_000),
                    random.nextInt(100)));
      }
      Files.writeString(data.resolve("part" + table + ".csv"), text);
    }
    return data;
  }

  private StdioPeer start(String yaml) throws IOException {
    String store = "\nstore: {path: '%s'}".formatted(Files.createTempDirectory(folder, "store"));
    return new StdioPeer(
        List.of(
            "bin/records-mcp",
            "--config",
            Files.writeString(folder.resolve("config.yaml"), yaml + store).toString()));
  }

  private static double median(Stream<Double> values) {
    return values.sorted().toList().get(RUNS / 2);
  }

  private static void report(String line, boolean met) {
    System.out.println(line + (met ? " (met)" : " (MISSED)"));
  }
}
