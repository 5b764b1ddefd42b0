package io.recordsmcp.source.feishu.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.RetryPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
final class FeishuSearchTest {
  private final FakeConnectors feishu = new FakeConnectors();
  private final TestServer server = server(feishu.settings());

  @AfterEach
  void behave() {
    feishu.misbehave(FakeVendor.NONE);
    feishu.takeRequests();
  }

  @AfterAll
  void stop() {
    server.close();
    feishu.close();
  }

  @Test
  void listsEachConnectorAndEachSchemaId() {
    assertThat(TestServer.column(server.pages("get-schema"), "object"))
        .containsExactly(
            "kb.Tickets",
            "kb.\"7002\"",
            "kb.\"7003\"",
            "kb.Drafts",
            "kb.ticket",
            "kb.page",
            "kb.spare");
  }

  @Test
  void showsASchemaWhole() {
    assertThat(server.text("get-schema", "object", "kb.ticket"))
        .contains(
            "tinytext; searchable (exact, prefix, number suffix, camel); not sortable; returnable",
            "text; searchable (semantic); not sortable; not returnable",
            "int; not searchable; sortable (priority 2, asc)",
            "double; not searchable; sortable (priority 0, desc)",
            "紧急, Later",
            "HIGH = 紧急 (red), LOW = Later (grey)",
            "search_common_card: summary shows ${subject}, tag1 shows ${urgency}",
            "Connector Tickets (id 7001), online: Help desk");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Tickets WHERE _id = 'T-1'                                    | 1 | 1
          "7001" WHERE _id = 'T-1' OR _id IN ('T-2', 'T-3')            | 3 | 3
          ticket WHERE _id IN ('T-1', 'T-2') AND _id IN ('T-2', 'T-3') | 1 | 1
          Tickets WHERE _id IN ('t-1', 'none', '', '../T-1?x', '..')   | 0 | 4
          """)
  void readsOnlyTheItemsThatAreNamed(String from, int rows, int requests) {
    assertThat(server.rows("SELECT _id FROM kb." + from)).hasSize(rows);
    assertThat(feishu.takeRequests())
        .filteredOn(request -> request.path().contains("/items/"))
        .hasSize(requests);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Tickets                                | _id IN
          Tickets WHERE _id <> 'T-1'             | _id IN
          Tickets WHERE _id = 'T-1' OR hours > 1 | _id IN
          page WHERE _id = 'a'                   | name one as the object: "7002", "7003"
          spare WHERE _id = 'a'                  | No connector uses
          """)
  void explainsWhatCannotBeListed(String from, String explanation) {
    assertThat(server.error("query", "sql", "SELECT count(*) FROM kb." + from))
        .contains(explanation);
    assertThat(feishu.takeRequests()).noneMatch(request -> request.path().contains("/items/"));
  }

  @Test
  void aSearchOverEverythingPassesConnectorsBy() {
    try (TestServer both =
        new TestServer("sources: {demo: {type: demo}, kb: " + feishu.settings() + "}")) {
      assertThat(both.text("search", "query", "printer zzyzx"))
          .startsWith("Complete: 0 hits")
          .doesNotContain("kb");
      assertThat(feishu.takeRequests())
          .allMatch(request -> request.path().contains("data_sources?"));
    }
  }

  @Test
  void noValueFailsItsRow() {
    feishu.addItem("7002", "页 1", "{\"_title\": \"own\", \"owners\": [\"u1\"], \"extra\": 5}");
    feishu.addItem("7001", "odd", "{\"due\": 1e30, \"urgency\": [\"HIGH\", \"NEW\"]}");
    feishu.addItem("7001", "broken", "{\"subject\": ");
    assertThat(
            server.rows(
                "SELECT _title, _title_2, owners->>0, _structured_data->>'extra' FROM kb.\"7002\""
                    + " WHERE _id = '页 1'"))
        .containsExactly("About 页 1|own|u1|5");
    feishu.addItem("7002", "bare", "{}");
    assertThat(server.rows("SELECT _title_2 FROM kb.\"7002\" WHERE _id = 'bare'"))
        .as("a declared _title lies in the item's metadata")
        .containsExactly("About bare");
    assertThat(
            server.text("query", "sql", "SELECT * FROM kb.Tickets WHERE _id IN ('odd', 'broken')"))
        .startsWith("PARTIAL")
        .contains("Tickets.due", "Tickets.subject", "紧急, NEW", "About broken");
  }

