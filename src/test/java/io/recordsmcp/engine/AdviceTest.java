package io.recordsmcp.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a model is told when its SQL is wrong, or is right but probably not what it meant. */
final class AdviceTest {
  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static TestServer server;

  @TempDir private static Path folder;

  @BeforeAll
  static void start() throws IOException {
    Files.writeString(folder.resolve("costs.csv"), "item,cost\na,9\nb,10\nc,later\nd,7\n");
    feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(30).objects());
    server =
        new TestServer(
            "sources: {crm: %s, local: {type: files, path: '%s'}}\n%s"
                .formatted(feishu.settings(true), folder, TestServer.NO_ROW_CACHE));
    server.text("get-schema", "object", "crm.customer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          SELECT date_format(since, '%Y') FROM customer        ¦ write it like strftime(t, '%Y-%m-%d').
          FROM customer WHERE since > CURDATE()                ¦ write it like current_date.
          FROM customer WHERE since > date('now', '-7 days')   ¦ write it like now() - INTERVAL 7 DAY.
          SELECT TOP 5 city FROM customer                      ¦ write it like LIMIT 10 OFFSET 20.
          FROM customer LIMIT 2, 3                             ¦ unknown syntax. The dialect is DuckDB; write it like LIMIT
          FROM customer WHERE city = "Oslo"                    ¦ If it is meant as text, write 'Oslo'.
          FROM customer WHERE city IN ("Oslo")                 ¦ If it is meant as text, write 'Oslo'.
          FROM customer WHERE owner = 'Ann'                    ¦ Use a member of a STRUCT
          FROM customer WHERE tags = 'export'                  ¦ list_contains(field, value)
          FROM customer WHERE tags IN ('export', 'x')          ¦ list_contains(field, value)
          FROM customer WHERE tags LIKE '%export%'             ¦ list_contains(field, value)
          FROM customer WHERE score = 'high'                   ¦ get-schema shows each field's type
          FROM 'invoice.csv'                                   ¦ Nearest: crm.invoice,
          """)
  void aMistakeSaysWhatToWriteAndCostsNoRequest(String sql, String advice) {
    feishu.takeRequests();
    assertThat(server.error("query", "sql", sql)).contains(advice);
    assertThat(feishu.takeRequests()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          _createdAt BETWEEN '2026-01-01' AND '2026-01-31'     ¦ 2026-01-31 counts only up to 00:00
          _createdAt = DATE '2026-01-31' OR score > 1          ¦ compare _createdAt::DATE
          tier <> 'gold'                                       ¦ 'gold' is not an option of tier
          tier = 'gold' OR score > 1                           ¦ 'gold' is not an option of tier
          _id NOT IN (SELECT customer._id FROM crm.invoice i)  ¦ Check with NOT EXISTS
          """)
  void aPitfallIsAnsweredWithANote(String condition, String note) {
    for (String columns : new String[] {"city", "count(*)"}) {
      assertThat(
              server.text(
                  "query",
                  "sql",
                  "SELECT %s FROM crm.customer c WHERE %s".formatted(columns, condition)))
          .startsWith("Complete")
          .contains(note);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          SELECT max(cost) FROM costs                                ¦ true
          SELECT cost AS c FROM costs ORDER BY c                     ¦ true
          SELECT item, c.cost FROM costs c ORDER BY 2                ¦ true
          FROM costs WHERE cost > '8'                                ¦ true
          FROM costs WHERE cost BETWEEN '1' AND '8'                  ¦ true
          SELECT arg_max(item, cost) FROM costs                      ¦ true
          SELECT rank() OVER (ORDER BY cost) FROM costs              ¦ true
          SELECT max(TRY_CAST(cost AS INT)) FROM costs               ¦ false
          SELECT cost[1] AS cost FROM costs ORDER BY cost            ¦ false
          FROM costs WHERE cost = 'later' ORDER BY item                ¦ false
          """)
  void numbersThatAreOrderedAsTextAreReportedInTheFirstLine(String sql, boolean noted) {
    assertThat(
            server
                .text("query", "sql", sql)
                .lines()
                .findFirst()
                .orElseThrow()
                .contains(
                    "cost was ordered as text, where '9' comes after '10'. Text because of"
                        + " 'later'"))
        .isEqualTo(noted);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_createdAt >= '2026-01-01' AND _createdAt < '2026-02-01'",
        "_createdAt::DATE <= '2026-01-31'",
        "_createdAt <= '2026-01-31 23:59:59'",
        "since BETWEEN '2025-01-01' AND '2025-01-31'",
        "tier <> '' AND tags <> '[export]'",
        "_id NOT IN (SELECT _id FROM crm.invoice)",
        "_id IN (SELECT _id FROM crm.invoice)"
      })
  void aSoundConditionGetsNoNote(String condition) {
    assertThat(server.json("query", "sql", "FROM crm.customer WHERE " + condition).path("notes"))
        .isEmpty();
  }
}
