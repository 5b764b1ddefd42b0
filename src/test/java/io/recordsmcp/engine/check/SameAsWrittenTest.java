package io.recordsmcp.engine.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement gives what plain DuckDB gives for the caller's own text. */
final class SameAsWrittenTest {
  private static final String TABLE =
      """
      WITH t(n, s, d, l, p) AS (VALUES (1, 'a', DATE '2026-02-28', [1, 2], {a: 1}), (2, 'b', DATE '2026-03-01', [3], {a: 2}),
        (3, 'a', NULL, [2, 5, 1], NULL), (NULL, 'é', DATE '2026-02-28', NULL, {a: NULL})) FROM (%s)\
      """;

  @AutoClose
  private static final TestServer SERVER = new TestServer("sources: {demo: {type: demo}}");

  @AutoClose private static final Reference PLAIN = new Reference(Map.of());

  static List<String> forms() throws IOException {
    try (InputStream lines = SameAsWrittenTest.class.getResourceAsStream("forms.sql")) {
      return new String(lines.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("--"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void everyFormOfTheDialect(String form) {
    assertAsPlainDuckDb(TABLE.formatted(form));
  }

  @Test
  void generatedJoinsInAnyNestingUnderAwkwardNames() {
    AwkwardJoins joins = new AwkwardJoins(new Random(Seeds.of(19)));
    for (int count = 0; count < 3 * Integer.getInteger("statements", 40); count++) {
      assertAsPlainDuckDb(joins.next());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT \"(SELECT 'ran') AS x, t\".* FROM (SELECT 1) t",
        "SELECT min(COLUMNS(\"t.*)), 'ran', min(COLUMNS(t\".*)) FROM (SELECT 1) t",
        "SELECT \"'ran', main\".sum(1) OVER ()"
      })
  void aQuotedNameStaysAName(String sql) {
    assertThat(SERVER.error("query", "sql", sql)).startsWith("SQL error");
  }

  @Test
  void aQuotedNameStaysANameInASearch() {
    String where = "EXISTS (SELECT \"1 AS x, t\".* FROM (SELECT 1) t)";
    assertThat(
            SERVER.error(
                "search", "query", "pump", "objects", List.of("demo.equipment"), "where", where))
        .startsWith("SQL error");
  }

  /** The printer leaves out the catalog, and the brackets around a collation. */
  @ParameterizedTest
  @ValueSource(strings = {"SELECT system.main.sum(1) OVER ()", "SELECT ('ab' COLLATE NOCASE)[1]"})
  void aFaultThatIsNotMendedEndsInARefusal(String sql) {
    assertThat(PLAIN.rows(sql)).hasSize(1);
    assertThat(SERVER.error("query", "sql", sql)).contains("was not run", "read part of it");
  }

  private static void assertAsPlainDuckDb(String sql) {
    PLAIN.assertSame(new Statements.Generated(sql, false), SERVER.rows(sql));
  }
}
