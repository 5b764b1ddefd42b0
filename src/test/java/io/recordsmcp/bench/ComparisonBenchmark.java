package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static io.recordsmcp.testing.TestServer.object;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Measures this server beside Feishu's own, and beside its earlier releases, in one run.
 * bin/benchmark starts it; docs/performance.md explains it.
 */
final class ComparisonBenchmark {
  private static final Encoding O200K =
      Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
  private static final String LARK_QUERY = "apaas_v1_applicationObjectRecord_batchQuery";
  private static final JsonNode LARK_PAGE =
      larkArguments(object("select", Orders.COLUMNS, "page_size", 50));
  private static final JsonNode OUR_PAGE =
      object("sql", "SELECT " + String.join(", ", Orders.COLUMNS) + " FROM crm.orders LIMIT 50");
  private static final JsonNode OUR_AVERAGE =
      object("sql", "SELECT city, avg(amount) FROM crm.orders GROUP BY city");
  private static final String THIS_BUILD = "bin/records-mcp";

  /** Hundreds of calls in a row would otherwise measure Feishu's rate limit, which only we obey. */
  private static final String UNPACED = "requests_per_second: 100000, ";

  private static final int RUNS = 5;
  private static final int WARM_UP_CALLS = 200;
  private static final int WARM_CALLS = 500;
  private static final int LATENCY = 200;

  @TempDir Path folder;

  private final StringBuilder report = new StringBuilder();

  @FunctionalInterface
  private interface Work {
    Object run() throws IOException;
  }

  @Test
  void compare() throws IOException {
    heading("Work", "lark-mcp", "records-mcp", "Ratio", "Target", "Result");
    try (Orders orders = new Orders(20_000, false)) {
      startUp(orders);
      try (StdioPeer lark = new StdioPeer(lark(orders));
          StdioPeer ours = new StdioPeer(ours(orders, NO_ROW_CACHE, ""))) {
        row(
            "Tool definitions, tokens",
            tokens(lark.request("tools/list", object()).path("tools").toString()),
            tokens(ours.request("tools/list", object()).path("tools").toString()),
            0.5);
        scan(orders, lark, ours);
        page(orders, lark);
      }
    }
    plainPage();
    System.out.println(report);
  }

  @Test
  void countsBesideTheLastRelease() throws Exception {
    List<CountLoad.Run> before = counts(release("ec4448f"));
    List<CountLoad.Run> now = counts(THIS_BUILD);
    heading("Work", "ec4448f", "This build", "Ratio", "Target", "Result");
    for (int run = 0; run < 2; run++) {
      String load = run == 0 ? "16 clients" : "1,000 callers at once";
      CountLoad.Run theirs = before.get(run);
      CountLoad.Run ours = now.get(run);
      double target = run == 0 ? 0.333 : 1;
      row(load + ", processor for each count, ms", theirs.millisEach(), ours.millisEach(), target);
      row(
          load + ", s for 1,000 counts",
          theirs.secondsAThousand(),
          ours.secondsAThousand(),
          target);
      row(
          load + ", peak resident, MB",
          (double) theirs.peakMegabytes(),
          (double) ours.peakMegabytes(),
          1);
    }
    List<Double> starts =
        inTurns(
            List.of(() -> firstAnswer(release("ec4448f")), () -> firstAnswer(THIS_BUILD)),
            2 * RUNS);
    row("Spawn to a first answer, and end, ms", starts.get(0), starts.get(1), 1);
    System.out.println(report);
  }

  @Test
  void aScanBesideTheFirstRelease() throws IOException {
    heading("Work", "060200e", "This build", "Ratio", "Target", "Result");
    for (int size : List.of(20_000, 200_000)) {
      try (Orders orders = new Orders(size, false);
          StdioPeer before =
              new StdioPeer(ours(release("060200e"), orders, NO_ROW_CACHE, UNPACED));
          StdioPeer now = new StdioPeer(ours(orders, NO_ROW_CACHE, UNPACED))) {
        List<Work> works = List.of(() -> ourAverage(orders, before), () -> ourAverage(orders, now));
        inTurns(works, 2);
        List<Double> medians = inTurns(works, 2 * RUNS + 1);
        row("That average over %,d records, ms".formatted(size), medians.get(0), medians.get(1), 1);
      }
    }
    System.out.println(report);
  }

