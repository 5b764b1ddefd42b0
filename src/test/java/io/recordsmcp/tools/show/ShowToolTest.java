package io.recordsmcp.tools.show;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

final class ShowToolTest {
  private static final TestServer SERVER = new TestServer("sources: {demo: {type: demo}}");

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  @Test
  void theModelGetsTheStatusLineAndAFewRows() {
    assertThat(SERVER.text("show", "sql", "SELECT code FROM demo.equipment"))
        .isEqualTo(
            """
            Complete: 16 rows, shown to the user as a table; only the first 5 below.

            |code|
            |-|
            |EQ-101|
            |EQ-102|
            |EQ-103|
            |EQ-104|
            |EQ-105|\
            """);
    assertThat(SERVER.text("show", "sql", "FROM range(5001)"))
        .startsWith("PARTIAL: the first 5,000 of 5,001 rows,");
    assertThat(SERVER.text("show", "sql", "FROM range(5000)")).startsWith("Complete: 5,000 rows,");
  }

  @Test
  void longRowsAreLeftOutWithAWarning() {
    JsonNode page =
        Json.tryParse(
            SERVER.text("show-rows", "sql", "SELECT lpad('', 998, 'x') FROM range(5000)"));
    assertThat(page.path("partial").asBoolean()).isTrue();
    assertThat(page.at("/columns/0/cells")).hasSize(4_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT site, count(*) AS n FROM demo.equipment GROUP BY ALL | a bar chart of n by site
          SELECT count(*) AS n, year(installed_on) AS year FROM demo.equipment GROUP BY ALL | a line chart of n by year
          SELECT result, inspected_at::DATE AS d, count(*) AS n FROM demo.inspections GROUP BY ALL | a line chart of n by d and result
          SELECT site, status, count(*) AS n FROM demo.equipment GROUP BY ALL | a bar chart of n by site and status
          SELECT minutes, repair_cost FROM demo.inspections | a scatter chart of repair_cost by minutes
          SELECT result, minutes, repair_cost FROM demo.inspections | a scatter chart of repair_cost by minutes and result
          SELECT site, price FROM demo.equipment | a table
          SELECT name, _id FROM demo.equipment | a table
          SELECT count(*), sum(price) FROM demo.equipment | a table
          FROM demo.equipment | a table
          """)
  void choosesFromTheColumns(String sql, String form) {
    assertThat(SERVER.text("show", "sql", sql))
        .containsPattern("shown to the user as " + form + "[;.]");
  }

  @Test
  void aChartThatCannotBeDrawnIsRefusedWithItsCause() {
    String sql = "SELECT name, site, price, -price AS loss FROM demo.equipment";
    assertThat(SERVER.error("show", "sql", sql, "y", "prize"))
        .contains("no column \"prize\"", "price");
    assertThat(SERVER.error("show", "sql", sql, "y", "site")).contains("numbers, and site is not");
    assertThat(SERVER.error("show", "sql", sql, "chart", "pie", "y", "loss")).contains("negative");
    assertThat(SERVER.error("show", "sql", sql, "chart", "scatter", "x", "site")).contains("for x");
    assertThat(SERVER.error("show", "sql", sql, "series", "name", "y", "price,loss"))
        .contains("32 series");
    assertThat(SERVER.error("show", "sql", sql, "chart", "radar"))
        .contains("table, bar, line, pie, scatter");
  }

  @Test
  void bothToolsHaveOnlyTheCallersGrants() {
    Caller outsider = new Caller("outsider", Optional.of(Set.of("other")));
    for (String tool : List.of("show", "show-rows")) {
      JsonNode arguments = TestServer.object("sql", "FROM demo.equipment");
      assertThat(SERVER.service().callTool(tool, arguments, outsider, SERVER.newCall()).error())
          .contains(ErrorCode.NOT_FOUND);
    }
  }

  @Test
  void thePageHoldsAllThatItNeeds() {
    assertThat(ShowPage.html())
        .contains("Chart.js v")
        .doesNotContain(" src=", "<link", "sourceMappingURL");
  }
}