  @ParameterizedTest
  @CsvSource({
    "500, 1270001, search service failed, 5",
    "400, 1270002, Check the schema id or item id, 1",
    "500, 1270003, search service failed, 5",
    "400, 1270004, connector no longer exists, 1",
    "400, 1270005, top plan, 1",
    "400, 1271001, lost its place, 2",
    "401, 1272001, may not read the connector, 1",
    "400, 99991672, search:data_source:readonly, 1"
  })
  void eachErrorCodeGetsAPlainMessage(int status, int code, String message, int tries) {
    feishu.misbehave(
        (request, proper) ->
            request.path().contains("/items/")
                ? FakeGateway.failure(status, code, "no")
                : proper.get());
    try (TestServer own = server(feishu.settings())) {
      assertThat(own.error("query", "sql", "SELECT * FROM kb.Tickets WHERE _id = 'T-1'"))
          .contains(message, "log-" + code);
      assertThat(feishu.takeRequests())
          .filteredOn(request -> request.path().contains("/items/"))
          .hasSize(tries);
    }
  }

  @Test
  void aConfiguredSchemaMustBeWellFormedAndExist() {
    assertThatThrownBy(() -> server(feishu.settings().replace("spare", "1st")))
        .hasMessageContaining("sources.kb.schemas");
    try (TestServer own = server(feishu.settings().replace("spare", "missing"))) {
      assertThat(own.error("get-schema", "object", "kb.missing"))
          .contains("schema missing does not exist");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "again"})
  void aListThatPromisesMoreWithoutANewTokenIsAnError(String token) {
    feishu.misbehave(
        (request, proper) ->
            request.path().contains("data_sources?")
                ? FakeGateway.success(Json.object().put("has_more", true).put("page_token", token))
                : proper.get());
    try (TestServer own = server(feishu.settings())) {
      assertThat(own.error("get-schema")).contains("page tokens that lead nowhere");
    }
  }

  @Test
  void anAppWithoutANamespaceMakesASourceThatPointsToApaas() {
    Map<String, String> environment =
        Map.of(
            "FEISHU_APP_ID", FakeGateway.APP_ID,
            "FEISHU_APP_SECRET", FakeGateway.APP_SECRET,
            "FEISHU_BASE_URL", feishu.url());
    ConnectorSourceType type = new ConnectorSourceType();
    ObjectNode settings =
        type.fromEnvironment(environment.keySet()).get("feishu_search").put("type", type.name());
    assertThat(settings.has("base_url")).isTrue();
    assertThat(type.fromEnvironment(Set.of("FEISHU_APP_ID", "FEISHU_NAMESPACE"))).isEmpty();
    try (TestServer own =
        new TestServer(
            "sources: {feishu_search: " + settings + "}", RetryPolicy.USUAL, environment)) {
      assertThat(own.text("get-schema"))
          .contains("feishu_search.Tickets", "FEISHU_NAMESPACE and FEISHU_OBJECTS");
    }
  }

  @Test
  void theStatementInTheManualRuns() throws IOException {
    String sql =
        Files.readString(Path.of("docs/sources/feishu-search.md")).split("```(sql)?", -1)[3];
    assertThat(server.rows(sql)).containsExactly("T-1|About T-1|Later", "T-2|About T-2|紧急");
  }

  private static TestServer server(String settings) {
    return new TestServer("sources: {kb: " + settings + "}\n" + TestServer.NO_ROW_CACHE);
  }
}
