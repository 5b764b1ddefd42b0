package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static io.recordsmcp.testing.TestServer.column;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What questions about 20,000 records cost once the vendor is proved. Every answer is also checked
 * against the fake's own data.
 */
final class RequestCountTest {
  private static final Crm CRM = Crm.of(20_000);
  private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, CRM.objects());

  private static final Path CACHE = TestStores.newPath();

  private TestServer server;

  @BeforeAll
  static void prove() {
    try (TestServer doctor =
        TestServer.withCache(CACHE, "sources: {crm: " + FEISHU.settings(true) + "}")) {
      assertThat(doctor.differencesFound()).isEmpty();
      doctor.rows("SELECT count(*) FROM crm.customer WHERE owner._email = 'user2@example.com'");
      doctor.text(
          "search",
          "query",
          "zephyr works",
          "objects",
          "customer",
          "where",
          "score >= 0",
          "order_by",
          "_createdAt DESC");
    }
  }

  @BeforeEach
  void start() {
    restart(NO_ROW_CACHE);
  }

  @AfterEach
  void stop() {
    FEISHU.misbehave(FakeVendor.NONE);
    server.close();
  }

  @AfterAll
  static void stopFeishu() {
    FEISHU.close();
  }

  @Test
  void aCountUnderExactConditionsTakesOneRequest() {
    long expected =
        count(
            record ->
                "上海".equals(record.get("city"))
                    && "option_a".equals(record.get("tier"))
                    && record.get("score") instanceof Double score
                    && score > 5);
    assertThat(
            server.rows(
                "SELECT count(*) FROM crm.customer WHERE city = '上海' AND tier = 'Gold' AND score >"
                    + " 5"))
        .containsExactly(String.valueOf(expected));
    assertThat(FEISHU.takeRequests()).hasSize(1);
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(1);
  }

  @Test
  void aCountOfTextWithLetterCaseIsNotTakenOnTrust() {
    long expected = count(record -> "Oslo".equals(record.get("city")));
    assertThat(server.rows("SELECT count(*) FROM crm.customer WHERE city = 'Oslo'"))
        .containsExactly(String.valueOf(expected));
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_name LIKE '%Zephyr%'",
        "score = 2.5 AND (tier = 'Gold' OR (active AND since < DATE '2025-02-01'))",
        "NOT (score < 9.5) AND owner._id IN (2, 3)",
        "owner._email = 'user2@example.com' AND list_contains(tags, '重点') AND revenue BETWEEN 10"
            + " AND 20",
        "_createdAt::DATE = '2026-01-10'",
        "_createdAt > now() - INTERVAL 1 DAY"
      })
  void aSelectiveFilterReadsOnlyItsMatches(String condition) {
    server.clock().set(Crm.FIRST_CREATED.plus(Duration.ofHours(2_000)));
    int matches =
        Integer.parseInt(
            server.rows("SELECT count(DISTINCT _id) FROM crm.customer WHERE " + condition).get(0));
    assertThat(matches).isBetween(1, 500);
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(matches);
    assertThat(FEISHU.takeRequests()).hasSize(1);
  }

  @Test
  void onlyTheColumnsThatAreUsedAreRead() {
    server.rows("SELECT city, owner._email FROM crm.customer WHERE score = 1 LIMIT 3");
    assertThat(FEISHU.takeRequests().get(0).body().path("select").toString())
        .isEqualTo("[\"_id\",\"city\",\"score\",\"owner\",\"owner._email\"]");
  }

  @Test
  void aLimitStopsEarly() {
    assertThat(server.rows("SELECT _id FROM crm.customer LIMIT 5")).hasSize(5);
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(5);
    assertThat(server.rows("SELECT revenue FROM crm.customer ORDER BY revenue DESC LIMIT 3"))
        .containsExactly("498.75", "498.75", "498.75");
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(3);
    assertThat(FEISHU.takeRequests()).hasSize(2);
  }

  @Test
  void aMatchOnPageThreeBehindALocalFilterIsFoundAndEndsTheScan() {
    assertThat(
            server.rows(
                "SELECT _id FROM crm.customer WHERE reverse(_name) = '4321 remotsuC' LIMIT 1"))
        .containsExactly(String.valueOf(Crm.FIRST_ID + 3 * 1_234));
    assertThat(FEISHU.takeRequests()).hasSize(3);
  }

  @Test
  void aNineteenDigitIdIsReadAndThenFilteredOn() {
    JsonNode id =
        server
            .json("query", "sql", "SELECT _id FROM crm.customer WHERE _name = 'Customer 19999'")
            .path("rows")
            .path(0)
            .path("_id");
    assertThat(id.stringValue()).isEqualTo("7384730094873126998");
    for (String written : List.of(id.stringValue(), "'" + id.stringValue() + "'")) {
      assertThat(server.rows("SELECT _name FROM crm.customer WHERE _id = " + written))
          .containsExactly("Customer 19999");
    }
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(3);
  }

  @Test
  void conditionsPastFeishusTenAreCheckedHere() {
    String twelve =
        IntStream.range(0, 12)
            .mapToObj(step -> "score > " + (7 + step / 4.0 - 0.1))
            .collect(joining(" AND "));
    assertThat(server.rows("SELECT count(*) FROM crm.customer WHERE " + twelve))
        .containsExactly(
            String.valueOf(count(record -> Objects.equals(record.get("score"), 9.75))));
    assertThat(FEISHU.takeRequests())
        .isNotEmpty()
        .allSatisfy(
            request ->
                assertThat(request.body().path("filter").path("conditions").size())
                    .isBetween(8, 10));
  }

  @Test
  void aWholeScanReadsRangesOfIdsSideBySideAndEachRecordOnce() {
    AtomicInteger underWay = new AtomicInteger();
    CountDownLatch fourAtOnce = new CountDownLatch(4);
    FEISHU.misbehave(
        (request, proper) -> {
          if (request.text().contains("greaterThan")) {
            fourAtOnce.countDown();
            underWay.addAndGet(await(fourAtOnce) ? 1 : 0);
          }
          return proper.get();
        });
    double sum =
        CRM.customers().records().values().stream()
            .mapToDouble(record -> (Double) Objects.requireNonNullElse(record.get("score"), 0.0))
            .sum();
    assertThat(server.rows("SELECT count(*), (sum(score) * 4)::BIGINT FROM crm.customer"))
        .containsExactly("20000|" + (long) (sum * 4));
    List<Received> requests = FEISHU.takeRequests();
    assertThat(requests).hasSizeBetween(40, 44);
    assertThat(underWay).hasValue(requests.size() - 1);
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(20_000);
  }

  @Test
  void idsInBurstsCostFewMoreRequests() {
    FakeObject bursts = FakeObject.of("bursts", FakeField.of("n", "bigint"));
    Random random = new Random(3);
    for (long id = 1, count = 0;
        count < 20_000;
        count++, id += random.nextInt(2_000) == 0 ? 1L << 40 : 1 + random.nextInt(9)) {
      bursts.add(id, count);
    }
    FEISHU.put(bursts);
    restart(NO_ROW_CACHE);
    assertThat(server.rows("SELECT count(*), sum(n) FROM crm.bursts"))
        .containsExactly("20000|199990000");
    assertThat(FEISHU.takeRequests()).hasSizeLessThan(80);
  }

  @Test
  void aTooLargeAggregateIsRefusedOnItsFirstPage() {
    restart("limits: {scan_rows: 19999}");
    assertThat(server.error("query", "sql", "SELECT avg(score) FROM crm.customer"))
        .contains("all 20,000 records of crm.customer", "19,999", "narrow by _id, _name, city");
    assertThat(FEISHU.takeRequests()).hasSize(1);
  }

  @Test
  void anAggregateThatTheRateCannotFinishIsRefusedOnItsFirstPage() {
    try (TestServer slow =
        new TestServer(
            "sources: {crm: %s}\nlimits: {call_seconds: 10}"
                .formatted(
                    FEISHU
                        .settings(true)
                        .replace("namespace:", "requests_per_second: 2, namespace:")))) {
      slow.rows("SELECT count(*) FROM crm.customer");
      FEISHU.takeRequests();
      assertThat(slow.error("query", "sql", "SELECT avg(score) FROM crm.customer"))
          .contains("the vendor's rate allows about 10,000");
    }
    assertThat(FEISHU.takeRequests())
        .filteredOn(request -> request.path().endsWith("batch_query"))
        .hasSize(1);
  }

  @Test
  void aScanThatStopsShortSaysHowFarItCame() {
    restart("limits: {scan_rows: 1200}");
    assertThat(
            server.text(
                "query", "sql", "SELECT _name FROM crm.customer WHERE reverse(_name) LIKE '000%'"))
        .matches(
            "(?s)PARTIAL: 1 match in the first 1,200 of 20,000 records. Continue with cursor"
                + " \"[\\w-]+\", or narrow by _id, .*\\|Customer 1000\\|");
  }

  @Test
  void aScanThatRunsOutOfTimeShowsWhatItFoundButAnAggregateDoesNot() {
    FEISHU.misbehave(
        (request, proper) -> {
          server.clock().advance(Duration.ofSeconds(14));
          return proper.get();
        });
    assertThat(
            server.text(
                "query", "sql", "SELECT _name FROM crm.customer WHERE reverse(_name) LIKE '000%'"))
        .startsWith("PARTIAL: ")
        .contains("of 20,000 records");
    assertThat(server.error("query", "sql", "SELECT avg(score) FROM crm.customer"))
        .contains("ran out of its 45 s", "narrow by");
  }

  @Test
  void nextPagesAndFollowUpQuestionsReuseFetchedRows() {
    restart("");
    String page = "SELECT _name FROM crm.customer";
    JsonNode first = server.json("query", "sql", page);
    assertThat(first.path("total").intValue()).isEqualTo(20_000);
    assertThat(
            column(
                List.of(
                    server.json("query", "sql", page, "cursor", first.path("cursor").asString())),
                "_name"))
        .startsWith("Customer 50");
    assertThat(FEISHU.takeRequests()).hasSize(1);

    server.rows("SELECT city, avg(score) FROM crm.customer GROUP BY city");
    FEISHU.takeRequests();
    assertThat(
            server.rows(
                "SELECT count(*) FROM crm.customer WHERE city = 'Austin' AND score IS NULL"))
        .containsExactly(
            String.valueOf(
                count(
                    record -> "Austin".equals(record.get("city")) && record.get("score") == null)));
    assertThat(FEISHU.takeRequests()).isEmpty();

    server.clock().advance(Duration.ofSeconds(61));
    assertThat(server.text("query", "sql", "SELECT count(*) FROM crm.customer WHERE score IS NULL"))
        .startsWith("Complete: 1 row.")
        .doesNotContain("cached");
    assertThat(FEISHU.takeRequests()).hasSize(1);
  }

  @Test
  void identicalScansInFlightAreShared() {
    restart("");
    List<Integer> callers = IntStream.range(0, 6).boxed().toList();
    List<List<String>> answers =
        Workers.map(
            callers,
            6,
            server.newCall(),
            caller -> server.rows("SELECT max(score + 0) FROM crm.customer"));
    assertThat(answers).containsOnly(List.of("9.75"));
    assertThat(FEISHU.takeRecordsSent()).isEqualTo(20_000);
  }

  @Test
  void cancellingStopsTheScanAndProgressIsReportedUntilThen() {
    List<Long> reported = new CopyOnWriteArrayList<>();
    AtomicReference<Call> call = new AtomicReference<>();
    call.set(
        new Call(
            server.clock(),
            Duration.ofSeconds(45),
            (records, total) -> {
              reported.add(records);
              if (records >= 1_500) {
                call.get().cancel();
              }
            }));
    ObjectNode arguments =
        TestServer.object("sql", "SELECT _id FROM crm.customer WHERE reverse(_name) = 'nobody'");
    assertThat(server.service().callTool("query", arguments, Caller.LOCAL, call.get()).error())
        .contains(CANCELLED);
    assertThat(reported).containsExactly(500L, 1_000L, 1_500L);
    assertThat(FEISHU.takeRequests()).hasSize(3);
  }

  @Test
  void aSearchSendsItsFieldsFilterAndOrder() {
    List<JsonNode> pages =
        server.pages(
            "search",
            "query",
            "zephyr works",
            "objects",
            "customer",
            "where",
            "score >= 0",
            "order_by",
            "_createdAt DESC",
            "select",
            "_createdAt",
            "limit",
            100);
    assertThat(column(pages, "_createdAt"))
        .hasSize(
            (int)
                count(
                    record ->
                        record.get("_name").toString().startsWith("Zephyr")
                            && record.get("score") != null))
        .isSortedAccordingTo(Comparator.reverseOrder());
    JsonNode sent = FEISHU.takeRequests().get(0).body();
    assertThat(sent.path("q").asString()).isEqualTo("zephyr");
    assertThat(sent.path("search_objects").path(0).path("order_by").toString())
        .isEqualTo("{\"field\":\"_createdAt\",\"order_type\":\"desc\"}");
    assertThat(sent.path("search_objects").path(0).path("filter").path("conditions"))
        .as("the score, and _isDeleted")
        .hasSize(2);
  }

  private void restart(String more) {
    if (server != null) {
      server.close();
    }
    server = TestServer.withCache(CACHE, "sources: {crm: " + FEISHU.settings(true) + "}\n" + more);
    server.text("get-schema");
    FEISHU.takeRequests();
    FEISHU.takeRecordsSent();
  }

  private static long count(Predicate<Map<String, Object>> condition) {
    return CRM.customers().records().values().stream().filter(condition).count();
  }

  private static boolean await(CountDownLatch latch) {
    try {
      return latch.await(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
