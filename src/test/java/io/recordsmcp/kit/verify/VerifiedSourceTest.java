package io.recordsmcp.kit.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.spi.Source;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** What proofs cost, how long their verdicts last, and what is said when none is possible. */
final class VerifiedSourceTest {
  private static final String COUNT = "SELECT count(*) FROM customer WHERE score > 5";

  private final Crm crm = Crm.of(1_200);
  private final FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, crm.objects());

  @AfterEach
  void stop() {
    feishu.close();
  }

  @Test
  void aNewKindOfConditionCostsUpToThreeRequestsADayEvenAcrossRestarts(@TempDir Path cache) {
    try (TestServer server = TestServer.withCache(cache, configuration("", ""))) {
      requests(server, "SELECT count(*) FROM customer");
      assertThat(requests(server, COUNT)).hasSizeBetween(2, 4);
      assertThat(requests(server, COUNT.replace("5", "7"))).hasSize(1);
    }
    try (TestServer restarted = TestServer.withCache(cache, configuration("", ""))) {
      assertThat(requests(restarted, COUNT)).hasSize(1);
      restarted.clock().advance(Duration.ofHours(25));
      assertThat(requests(restarted, COUNT)).hasSizeGreaterThan(1);
    }
  }

  @Test
  void withPushdownOffNoConditionOrOrderIsSent() {
    String sql = "SELECT _id FROM customer WHERE score > 5 ORDER BY revenue, _id LIMIT 5";
    try (TestServer plain = new TestServer(configuration("pushdown: false,", ""));
        TestServer usual = new TestServer(configuration("", ""))) {
      assertThat(requests(plain, sql))
          .isNotEmpty()
          .allSatisfy(
              request ->
                  assertThat(request.path("filter") + " " + request.path("order_by"))
                      .doesNotContain("score", "revenue"));
      assertThat(plain.rows(sql)).hasSize(5).isEqualTo(usual.rows(sql));
    }
  }

  @Test
  void anEmptySecondPageDoesNotEndTheScan() {
    feishu.misbehave(
        (request, proper) ->
            request.text().contains("greaterThan")
                ? FakeVendor.edited(
                    proper,
                    body ->
                        body.withObjectProperty("data").put("items", "[]").put("has_more", false))
                : proper.get());
    try (TestServer server = new TestServer(configuration("", ""))) {
      assertThat(server.text("query", "sql", "SELECT count(DISTINCT _name) AS n FROM customer"))
          .startsWith("Complete")
          .contains("n: 1200");
    }
  }

  @Test
  void aConditionThatNoRecordCanTestIsSentOnlyIfItMustBeAndThenTheAnswerSaysSo() {
    crm.customers().records().values().forEach(record -> record.put("score", null));
    try (TestServer roomy = new TestServer(configuration("", ""));
        TestServer tight = new TestServer(configuration("", "limits: {scan_rows: 600}"))) {
      requests(roomy, COUNT);
      assertThat(requests(roomy, COUNT))
          .isNotEmpty()
          .noneMatch(request -> request.path("filter").toString().contains("score"));
      assertThat(roomy.text("query", "sql", COUNT)).startsWith("Complete");
      assertThat(tight.text("query", "sql", COUNT).lines().findFirst().orElseThrow())
          .contains("PARTIAL", "to test the vendor's score >");
    }
  }

  @Test
  void itPassesOnEveryMethodOfASource() {
    assertThat(Source.class.getDeclaredMethods())
        .filteredOn(method -> Modifier.isPublic(method.getModifiers()))
        .isNotEmpty()
        .allSatisfy(
            method ->
                assertThat(
                        VerifiedSource.class
                            .getMethod(method.getName(), method.getParameterTypes())
                            .getDeclaringClass())
                    .isEqualTo(VerifiedSource.class));
  }

  private String configuration(String keys, String more) {
    return "sources: {crm: %s}\n%s%s"
        .formatted(
            feishu.settings(true).replace("namespace:", keys + " namespace:"),
            TestServer.NO_ROW_CACHE,
            more);
  }

  /** The requests for records that the statement makes. */
  private List<JsonNode> requests(TestServer server, String sql) {
    feishu.takeRequests();
    server.rows(sql);
    return feishu.takeRequests().stream()
        .filter(Difference.to("/batch_query"))
        .map(FakeVendor.Received::body)
        .toList();
  }
}
