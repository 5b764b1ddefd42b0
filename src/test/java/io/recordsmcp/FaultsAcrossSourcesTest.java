package io.recordsmcp;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Chaos;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

final class FaultsAcrossSourcesTest {
  private static final int CALLS = Integer.getInteger("calls", 200);
  private static final Object[] SEARCH = {"query", "zephyr", "limit", 500, "format", "json"};

  @Test
  void callsWithRandomFaultsGiveNoWrongAnswer() throws SQLException {
    try (AllSources sources = new AllSources();
        Reference reference = new Reference(sources.expected());
        TestServer calm = new TestServer(sources.configuration())) {
      JsonNode hits = Json.tryParse(calm.text("search", SEARCH)).path("rows");
      assertThat(hits.findValuesAsString("_object"))
          .anyMatch(name -> name.startsWith("crm."))
          .anyMatch(name -> name.startsWith("site."))
          .anyMatch(name -> name.startsWith("tags."))
          .anyMatch(name -> name.startsWith("ops."));
      Statements statements = statements(sources.expected(), reference);
      int complete = 0;
      try (Chaos chaos = new Chaos(sources.configuration(), sources.vendors(), reference)) {
        for (int call = 0; call < CALLS; call++) {
          if (call % 20 == 0) {
            Optional<JsonNode> answer = chaos.completeAnswer("search", SEARCH);
            answer.ifPresent(
                found -> assertThat(found.path("rows")).containsExactlyInAnyOrderElementsOf(hits));
            complete += answer.isPresent() ? 1 : 0;
          } else if (chaos.answersExactlyOrAdmitsIt(statements.next())) {
            complete++;
          }
        }
      }
      System.out.printf(
          "Calls with faults: %d, of which complete and right: %d%n", CALLS, complete);
      assertThat(complete).isGreaterThan(CALLS * 9 / 10);
    }
  }

  /** The statements join tables of different sources too. */
  private static Statements statements(
      Map<String, List<ExpectedTable>> expected, Reference reference) {
    Map<String, String> from = new HashMap<>();
    expected.forEach(
        (source, tables) ->
            tables.forEach(
                table ->
                    assertThat(from.put(table.name(), source + "." + SqlText.name(table.name())))
                        .as("another table named " + table.name())
                        .isNull()));
    ExpectedTable items = expected.get("kb").get(0);
    String ids =
        items.rows().stream()
            .limit(8)
            .map(row -> SqlText.literal(row.path("_id").asString()))
            .collect(joining(", "));
    from.compute(
        items.name(),
        (name, object) -> "(SELECT * FROM " + object + " WHERE _id IN (" + ids + "))");
    return new Statements(
        Seeds.of(3),
        expected.values().stream().flatMap(List::stream).toList(),
        from::get,
        reference);
  }
}
