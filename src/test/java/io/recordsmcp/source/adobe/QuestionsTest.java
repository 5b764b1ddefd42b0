package io.recordsmcp.source.adobe;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Markdown;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.node.ObjectNode;

/** Real questions about an invented property of 150 rules and 600 components, one call each. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
final class QuestionsTest {
  private static final int RULES = 150;

  private final Tags tags = new Tags();
  private final ObjectNode shop = tags.property("Tom's Shop");
  private final List<ObjectNode> rules = new ArrayList<>();
  private final Set<String> settingEvar5 = new TreeSet<>();
  private final Set<String> unused = new TreeSet<>();
  private Served served;

  @BeforeAll
  void build() {
    IntStream.range(0, RULES).forEach(this::addRule);
    ObjectNode shared = action(rules.get(1), "s.eVar5='shared'");
    tags.link(rules.get(2), shared);
    settingEvar5.addAll(List.of("rule|" + row(rules.get(1)), "rule|" + row(rules.get(2))));
    ObjectNode xdm =
        element(shop, "xdm", "{\"data\":{\"_experience\":{\"eVars\":{\"eVar5\":\"x\"}}}}");
    ObjectNode tracker = tags.revised("extensions", shop, "tracker");
    Tags.attributes(tracker).put("settings", "{\"customSetup\":{\"source\":\"s.evar5=1\"}}");
    settingEvar5.addAll(List.of("data element|" + row(xdm), "extension|" + row(tracker)));
    Tags.attributes(action(rules.get(7), ""))
        .put(
            "settings",
            TestServer.object(
                    "dataElementId",
                    Tags.id(xdm),
                    "name",
                    "changed",
                    "body",
                    "{{ forwarded }} {%%mobile%%}",
                    "source",
                    "getDataElementValue('edge'); var n = \"held\"; getVar(n)",
                    "nested",
                    "{\"a\":\"deep\"}")
                .toString());
    List.of("changed", "forwarded", "mobile", "edge", "held", "deep")
        .forEach(name -> element(shop, name, "{}"));

    Tags.delete(action(rules.get(3), "s.eVar5 = _satellite.getVar('only in deleted')"));
    ObjectNode edited = action(rules.get(4), "s.eVar5 = '%only in snapshot%'");
    tags.link(rules.get(4), tags.snapshot(edited, 1));
    Tags.attributes(edited).put("settings", "{}");
    ObjectNode deletedRule = tags.revised("rules", shop, "Deleted");
    action(deletedRule, "s.eVar5 = 1");
    Tags.delete(deletedRule);

    action(
        rules.get(5),
        "x = '50% off %price%';\n_satellite.getVar( \"cart total\" ) + _satellite.getVar(`页面`)");
    action(rules.get(6), "_satellite.getVar('user.id') // not the price of tea");
    Tags.attributes(tags.revised("extensions", shop, "analytics"))
        .put("settings", "{\"a\":\"%R\\u0026D%\"}");
    List.of("price", "cart total", "页面", "user.id", "R&D", "inner")
        .forEach(name -> element(shop, name, "{}"));
    for (String name :
        List.of("only in deleted", "only in snapshot", "cart", "Price", "userXid", "tea")) {
      unused.add(row(element(shop, name, "{}")));
    }
    unused.add(row(element(shop, "outer", "%inner% %outer% is not JSON")));
    unused.add(row(element(tags.property("Blog"), "price", "{}")));
    Tags.attributes(tags.add("libraries", shop)).put("name", "Spring").put("state", "published");
  }

  /** Each has its own server, which knows no rule's components yet. */
  @BeforeEach
  void start() {
    served =
        Served.of(
            tags, Quirk.EXACT_NAMES, Quirk.UNSTABLE_TIES, Quirk.DELETED_SHOW, Quirk.NAMES_RULE);
  }

  @AfterEach
  void stop() {
    served.close();
  }

  @Test
  void whichRulesSetEvar5() {
    assertThat(served.server().rows(served.example("rules")))
        .containsExactlyInAnyOrderElementsOf(settingEvar5);
    assertThat(lookUps())
        .as("only for components that mention eVar5, or eVar50 to eVar59")
        .isEqualTo(25);
  }

  @Test
  void whichDataElementsAreUnused() {
    assertThat(served.server().rows(served.example("data_elements")))
        .containsExactlyInAnyOrderElementsOf(unused);
    assertThat(lookUps()).isZero();
  }

  @Test
  void theRulesOfAllComponentsTakeOneRequestARuleUntilItIsUpdated() {
    long links =
        rules.stream()
            .flatMap(rule -> tags.linkedTo(Tags.id(rule)).stream())
            .filter(tags.live("rule_components")::contains)
            .count();
    assertThat(served.server().rows("SELECT sum(len(rule_ids)) FROM tags.rule_components"))
        .containsExactly(String.valueOf(links));
    assertThat(lookUps()).as("and one for the component of the deleted rule").isEqualTo(RULES + 1);

    Tags.attributes(rules.get(20)).put("updated_at", "2026-09-01T00:00:00.000Z");
    assertThat(served.server().rows("SELECT sum(len(rule_ids)) FROM tags.rule_components"))
        .containsExactly(String.valueOf(links));
    assertThat(lookUps()).isEqualTo(2);
  }

  @Test
  void aCallThatRunsOutOfTimeForTheRulesGoesOnWhenRepeated() {
    String sql = "SELECT count(*) FROM tags.rule_components WHERE len(rule_ids) = 2";
    served
        .reactor()
        .misbehave(
            (request, proper) -> {
              if (request.method().equals("GET")) {
                served.server().clock().advance(Duration.ofMillis(300));
              }
              return proper.get();
            });

    assertThat(served.server().error("query", "sql", sql))
        .contains("of the 150 rules are read so far", "repeat this call");
    assertThat(served.server().rows(sql)).containsExactly("1");
  }

  @Test
  void whatTheIndexLacksOfANamedPropertyIsReadFromItsListOrSaid() {
    String inShop = " WHERE property_id = '" + Tags.id(shop) + "'";
    served.reactor().leaveOutOfIndex(rules.get(30));
    served.reactor().leaveOutOfIndex(rules.get(31));

    assertThat(served.server().rows("SELECT count(*) FROM tags.rules" + inShop))
        .containsExactly("150");
    assertThat(
            served
                .server()
                .text("query", "sql", "SELECT count(*) FROM tags.rule_components" + inShop))
        .startsWith("PARTIAL")
        .contains("search index lacks");
  }

  @Test
  void theComponentsOfOneRuleComeFromItsOwnList() {
    String sql = "SELECT count(*) FROM tags.rule_components WHERE ";
    served.prove(sql + "rule_id = '" + Tags.id(rules.get(5)) + "'");
    assertThat(served.server().rows(sql + "rule_id = '" + Tags.id(rules.get(4)) + "'"))
        .containsExactly("5");
    assertThat(served.reactor().takeRequests())
        .hasSize(6)
        .noneMatch(request -> request.path().equals("/search"));
    assertThat(served.server().rows(sql + "list_contains(rule_ids, '../x?y')"))
        .containsExactly("0");
  }

  @Test
  void noRuleIsLookedUpUnlessTheStatementNamesIt() {
    served.server().text("query", "sql", "SELECT * FROM tags.rule_components");
    served.server().text("search", "query", "eVar5");
    assertThat(lookUps()).isZero();
  }

  @Test
  void aLookUpThatFindsNothingIsSaid() {
    served
        .reactor()
        .misbehave(
            (request, proper) ->
                request.method().equals("GET")
                    ? FakeReactor.apiError(404, "not-found", "Gone")
                    : proper.get());
    assertThat(served.server().text("query", "sql", served.example("rules")))
        .startsWith("PARTIAL")
        .contains("does not list the rules");
  }

  @Test
  void theAuditPromptsStatementsFindWhatIsThere() {
    String prompt =
        served
            .server()
            .service()
            .promptText("audit-tags-property", Map.of("source", "tags", "property", "tom's shop"));
    List<List<String>> answers =
        Markdown.blocks(prompt.replace("PROPERTY_ID", Tags.id(shop)), "sql").stream()
            .map(served.server()::rows)
            .toList();
    assertThat(answers).hasSize(6);
    assertThat(answers.get(0)).singleElement().asString().startsWith(row(shop));
    assertThat(answers.get(1))
        .containsExactly(
            "Price", "cart", "only in deleted", "only in snapshot", "outer", "tea", "userXid");
    assertThat(answers.get(2)).containsExactly("Rule 149|true|0|4", "Rule 9|false|1|3");
    assertThat(answers.get(3)).singleElement().asString().startsWith("rule|Rule 8|");
    assertThat(answers.get(4)).hasSize(10).first().asString().contains(Tags.id(rules.get(7)));
    assertThat(answers.get(5)).containsExactly("Spring|NULL");
  }

  @Test
  void theStatementsInTheManualRun() throws IOException {
    List<List<String>> answers =
        Markdown.blocks(Files.readString(Path.of("docs/sources/adobe-reactor.md")), "sql").stream()
            .map(served.server()::rows)
            .toList();
    assertThat(answers.stream().map(TreeSet::new).map(Set::copyOf).toList())
        .containsExactly(settingEvar5, unused);
  }

  private void addRule(int number) {
    ObjectNode rule = tags.revised("rules", shop, "Rule " + number);
    Tags.attributes(rule).put("enabled", number != 9).put("dirty", number == 8);
    rules.add(rule);
    Tags.attributes(tags.component(rule, "Click", Json.object()))
        .put(
            "delegate_descriptor_id",
            number == RULES - 1 ? "core::actions::log" : "core::events::click");
    int variable = number % 75;
    ObjectNode settings = Json.object();
    settings
        .putObject("trackerProperties")
        .putArray("eVars")
        .addObject()
        .put("name", "eVar" + variable);
    Tags.attributes(tags.component(rule, "Set variables", settings))
        .put("delegate_descriptor_id", "adobe-analytics::actions::set-variables");
    action(rule, number == 70 ? "var a;\neVar5=a" : "s.prop5 = 1");
    action(rule, "s.t()");
    if (variable == 5 || number == 70) {
      settingEvar5.add("rule|" + row(rule));
    }
  }

  private ObjectNode action(ObjectNode rule, String code) {
    ObjectNode action = tags.component(rule, "Code", Json.object().put("source", code));
    Tags.attributes(action).put("delegate_descriptor_id", "core::actions::custom-code");
    return action;
  }

  private ObjectNode element(ObjectNode property, String name, String settings) {
    ObjectNode element = tags.revised("data_elements", property, name);
    Tags.attributes(element).put("settings", settings);
    return element;
  }

  private long lookUps() {
    return served.reactor().takeRequests().stream()
        .filter(request -> request.path().matches("/(rules|rule_components)/.*"))
        .count();
  }

  private static String row(ObjectNode resource) {
    return Tags.id(resource) + "|" + Tags.attributes(resource).path("name").asString();
  }
}
