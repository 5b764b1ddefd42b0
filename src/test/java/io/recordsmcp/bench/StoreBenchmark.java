package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/**
 * Measures converted files beside plain DuckDB, and the requests that a copy takes. bin/benchmark
 * starts it; docs/performance.md explains it.
 */
final class StoreBenchmark {
  private static final int RECORDS = Integer.getInteger("records", 100_000);
  private static final int RUNS = Integer.getInteger("runs", 3);

  @TempDir Path folder;

  /** The seconds that TPC-H's statements took on an empty store, and then again. */
  private record Timings(double first, double again, long peakMegabytes) {}

  @Test
  void tpch() throws Exception {
    Path small = Files.createDirectory(folder.resolve("0.1"));
    Tpch.writeCsv(small, 0.1);
    List<Double> plain = new ArrayList<>();
    List<Timings> ours = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      Map<Integer, List<String>> answers = new HashMap<>();
      plain.add(plainDuckDb(small, answers));
      ours.add(ours(small, answers));
    }
    double peer = median(plain.stream());
    double first = median(ours.stream().map(Timings::first));
    double again = median(ours.stream().map(Timings::again));
    report(
        "TPC-H 0.1, conversion included: %.1f s, plain DuckDB %.1f s, %.2f×"
            .formatted(first, peer, first / peer),
        first / peer <= 1);
    report("TPC-H 0.1 again: %.2f s, %.2f×".formatted(again, again / peer), again / peer <= 0.2);
    if (Boolean.getBoolean("small")) {
      return;
    }

    Path large = Files.createDirectory(folder.resolve("1"));
    Tpch.writeCsv(large, 1);
    Map<Integer, List<String>> answers = new HashMap<>();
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

  /** With its default settings. It notes the first value of each row, by statement. */
  private static double plainDuckDb(Path data, Map<Integer, List<String>> answers)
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
          List<String> values = new ArrayList<>();
          while (rows.next()) {
            values.add(rows.getString(1));
          }
          answers.put(number, values);
        }
      }
      return (System.nanoTime() - start) / 1e9;
    }
  }

  private Timings ours(Path data, Map<Integer, List<String>> answers) throws IOException {
    try (StdioPeer ours = start("sources: {local: {type: files, path: '%s'}}".formatted(data))) {
      ours.call("query", TestServer.object("sql", "SELECT 1"));
      return new Timings(askAll(ours, answers), askAll(ours, answers), ours.peakMegabytes());
    }
  }

  private static double askAll(StdioPeer ours, Map<Integer, List<String>> answers)
      throws IOException {
    long start = System.nanoTime();
    for (int number : Tpch.NUMBERS) {
      JsonNode answer =
          Json.tryParse(
              ours.callUntilDone(
                  "query", TestServer.object("sql", Tpch.statement(number), "format", "json")));
      List<String> expected = answers.get(number);
      assertThat(answer.path("total").asInt())
          .as("rows of statement " + number)
          .isEqualTo(expected.size());
      assertThat(expected)
          .as("statement " + number)
          .satisfiesAnyOf(
              values -> assertThat(values).isEmpty(),
              values ->
                  assertThat(rounded(Reference.rowsOf(answer).get(0).replaceFirst("\\|.*", "")))
                      .isEqualTo(rounded(values.get(0))));
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** Plain DuckDB reads the amounts as doubles. */
  private static String rounded(String value) {
    return value.matches("-?[\\d.]+(E\\d+)?") ? "%.7g".formatted(Double.valueOf(value)) : value;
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
