package io.recordsmcp.source.feishu.apaas;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static io.recordsmcp.source.feishu.FakeGateway.failure;
import static io.recordsmcp.testing.FakeVendor.edited;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static io.recordsmcp.testing.TestServer.column;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** Faults in the middle of a scan end in the exact answer or a clear error. */
final class FaultsTest {
  private static final String SUM = "SELECT count(*), sum(n) FROM crm.thing WHERE n > 0";
  private static final String TRUE_SUM = "6000|18003000";

  private final FakeObject thing =
      FakeObject.of("thing", FakeField.of("n", "bigint"), FakeField.of("_name", "text"));
  private final FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, List.of(thing));
  private final String configuration =
      "sources: {crm: " + feishu.settings(true) + "}\n" + NO_ROW_CACHE;
  private final TestServer server = new TestServer(configuration);

  @BeforeEach
  void fill() {
    LongStream.rangeClosed(1, 6_000).forEach(n -> thing.add(10 * n, n, "pump"));
    server.rows("SELECT count(*) FROM crm.thing WHERE n > 0");
    feishu.takeRequests();
  }

  @AfterEach
  void stop() {
    server.close();
    feishu.close();
  }

  @Test
  void eachKindOfPassingFaultIsRetried() {
    for (FakeVendor.Mischief fault : feishu.faults()) {
      AtomicInteger requests = new AtomicInteger();
      feishu.misbehave(
          (request, proper) ->
              requests.incrementAndGet() == 3 ? fault.apply(request, proper) : proper.get());
      assertThat(server.rows(SUM)).containsExactly(TRUE_SUM);
    }
  }

  @Test
  void aTokenThatExpiresBetweenPagesIsRefreshedOnceForAllLanes() {
    AtomicInteger requests = new AtomicInteger();
    feishu.misbehave(
        (request, proper) -> {
          if (requests.incrementAndGet() == 2) {
            feishu.expireTokens();
          }
          return proper.get();
        });
    assertThat(server.rows(SUM)).containsExactly(TRUE_SUM);
    assertThat(feishu.takeAllRequests())
        .filteredOn(request -> request.path().contains("/auth/"))
        .hasSize(1);
  }

  @Test
  void aTokenIsRenewedBeforeItsLifeEnds() {
    server.clock().advance(Duration.ofSeconds(7_100));
    server.rows("SELECT count(*) FROM crm.thing");
    assertThat(feishu.takeAllRequests())
        .filteredOn(request -> request.path().startsWith("/open-apis"))
        .extracting(request -> request.path().contains("/auth/"))
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @CsvSource({
    "99991672, lacks the scope app_engine:object.record:read, 1",
    "99991403, quota is spent, 1",
    "99991401, allow-list, 1",
    "2320001, admin has granted, 2"
  })
  void aRefusalIsNotRetriedButWithoutItsParametersAndSaysWhatToDo(
      int code, String advice, int requests) {
    feishu.misbehave((request, proper) -> failure(code == 99991403 ? 429 : 200, code, "no"));
    assertThat(server.error("query", "sql", SUM)).contains(advice, "request id log-" + code);
    assertThat(feishu.takeAllRequests()).hasSize(requests);
  }

  @Test
  void aWrongSecretIsTriedOnceAndNeverShown() {
    try (TestServer wrong =
        new TestServer(configuration.replace(FakeGateway.APP_SECRET, "not-the-secret"))) {
      assertThat(wrong.error("query", "sql", SUM))
          .contains("Check app_id and app_secret", "***")
          .doesNotContain("not-the-secret");
    }
    assertThat(feishu.takeAllRequests())
        .filteredOn(request -> request.path().contains("tenant_access_token"))
        .hasSize(1);
  }

  @Test
  void aTokenThatIsAlwaysRejectedIsNeverShown() {
    feishu.misbehave(
        (request, proper) -> {
          if (request.path().endsWith("batch_query")) {
            feishu.expireTokens();
          }
          return proper.get();
        });
    assertThat(server.error("query", "sql", SUM))
        .contains("does not accept the app's token")
        .doesNotContain("t-invented");
  }

  @Test
  void recordsThatComeAndGoDuringAScanHideNoOther() {
    Random random = new Random(Seeds.of(5));
    feishu.misbehave(
        (request, proper) -> {
          for (int change = 0; change < 200; change++) {
            long id = 10L * random.nextInt(6_000) + 5;
            if (thing.records().remove(id) == null) {
              thing.add(id, 1L + random.nextInt(6_000), "passing");
            }
          }
          return proper.get();
        });
    assertThat(server.rows(SUM + " AND _id % 10 = 0")).containsExactly(TRUE_SUM);
    assertThat(
            server.rows(
                "SELECT n FROM crm.thing WHERE _id % 10 = 0 ORDER BY n DESC LIMIT 2 OFFSET 2000"))
        .containsExactly("4000", "3999");
  }

  @Test
  void aVendorThatSaysNoMoreTooSoonOrGivesShortPagesLosesNothing() {
    feishu.misbehave(
        (request, proper) ->
            edited(
                proper,
                body -> {
                  ObjectNode data = body.withObjectProperty("data");
                  data.put("has_more", false)
                      .put(
                          "items",
                          Json.array()
                              .addAll(
                                  Json.tryParse(data.path("items").asString())
                                      .valueStream()
                                      .limit(300)
                                      .toList())
                              .toString());
                }));
    assertThat(server.rows(SUM)).containsExactly(TRUE_SUM);
  }

  @Test
  void aVendorThatPromisesRecordsAndSendsNoneIsAnError() {
    feishu.misbehave(
        (request, proper) ->
            edited(proper, body -> body.withObjectProperty("data").put("items", "[]")));
    assertThat(server.error("query", "sql", SUM)).contains("sends none");
  }

  @Test
  void aVendorThatRepeatsItsFirstPageIsAnErrorThatIsNotKept() {
    AtomicReference<ResponseDefinitionBuilder> first = new AtomicReference<>();
    try (TestServer caching = new TestServer(configuration.replace(NO_ROW_CACHE, ""))) {
      caching.rows("SELECT count(*) FROM crm.thing");
      feishu.misbehave(
          (request, proper) -> first.updateAndGet(kept -> kept == null ? proper.get() : kept));
      assertThat(caching.error("query", "sql", SUM)).contains("no exact answer");
      feishu.misbehave(FakeVendor.NONE);
      assertThat(caching.rows(SUM)).containsExactly(TRUE_SUM);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "", "page200"})
  void aSearchWithMoreButNoUsableTokenIsPartial(String token) {
    feishu.misbehave(
        (request, proper) ->
            edited(proper, body -> body.withObjectProperty("data").put("next_page_token", token)));
    assertThat(server.text("search", "query", "pump", "where", "n % 1000 = 0"))
        .startsWith(
            "PARTIAL: 0 hits. Feishu has more hits in thing but gives no way to reach them");
  }

  @Test
  void pagingGoesOnPastChangesThatCannotRepeatOrMissARowAndRefusesOthers() {
    String sql = "SELECT n FROM crm.thing";
    String cursor = server.json("query", "sql", sql).path("cursor").asString();
    thing.add(20, -2L, "edited").add(99_999, 0L, "appended");
    assertThat(column(List.of(server.json("query", "sql", sql, "cursor", cursor)), "n"))
        .startsWith("51");
    thing.records().remove(20L);
    assertThat(server.error("query", "sql", sql, "cursor", cursor))
        .contains("have changed", "Start again");
  }

  @Test
  void oneSourceThatFailsIsNamedWhileTheOthersAnswer() {
    feishu.misbehave((request, proper) -> aResponse().withStatus(503));
    try (TestServer two =
        new TestServer("sources: {crm: " + feishu.settings(true) + ", demo: {type: demo}}")) {
      assertThat(two.text("search", "query", "leak"))
          .startsWith("PARTIAL: 4 hits. Not searched: crm. crm: The vendor answered HTTP 503");
      assertThat(two.text("search", "query", "leak", "objects", "crm.thing, demo.inspections"))
          .startsWith("PARTIAL: 4 hits. Not searched: crm.");
      assertThat(two.text("get-schema")).startsWith("PARTIAL: 3 objects. crm could not be listed");
      assertThat(two.rows("SELECT count(*) > 0 FROM demo.equipment")).containsExactly("true");
    }
  }
}