  /** A steady load, and then a burst. */
  private List<CountLoad.Run> counts(String program) throws Exception {
    try (HostedJar server = new HostedJar(List.of(program), CountLoad.configuration(folder))) {
      CountLoad load = new CountLoad(server);
      load.sustain(Duration.ofSeconds(15));
      List<CountLoad.Run> runs = List.of(load.sustain(Duration.ofSeconds(15)), load.burst());
      assertThat(runs).allMatch(run -> run.right() == run.calls() && run.peakMegabytes() < 512);
      return runs;
    }
  }

  private static String firstAnswer(String program) throws IOException {
    String demo = Jar.configuration("sources: {demo: {type: demo}}");
    try (StdioPeer peer = new StdioPeer(List.of(program, "--config", demo))) {
      return peer.call("query", object("sql", "SELECT count(*) FROM demo.equipment"));
    }
  }

  private static String release(String commit) {
    return "target/benchmark/" + commit + "/bin/records-mcp";
  }

  private void startUp(Orders orders) throws IOException {
    List<Double> lark = new ArrayList<>();
    List<Double> ours = new ArrayList<>();
    for (int run = 0; run <= RUNS; run++) {
      try (StdioPeer peer = new StdioPeer(lark(orders))) {
        lark.add(peer.millisToInitialize());
      }
      try (StdioPeer peer = new StdioPeer(ours(orders, "", ""))) {
        ours.add(peer.millisToInitialize());
      }
    }
    row(
        "Spawn to `initialize`, ms",
        median(lark.subList(1, lark.size())),
        median(ours.subList(1, ours.size())),
        0.4);
  }

  private void page(Orders orders, StdioPeer lark) throws IOException {

    try (StdioPeer uncached = new StdioPeer(ours(orders, NO_ROW_CACHE, UNPACED));
        StdioPeer cached = new StdioPeer(ours(orders, "", UNPACED))) {
      String ourText = uncached.call("query", OUR_PAGE);
      assertThat(ourText).startsWith("Complete: 50 rows.");
      row(
          "A page of 50 rows, 8 columns, tokens",
          tokens(lark.call(LARK_QUERY, LARK_PAGE)),
          tokens(ourText),
          0.55);
      List<Work> works =
          List.of(
              () -> lark.call(LARK_QUERY, LARK_PAGE),
              () -> uncached.call("query", OUR_PAGE),
              () -> cached.call("query", OUR_PAGE));
      inTurns(works, WARM_UP_CALLS);
      List<Double> medians = inTurns(works, WARM_CALLS);
      row("That page, warm, row cache off, ms", medians.get(0), medians.get(1), 2);
      row("That page, warm, from the row cache, ms", medians.get(0), medians.get(2), 1.5);
    }
  }

  private void plainPage() throws IOException {
    try (Orders orders = new Orders(50, true);
        StdioPeer lark = new StdioPeer(lark(orders));
        StdioPeer ours = new StdioPeer(ours(orders, "", ""))) {
      row(
          "That page with only plain values, tokens",
          tokens(lark.call(LARK_QUERY, LARK_PAGE)),
          tokens(ours.call("query", OUR_PAGE)),
          0.55);
    }
  }

  private void scan(Orders orders, StdioPeer lark, StdioPeer ours) throws IOException {
    int larkTokens = larkAverage(orders, lark).stream().mapToInt(ComparisonBenchmark::tokens).sum();
    int ourTokens = tokens(ourAverage(orders, ours));
    orders.setLatency(LATENCY);
    List<Double> medians =
        inTurns(List.of(() -> larkAverage(orders, lark), () -> ourAverage(orders, ours)), 3);
    orders.setLatency(0);
    row(
        "Average per group over all records, latency 200 ms, ms",
        medians.get(0),
        medians.get(1),
        0.4);
    row("Tokens read for that question", larkTokens, ourTokens, 0.001);
    long resident = ours.residentMegabytes();
    report.append(
        "| Resident after those scans, MB | %d | %d | | under 250 | %s |\n"
            .formatted(lark.residentMegabytes(), resident, resident < 250 ? "met" : "MISSED"));
  }

