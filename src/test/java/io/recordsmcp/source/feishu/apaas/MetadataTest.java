package io.recordsmcp.source.feishu.apaas;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static io.recordsmcp.testing.TestServer.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Workers;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** How objects and fields are learned, and how long that is kept. */
final class MetadataTest {
  private final Crm crm = Crm.of(60);
  private final FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, crm.objects());
  private final List<TestServer> servers = new ArrayList<>();

  @AfterEach
  void stop() {
    servers.forEach(TestServer::close);
    feishu.close();
  }

  @Test
  void theGatewayAloneGivesNamesTypesAndLabels() {
    assertThat(server(false, "").text("get-schema", "object", "crm.customer"))
        .contains(
            "|city|VARCHAR|city字段|filter search|",
            "|revenue|DECIMAL(38,10)|revenue字段|filter sort|",
            "|tags|VARCHAR[]|",
            "Object: crm.customer (customer表)",
            "STRUCT: owner._name");
    assertThat(feishu.takeRequests()).hasSizeLessThanOrEqualTo(4);
  }

  @Test
  void theGatewayAloneFiltersOnOptionsThatASampleShowed() {
    TestServer server = server(false, "");
    assertThat(server.text("get-schema", "object", "customer"))
        .contains("a sample of records has 'Gold', 'Silver', '铜牌'");
    server.rows("SELECT count(*) FROM customer WHERE tier = 'Silver'");
    feishu.takeRecordsSent();
    long gold =
        crm.customers().records().values().stream()
            .filter(record -> "option_a".equals(record.get("tier")))
            .count();
    assertThat(server.rows("SELECT count(*) FROM customer WHERE tier = 'Gold'"))
        .containsExactly(String.valueOf(gold));
    assertThat(feishu.takeRecordsSent()).isEqualTo(1);
    assertThat(
            server.text("query", "sql", "SELECT count(*) AS n FROM customer WHERE tier = 'Unseen'"))
        .contains("- n: 0");
  }

  @Test
  void nativeMetadataAddsOptionsAndLookupTargets() {
    TestServer server = server(true, "");
    assertThat(server.text("get-schema", "object", "customer"))
        .contains("|Gold, Silver, 铜牌|", "links to _user");
    assertThat(server.text("query", "sql", "SELECT count(*) FROM customer WHERE tier = 'gold'"))
        .contains("'gold' is not an option of tier. Options: Gold, Silver, 铜牌.");
    assertThat(
            server
                .json("query", "sql", "SELECT customer.owner.LEVEL AS level FROM invoice LIMIT 1")
                .path("columns")
                .path(0)
                .path("type")
                .asString())
        .isEqualTo("BIGINT");
    feishu.takeRequests();
    assertThat(server.error("query", "sql", "SELECT owner._emial FROM customer"))
        .contains("Did you mean _email?");
    assertThat(server.error("query", "sql", "SELECT city字段 FROM customer"))
        .contains("Did you mean city?");
    assertThat(feishu.takeRequests()).isEmpty();
  }

  @Test
  void withoutMetadataFeishuJudgesADrillDown() {
    TestServer server = server(false, "");
    assertThat(
            server.text(
                "query", "sql", "SELECT DISTINCT i.customer.owner._email AS mail FROM invoice i"))
        .contains("|user1@example.com|", "The type of customer.owner._email is unknown");
    assertThat(server.error("query", "sql", "SELECT owner._emial FROM customer"))
        .contains("no field _emial", "request id log-2320001");
  }

  @Test
  void anEmptyObjectWorksAndSaysWhatIsUnknown() {
    feishu.put(FakeObject.of("empty", FakeField.of("_name", "text"), FakeField.of("city", "text")));
    TestServer server = server(false, "");
    feishu.misbehave(
        (request, proper) ->
            request.path().endsWith("/oql_query") ? feishu.refusal() : proper.get());
    assertThat(server.text("get-schema", "object", "empty"))
        .contains("no records, so its other fields are unknown");
    assertThat(server.text("query", "sql", "SELECT * FROM empty")).startsWith("Complete: 0 rows.");
    assertThat(server.rows("SELECT count(*) FROM empty")).containsExactly("0");
    assertThat(server.text("search", "query", "x", "objects", "empty"))
        .startsWith("Complete: 0 hits.");
  }

  @Test
  void aTypeThatCannotBeLearnedIsGuessedOrReadAsText() {
    feishu.put(
        FakeObject.of("sums", FakeField.of("total", "formula"), FakeField.of("blank", "rollup"))
            .add(1, 2.5, null)
            .add(2, 10.0, null));
    TestServer server = server(false, "");
    assertThat(server.text("get-schema", "object", "sums"))
        .contains(
            "|total|DOUBLE|total字段||type unknown: guessed",
            "|blank|VARCHAR|blank字段||type unknown: read as text");
    assertThat(server.rows("SELECT total, blank FROM sums WHERE total > 3"))
        .containsExactly("10|NULL");
    assertThat(server.text("query", "sql", "SELECT max(blank) FROM sums"))
        .contains("blank was ordered as text");
  }

  @Test
  void threeHundredObjectsFitOneAnswerOrPageWithoutLoss() {
    IntStream.range(0, 298)
        .forEach(
            index ->
                feishu.put(
                    FakeObject.of("object_" + index, FakeField.of("field_" + index, "text"))));
    assertThat(server(true, "").text("get-schema")).startsWith("Complete: 300 objects.");
    TestServer small = server(true, "limits: {answer_tokens: 900}");
    List<JsonNode> pages = small.pages("get-schema", "object", "crm");
    assertThat(pages).hasSizeGreaterThan(3);
    assertThat(column(pages, "object")).hasSize(300).doesNotHaveDuplicates();
    assertThat(small.text("get-schema", "name_contains", "FIELD_297"))
        .startsWith("Complete: 1 name.")
        .contains("|crm.object_297|field_297|VARCHAR|");
  }

  @Test
  void aSearchForNamesSaysWhichFieldsAreNotKnownYet() {
    TestServer server = server(false, "");
    server.text("get-schema", "object", "customer");
    assertThat(server.text("get-schema", "name_contains", "city"))
        .startsWith("PARTIAL: 1 name. In crm, the fields of invoice are not known yet");
  }

  @Test
  void metadataIsLoadedOnceHoweverManyAskAndAgainWhenOldOrFresh() {
    TestServer server = server(true, "");
    feishu.misbehave((request, proper) -> proper.get().withFixedDelay(50));
    Workers.map(
        IntStream.range(0, 16).boxed().toList(),
        16,
        server.newCall(),
        caller -> server.text("get-schema", "object", "customer"));
    assertThat(listings()).isEqualTo(1);
    server.text("get-schema", "object", "customer", "fresh", true);
    assertThat(listings()).isEqualTo(1);
    server.clock().advance(Duration.ofSeconds(590));
    server.text("get-schema");
    assertThat(listings()).isZero();
    server.clock().advance(Duration.ofSeconds(20));
    server.text("get-schema");
    assertThat(listings()).isEqualTo(1);
  }

  @Test
  void zeroSecondsTurnsTheCacheOff() {
    TestServer server = server(true, "cache: {metadata_seconds: 0}");
    server.rows("SELECT count(*) FROM customer a, customer b");
    server.text("get-schema");
    assertThat(listings()).isEqualTo(2);
  }

  @Test
  void aFailureIsNotCached() {
    TestServer server = server(false, "");
    feishu.misbehave(
        (request, proper) ->
            request.path().endsWith("/search") ? aResponse().withStatus(503) : proper.get());
    assertThat(server.error("get-schema", "object", "customer")).contains("HTTP 503");
    feishu.misbehave(FakeVendor.NONE);
    assertThat(server.text("get-schema", "object", "customer")).contains("revenue字段");
  }

  @Test
  void anUnknownFieldReloadsOnlyMetadataThatIsOverAMinuteOld() {
    feishu.put(FakeObject.of("thing").add(1));
    TestServer server = server(false, "");
    server.text("get-schema", "object", "thing");
    feishu.put(FakeObject.of("thing", FakeField.of("added", "text")).add(1, "new"));
    assertThat(server.error("query", "sql", "SELECT added FROM thing"))
        .startsWith("Unknown field \"added\"");
    server.clock().advance(Duration.ofSeconds(61));
    assertThat(server.rows("SELECT added FROM thing")).containsExactly("new");
  }

  @Test
  void oldMetadataServesWhileFeishuIsDownAndSaysSo() {
    TestServer server = server(false, "");
    server.text("get-schema", "object", "customer");
    server.clock().advance(Duration.ofSeconds(700));
    feishu.misbehave((request, proper) -> aResponse().withStatus(503));
    assertThat(server.text("get-schema", "object", "customer").lines().findFirst().orElseThrow())
        .contains("The metadata is old", "HTTP 503");
  }

  private long listings() {
    return feishu.takeRequests().stream()
        .filter(request -> request.path().endsWith("/list"))
        .count();
  }

  private TestServer server(boolean withMetadata, String more) {
    servers.add(new TestServer("sources: {crm: " + feishu.settings(withMetadata) + "}\n" + more));
    return servers.get(servers.size() - 1);
  }
}
