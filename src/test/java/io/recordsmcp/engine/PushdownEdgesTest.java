package io.recordsmcp.engine;

import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every case of the planner's rules that random statements meet too seldom, against plain DuckDB.
 * Feishu serves because it takes the most conditions; here its negations match empty fields.
 */
final class PushdownEdgesTest {
  /** DuckDB's parser itself undoes a NOT that stands right before a comparison. */
  private static final List<String> FORMS =
      List.of("%1$s %2$s %3$s", "%3$s %2$s %1$s", "NOT (%1$s %2$s %3$s OR %1$s IS NULL)");

  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static TestServer server;
  @AutoClose private static Reference reference;

  @BeforeAll
  static void start() throws Exception {
    Crm crm = Crm.of(300);
    feishu = new FakeFeishu(new Quirks(true, true, false), crm.objects());
    server =
        new TestServer(
            "sources: {crm: %s}\n%s".formatted(feishu.settings(true), TestServer.NO_ROW_CACHE));
    reference = new Reference(Map.of("crm", crm.expected(true)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          score                            ¦ 5
          owner._id                        ¦ 2.5
          _id                              ¦ 7384730094873067301
          _id                              ¦ 7384730094873067301::DOUBLE
          revenue                          ¦ 250.00000000001
          since                            ¦ TIMESTAMP '2025-03-01 12:00:00'
          _createdAt::DATE                 ¦ '2026-02-01'
          date_trunc('week', _createdAt)   ¦ DATE '2026-02-02'
          date_trunc('month', since)       ¦ DATE '2025-03-15'
          """)
  void everyComparisonEitherWayRoundAndNegated(String column, String constant) {
    for (String operator : List.of("=", "<>", "<", "<=", ">", ">=")) {
      for (String form : FORMS) {
        assertAsPlainDuckDb(
            "SELECT count(*) FROM crm.customer WHERE "
                + form.formatted(column, operator, constant));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-500, 0, 500})
  void anInstantBetweenTheVendorsMilliseconds(int microseconds) {
    String stored = reference.rows("SELECT max(_createdAt)::VARCHAR FROM crm.customer").get(0);
    everyComparisonEitherWayRoundAndNegated(
        "_createdAt", "TIMESTAMPTZ '%s' + to_microseconds(%d)".formatted(stored, microseconds));
  }

  @ParameterizedTest
  @ValueSource(strings = {"INNER", "LEFT", "RIGHT", "FULL"})
  void everyConditionOnEitherSideOfAJoin(String kind) {
    for (String column : List.of("c.score", "i.units")) {
      for (String test :
          List.of("%s IS NULL", "%s IS NOT NULL", "%s > 4", "(%1$s IS NULL OR %1$s > 4)")) {
        for (String place : List.of("AND", "WHERE")) {
          assertAsPlainDuckDb(
              "SELECT count(*), count(c._id), count(i._id) FROM crm.customer c %s JOIN crm.invoice i ON i.customer._id = c._id %s %s"
                  .formatted(kind, place, test.formatted(column)));
        }
      }
    }
  }

  /** The other side's keys must include the one that its row of NULLs gives. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "LEFT JOIN %s ON c.k = a.k",
        "FULL JOIN %s ON c.k = a.k",
        "ASOF LEFT JOIN %s ON a.k >= c.k",
        "POSITIONAL JOIN %s"
      })
  void aKeyThatAnOuterJoinMakesOfNulls(String join) {
    String from = "(VALUES (1), (2)) a(k) " + join.formatted("(VALUES (2, 'Gold')) c(k, tier)");
    for (String place : List.of("JOIN crm.customer r ON", ", crm.customer r WHERE")) {
      assertAsPlainDuckDb(
          "SELECT count(*) FROM %s %s r.tier = coalesce(c.tier, 'Silver')".formatted(from, place));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "score IN ('2.5', 7.0)",
        "score NOT IN ('2.5', 7.0)",
        "score BETWEEN '2.4' AND 7.0",
        "score NOT BETWEEN 2.0 AND '6.6'",
        "score BETWEEN '2.4' AND revenue",
        "_id BETWEEN 7384730094873067302 AND 1e19",
        "since BETWEEN '2025-03-01 12:00:00' AND TIMESTAMP '2025-09-01'",
        "since IN ('2025-03-01 12:00:00', TIMESTAMP '2025-09-01')",
        "score IN (SELECT 5 - k FROM (VALUES (1), (2), (3)) t(k) ORDER BY #1 LIMIT 1)",
        "score IN (SELECT 5 - k AS j FROM (VALUES (1), (2), (3)) t(k) ORDER BY j LIMIT 1)"
      })
  void operandsThatDecideEachOthersMeaning(String condition) {
    assertAsPlainDuckDb("SELECT count(*) FROM crm.customer WHERE " + condition);
  }

  private static void assertAsPlainDuckDb(String sql) {
    reference.assertSame(new Generated(sql, false), server.rows(sql));
  }
}