  /**
   * Reads only the two fields that the question needs, in the largest pages, as a careful model
   * would.
   */
  private static List<String> larkAverage(Orders orders, StdioPeer lark) throws IOException {
    List<String> pages = new ArrayList<>();
    List<JsonNode> records = new ArrayList<>();
    ObjectNode request =
        object("select", List.of("city", "amount"), "page_size", 500, "use_page_token", true);
    for (boolean more = true; more; ) {
      pages.add(lark.call(LARK_QUERY, larkArguments(request)));
      JsonNode page = Json.tryParse(pages.get(pages.size() - 1));
      Json.tryParse(page.path("items").asString()).forEach(records::add);
      request.put("page_token", page.path("next_page_token").asString());
      more = page.path("has_more").asBoolean();
    }
    orders.assertAverages(
        records.stream()
            .collect(
                Collectors.groupingBy(
                    order -> order.path("city").asString(),
                    Collectors.averagingDouble(order -> order.path("amount").doubleValue()))));
    return pages;
  }

  private static String ourAverage(Orders orders, StdioPeer ours) throws IOException {
    String answer = ours.call("query", OUR_AVERAGE);
    orders.assertAverages(
        Pattern.compile("\\|(\\w+)\\|([\\d.]+)\\|")
            .matcher(answer)
            .results()
            .collect(Collectors.toMap(row -> row.group(1), row -> Double.valueOf(row.group(2)))));
    return answer;
  }

  private static JsonNode larkArguments(JsonNode data) {
    return object(
        "path",
        object("namespace", FakeFeishu.NAMESPACE, "object_api_name", "orders"),
        "data",
        data);
  }

  private static List<String> lark(Orders orders) {
    return lark(
        orders.feishu().url(),
        "apaas.v1.applicationObject.search,apaas.v1.applicationObjectRecord.batchQuery,search.v2.schema.get");
  }

  static List<String> lark(String url, String tools) {
    return List.of(
        "node",
        "target/benchmark/node_modules/@larksuiteoapi/lark-mcp/dist/cli.js",
        "mcp",
        "-a",
        FakeGateway.APP_ID,
        "-s",
        FakeGateway.APP_SECRET,
        "--domain",
        url,
        "-t",
        tools);
  }

  private List<String> ours(Orders orders, String cache, String rate) throws IOException {
    return ours(THIS_BUILD, orders, cache, rate);
  }

  private List<String> ours(String program, Orders orders, String cache, String rate)
      throws IOException {
    // A first scan waits for the fake to work out each reply.
    String yaml =
        "timezone: Asia/Shanghai\nsources: {crm: %s}\nlimits: {calls_per_minute: 1000000, call_seconds: 600}\n%s"
            .formatted(
                orders.feishu().settings(false).replace("namespace:", rate + "namespace:"), cache);
    return List.of(
        program,
        "--config",
        Files.writeString(Files.createTempFile(folder, "config", ".yaml"), yaml).toString());
  }

  /**
   * The median milliseconds of each work. They take turns, so that the machine's moods touch all
   * alike.
   */
  private static List<Double> inTurns(List<Work> works, int rounds) throws IOException {
    List<List<Double>> times = works.stream().<List<Double>>map(work -> new ArrayList<>()).toList();
    for (int round = 0; round < rounds; round++) {
      for (int index = 0; index < works.size(); index++) {
        long start = System.nanoTime();
        requireNonNull(works.get(index).run());
        times.get(index).add((System.nanoTime() - start) / 1e6);
      }
    }
    return times.stream().map(ComparisonBenchmark::median).toList();
  }

  private static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  static int tokens(String text) {
    return O200K.countTokens(text);
  }

  private void heading(String... columns) {
    report
        .append("\n| ")
        .append(String.join(" | ", columns))
        .append(" |\n|")
        .append("---|".repeat(columns.length))
        .append("\n");
  }

  private void row(String work, double theirs, double ours, double target) {
    Function<Double, String> figure = value -> (value < 50 ? "%.1f" : "%,.0f").formatted(value);
    report.append(
        "| %s | %s | %s | %.2g× | %s× | %s |\n"
            .formatted(
                work,
                figure.apply(theirs),
                figure.apply(ours),
                ours / theirs,
                target,
                ours / theirs <= target ? "met" : "MISSED"));
  }
}
