package io.recordsmcp.source.adobe;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What reaches Reactor, and how its replies are read. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
final class RequestsTest {
  private final Tags tags = Tags.company();
  private final ObjectNode property = tags.property("Outlet");
  private final ObjectNode rule = tags.revised("rules", property, "Quokka Page");
  private final ObjectNode script =
      tags.component(
          rule,
          "Wombat Tracker",
          Json.object()
              .put("source", "a();".repeat(2_000) + "numbat.send(quoll)" + ";b()".repeat(2_000)));
  private final Served served = Served.of(tags, Quirk.EXACT_NAMES, Quirk.DELETED_SHOW);
  private final TestServer server = served.server();

  @BeforeAll
  void prove() {
    server.differencesFound();
    served.reactor().takeRequests();
  }

  @AfterEach
  void forgetRequests() {
    served.reactor().takeRequests();
  }

  @AfterAll
  void stop() {
    served.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          rules WHERE name = 'Page Load'                                   | name            | {"value":"Page Load"}
          rules                                                            | revision_number | {"value":0}
          rules                                                            | deleted_at      | {"exists":false}
          rules WHERE published_at IS NOT NULL                             | published_at    | {"exists":true}
          rules_history WHERE revision_number > 0 AND revision_number <= 2 | revision_number | {"range":{"gt":0,"lte":2}}
          libraries WHERE state = 'published'                              | state           | {"value":"published"}
          rules WHERE name = '%'                                           | name            | ``
          rules WHERE name LIKE '%age%'                                    | name            | ``
          rules WHERE enabled                                              | enabled         | ``
          rules WHERE updated_at > '2026-01-20'                            | updated_at      | ``
          rules_history WHERE deleted_at IS NOT NULL                       | deleted_at      | ``
          rules_history WHERE revision_number < 99999999999                | revision_number | ``
          """)
  void sendsAConditionOnlyWhereEveryReadingKeepsItsRows(
      String from, String attribute, String clause) {
    served.prove("SELECT _id FROM tags." + from);
    server.text("query", "sql", "SELECT _id FROM tags." + from);
    assertThat(served.searches().get(0).path("query").path("attributes." + attribute))
        .hasToString(clause);
  }

  @Test
  void aCountUnderExactConditionsTakesOneRequestForEachValue() {
    assertThat(server.rows("SELECT count(*) FROM tags.rules_history"))
        .containsExactly(String.valueOf(tags.all("rules").size()));
    assertThat(served.searches())
        .singleElement()
        .matches(search -> search.path("size").asInt() == 1);
    String shop = Tags.id(tags.all("properties").get(0));
    String sql =
        "SELECT count(*) FROM tags.libraries WHERE state IN ('development', 'submitted',"
            + " 'published') AND property_id = '"
            + shop
            + "'";
    served.prove(sql);
    assertThat(server.rows(sql)).containsExactly("65");
    assertThat(served.searches()).hasSize(3);
  }

  @Test
  void aCountOfLiveHeadsNeverTrustsATotalThatMayHoldDeletedItems() {
    assertThat(server.rows("SELECT count(*) FROM tags.rules"))
        .containsExactly(String.valueOf(tags.live("rules").size()));
  }

  @Test
  void theNewestFewTakeOneSmallRequest() {
    assertThat(server.rows("SELECT name FROM tags.rules ORDER BY updated_at DESC LIMIT 3"))
        .hasSize(3);
    JsonNode search = served.searches().get(0);
    assertThat(search.path("size").asInt()).isLessThan(10);
    assertThat(search.path("sort").path(0)).hasToString("{\"attributes.updated_at\":\"desc\"}");
  }

  @Test
  void aSearchOfEverythingAsksEachTypeOnceAndShowsASnippetOfAScript() {
    assertThat(server.text("search", "query", "NUMBAT"))
        .contains("Complete: 1 hit", "Adobe's search index", Tags.id(script), "numbat.send(quoll)")
        .hasSizeLessThan(600);
    assertThat(served.searches().stream().map(search -> search.path("resource_types").toString()))
        .hasSize(12)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          numbat quoll  | all | settings      | settings | numbat quoll  | AND | 1
          numbat wombat | all | settings      | settings | numbat wombat | AND | 0
          numbat wombat | all | name,settings | *        | numbat        | AND | 1
          quoll wombat  | all | ''            | *        | wombat        | AND | 1
          numbat zzyzx  | any | ''            | *        | numbat zzyzx  | OR  | 1
          womb track    | all | name          | *        | womb track    | AND | 1
          numbat        | all | name          | *        | numbat        | AND | 0
          """)
  void findsTermsWhereverTheyLie(
      String query,
      String match,
      String fields,
      String path,
      String value,
      String operator,
      int hits) {
    List<String> named = fields.isEmpty() ? List.of() : List.of(fields.split(",", -1));
    JsonNode answer =
        server.json(
            "search",
            "query",
            query,
            "objects",
            "tags.rule_components",
            "match",
            match,
            "fields",
            named);
    assertThat(answer.path("rows")).hasSize(hits);
    assertThat(served.searches().get(0).path("query").path("attributes." + path))
        .isEqualTo(Json.object().put("value", value).put("value_operator", operator));
  }

