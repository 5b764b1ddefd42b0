package io.recordsmcp.engine.view;

import static io.recordsmcp.testing.TestServer.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Views are objects like any other. */
final class ViewsTest {
  private static final String ACTIVE =
      "SELECT _id, _name, city, tier, revenue, score, active, since, _createdAt, {_id: owner._id,"
          + " _email: owner._email} AS owner, tags FROM crm.customer WHERE score <> 3";
  private static final String BILLED =
      "SELECT i.* FROM crm.invoice i LEFT JOIN active c ON c._id = i.customer._id WHERE c.active IS"
          + " NOT false";
  private static final String TIERS =
      "SELECT lower(tier) COLLATE nocase AS tier FROM crm.customer ORDER BY _id";
  private static final Crm CRM = Crm.of(620);

  @AutoClose private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, CRM.objects());

  @AutoClose
  private static final Reference REFERENCE = new Reference(Map.of("crm", CRM.expected(true)));

  @AutoClose
  private static final TestServer SERVER =
      new TestServer(
          """
          cache: {rows_seconds: 0}
          limits: {answer_tokens: 200000}
          sources:
            crm: %s
            demo: {type: demo}
            reports:
              type: views
              views:
                active: {description: Customers that count, sql: "%s"}
                billed: {sql: "%s"}
                gold: {sql: "SELECT _name AS name, score, since, since - DATE '2025-01-01' AS days FROM active WHERE tier = 'Gold'"}
                by_city: {sql: "SELECT city, count(*), max(_createdAt) - min(_createdAt) AS span FROM crm.customer GROUP BY city; -- all"}
                taxed: {sql: "SELECT revenue * revenue * revenue * revenue AS power FROM crm.customer WHERE _id < 7384730094873067031"}
                aliased: {sql: "SELECT _id, score * 2 AS twice FROM crm.customer WHERE twice > 19"}
                equipment: {sql: "SELECT name COLLATE nocase AS name FROM demo.equipment"}
                tiers: {sql: "%s"}
                tiers_again: {sql: SELECT tier FROM tiers}
                misspelt: {sql: SELECT cty FROM crm.customer}
                ping: {sql: FROM pong}
                pong: {sql: FROM reports.ping}
          """
              .formatted(FEISHU.settings(true), ACTIVE, BILLED, TIERS));

  @Test
  void generatedStatementsGiveTheRowsOfPlainDuckDb() {
    Map<String, String> views =
        Map.of(
            "customer",
            "(" + ACTIVE + ")",
            "invoice",
            "(" + BILLED.replace("JOIN active", "JOIN (" + ACTIVE + ")") + ")");
    List<ExpectedTable> tables = CRM.expected(true);
    Statements statements = new Statements(Seeds.of(12), tables, views::get, REFERENCE);
    for (int count = 0; count < Integer.getInteger("statements", 40) / 2; count++) {
      Generated statement = statements.next();
      String sql =
          statement
              .sql()
              .replace(views.get("invoice"), "reports.billed")
              .replace(views.get("customer"), "reports.active");
      REFERENCE.assertSame(statement, SERVER.rows(sql));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          1 ¦ SELECT count(*) FROM %s WHERE year(since) = 2025 AND tier = 'Gold'
          1 ¦ SELECT _name FROM %s v ORDER BY _createdAt DESC, _id LIMIT 3 OFFSET 2
          1 ¦ SELECT sum(revenue) FROM %s WHERE city = '上海'
          2 ¦ SELECT min(since), count(*) FROM %s
          2 ¦ SELECT sum(revenue) FROM crm.invoice i JOIN %s c ON c._id = i.customer._id WHERE i.units = 3
          """)
  void aQuestionReachesTheVendorThroughAView(int requests, String sql) {
    SERVER.rows(sql.formatted("reports.active"));
    FEISHU.takeRequests();
    REFERENCE.assertSame(
        new Generated(sql.formatted("(" + ACTIVE + ")"), true),
        SERVER.rows(sql.formatted("reports.active")));
    assertThat(FEISHU.takeRequests()).hasSize(requests);
  }

  @Test
  void pagesOfAViewOfAViewFitTogetherAndGiveTheTotal() {
    List<String> expected =
        REFERENCE.rows(
            "SELECT _name FROM (%s) WHERE tier = 'Gold' AND score > 2".formatted(ACTIVE));
    List<JsonNode> pages = SERVER.pages("query", "sql", "SELECT name FROM gold WHERE score > 2");
    assertThat(column(pages, "name"))
        .hasSizeGreaterThan(50)
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(pages.get(0).path("total").asInt()).isEqualTo(expected.size());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*) FROM %s WHERE tier = 'gOLD'",
        "SELECT count(*) FROM (FROM %s LIMIT 999) WHERE tier IN ('gold', 'SILVER')",
        "SELECT count(*) FROM (FROM %s LIMIT 30) v JOIN crm.customer c ON c.tier = v.tier",
        "SELECT count(*) FROM crm.customer WHERE tier IN (SELECT tier FROM %s)"
      })
  void aColumnKeepsItsCollation(String sql) {
    List<String> expected = REFERENCE.rows(sql.formatted("(" + TIERS + ")"));
    assertThat(expected).doesNotContain("0");
    assertThat(SERVER.rows(sql.formatted("reports.tiers"))).isEqualTo(expected);
    assertThat(SERVER.rows(sql.formatted("reports.tiers_again"))).isEqualTo(expected);
  }

  @Test
  void aViewIsDescribedAndKeepsItsTypes() {
    assertThat(SERVER.text("get-schema", "object", "reports"))
        .contains(
            "Customers that count",
            "city VARCHAR (city字段), count BIGINT, span INTERVAL",
            "In the view reports.misspelt");
    assertThat(SERVER.text("get-schema", "object", "gold"))
        .contains("|since|DATE|", "A view: SELECT _name AS name");
    assertThat(SERVER.rows("SELECT count(*) FROM by_city WHERE span > INTERVAL 1 DAY"))
        .containsExactly("9");
    assertThat(SERVER.rows("SELECT count(*) FROM aliased"))
        .isEqualTo(REFERENCE.rows("SELECT count(*) FROM crm.customer WHERE score > 9.5"));

    assertThat(SERVER.rows("SELECT sum(power) FROM taxed"))
        .isEqualTo(
            SERVER.rows(
                "SELECT sum(revenue * revenue * revenue * revenue) FROM crm.customer WHERE _id <"
                    + " 7384730094873067031"));
  }

  @Test
  void aViewIsSearchedWhenNamedAndItsHitsAreResources() {
    assertThat(column(SERVER.pages("search", "query", "zephyr"), "_object"))
        .containsOnly("crm.customer");
    for (String view : List.of("active", "gold")) {
      List<JsonNode> hits = SERVER.pages("search", "query", "zephyr", "objects", view, "limit", 3);
      String name = view.equals("gold") ? "name" : "_name";
      assertThat(column(hits, "_title"))
          .containsExactlyInAnyOrderElementsOf(
              SERVER.rows("SELECT %1$s FROM %2$s WHERE %1$s LIKE 'Zephyr%%'".formatted(name, view)))
          .isNotEmpty();
      assertThat(
              SERVER
                  .resource("records://reports/%s/%s".formatted(view, column(hits, "_id").get(0)))
                  .text())
          .contains(column(hits, "_title").get(0));
    }
  }

  @Test
  void aWrongOrCircularViewSaysSoWhenItIsAskedFor() {
    assertThat(SERVER.error("query", "sql", "FROM misspelt"))
        .contains("view reports.misspelt", "Did you mean city?");
    assertThat(SERVER.error("get-schema", "object", "ping"))
        .contains("reports.ping reads reports.pong reads reports.ping");
    assertThat(SERVER.text("search", "query", "zephyr", "objects", "reports"))
        .startsWith("PARTIAL")
        .contains("Not searched: reports.misspelt", "Zephyr Works");
  }

  @Test
  void aRefusedConditionFallsBackThroughAView() {
    try (FakeFeishu careless = new FakeFeishu(Quirks.PLAIN, CRM.objects());
        TestServer server =
            new TestServer(
                "sources: {crm: %s, v: {type: views, views: {big: {sql: FROM crm.invoice WHERE units > 4}}}}"
                    .formatted(careless.settings(true)))) {
      careless.misbehave(
          (request, proper) ->
              request.text().contains("\"units\"") && request.text().contains("greaterThan")
                  ? FakeGateway.failure(400, 2320001, "cannot filter")
                  : proper.get());
      assertThat(server.rows("SELECT count(*) FROM big WHERE units < 8"))
          .isEqualTo(
              REFERENCE.rows("SELECT count(*) FROM crm.invoice WHERE units BETWEEN 5 AND 7"));
    }
  }

  @Test
  void theDemoHasOne() {
    assertThat(SERVER.rows("SELECT code FROM demo.missed_inspections WHERE month = '2026-11-01'"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            SERVER.rows(
                "SELECT code FROM demo.equipment WHERE status <> 'retired' EXCEPT SELECT"
                    + " equipment_code FROM demo.inspections WHERE month(inspected_at) = 11"));
  }
}