  @Test
  void findsWhatTheIndexCannotByReadingOrByItsId() {
    assertThat(server.text("search", "query", "();", "objects", "tags.rule_components"))
        .contains(Tags.id(script))
        .doesNotContain("index");
    assertThat(server.text("search", "query", Tags.id(rule))).contains("1 hit", "Quokka Page");
  }

  @Test
  void ruleIdSaysWhenItNamesOnlyOneOfSeveralRules() {
    assertThat(server.text("query", "sql", "SELECT rule_id FROM tags.rule_components"))
        .startsWith("PARTIAL")
        .contains("use rule_ids");
    assertThat(server.rows("SELECT rule_id FROM tags.rule_components WHERE name LIKE 'Wombat%'"))
        .containsExactly(Tags.id(rule));
  }

  @Test
  void aRuleWhoseListIsNotFoundIsReachedThroughItsComponents() {
    try (Served other = Served.of(tags)) {
      other
          .reactor()
          .misbehave(
              (request, proper) ->
                  request.path().startsWith("/rules/")
                      ? FakeReactor.apiError(404, "not-found", "No")
                      : proper.get());
      assertThat(
              other
                  .server()
                  .rows(
                      "SELECT name FROM tags.rule_components WHERE list_contains(rule_ids, '"
                          + Tags.id(rule)
                          + "')"))
          .containsExactly("Wombat Tracker");
    }
  }

  @Test
  void readsAllPagesOfALongRule() {
    Tags own = new Tags();
    ObjectNode longRule = own.revised("rules", own.property("Shop"), "Long");
    IntStream.range(0, 205).forEach(number -> own.component(longRule, "Step", Json.object()));
    try (Served other = Served.of(own, Quirk.NAMES_RULE)) {
      assertThat(
              other.server().rows("SELECT rule_id, count(*) FROM tags.rule_components GROUP BY 1"))
          .containsExactly(Tags.id(longRule) + "|205");
    }
  }

  @Test
  void keepsUnknownAttributesAndSaysWhenAValueDoesNotFit() {
    ObjectNode host = tags.add("hosts", property);
    Tags.attributes(host).put("name", "Origin").put("port", "ssh").put("region", "emea");
    assertThat(
            server.rows(
                "SELECT other_attributes::VARCHAR, other_attributes->>'region' FROM tags.hosts"))
        .containsExactly("{\"region\":\"emea\"}|emea");
    assertThat(server.text("query", "sql", "SELECT name, port FROM tags.hosts"))
        .startsWith("PARTIAL")
        .contains("hosts.port", "Origin");
  }

  @Test
  void anItemThatOnlyItsMetaCallsDeletedIsNotLive() {
    ObjectNode element = tags.revised("data_elements", property, "Old");
    element.putObject("meta").put("deleted_at", "2026-02-01T00:00:00.000Z");
    assertThat(server.rows("SELECT name FROM tags.data_elements")).isEmpty();
    assertThat(server.rows("SELECT deleted_at FROM tags.data_elements_history"))
        .containsExactly("2026-02-01T00:00:00Z");
  }
}
