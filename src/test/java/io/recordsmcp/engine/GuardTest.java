package io.recordsmcp.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a statement may not do, and that the next call works after each refusal. */
final class GuardTest {
  private static final TestServer SERVER =
      new TestServer(
          "sources: {demo: {type: demo}}\nlimits: {engine_megabytes: 64}\nstore: {megabytes: 16}");

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  @AfterEach
  void theNextCallWorks() {
    assertThat(SERVER.rows("SELECT code FROM demo.equipment WHERE _id = 1"))
        .containsExactly("EQ-101");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          DELETE FROM demo.equipment                                ¦ only reads
          CREATE TABLE t AS SELECT 1                                ¦ only reads
          SET memory_limit = '9GB'                                  ¦ only reads
          COPY demo.equipment TO 'out.csv'                          ¦ only reads
          EXPLAIN SELECT 1                                          ¦ only reads
          SELECT 1; SELECT 2                                        ¦ exactly one
          -- nothing                                                ¦ exactly one
          SHOW TABLES                                               ¦ get-schema
          SHOW COLUMNS FROM demo.equipment                          ¦ get-schema
          DESCRIBE demo.equipment                                   ¦ get-schema
          SUMMARIZE FROM read_csv('pom.xml')                        ¦ read_csv is not allowed
          SELECT * FROM information_schema.tables                   ¦ get-schema
          SELECT * FROM read_csv('pom.xml')                         ¦ read_csv is not allowed
          SELECT * FROM 'pom.xml'                                   ¦ Unknown object
          SELECT * FROM query('SELECT 1')                           ¦ query is not allowed
          SELECT * FROM duckdb_settings()                           ¦ not allowed
          SELECT * FROM duckdb_tables                               ¦ Unknown object
          SELECT * FROM (WITH duckdb_tables AS (SELECT 1) SELECT 1), duckdb_tables ¦ Unknown object
          WITH a AS (FROM sqlite_master), sqlite_master AS (SELECT 1) FROM a ¦ Unknown object
          SELECT * FROM demo.equipment, records_mcp_table_0         ¦ Unknown object
          SELECT current_setting('memory_limit')                    ¦ not allowed
          SELECT name.repeat(9) FROM demo.equipment                 ¦ not allowed
          SELECT 1 ORDER BY (SELECT sleep_ms(9))                    ¦ not allowed
          SELECT strfitme(now(), '%Y')                              ¦ nearest allowed
          WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) FROM r ¦ Recursive
          SELECT * FROM demo.equipment WHERE _id = ?                ¦ parameter
          SELECT * FROM demo.equipment USING SAMPLE 3               ¦ SAMPLE
          PIVOT demo.equipment ON site                              ¦ values listed
          SELECT * FROM generate_series(1, 1000000000000)           ¦ 100,000 values
          SELECT range(1000000000)                                  ¦ 100,000 values
          SELECT range(_id * 1000000000) FROM demo.equipment        ¦ constant bounds
          SELECT lpad('x', 1000000000, 'y')                         ¦ at most 1,000
          SELECT rpad(name, _id::INT, 'y') FROM demo.equipment      ¦ at most 1,000
          SELECT printf('%1000000000d', 1)                          ¦ widths under
          SELECT format('{:>1000000000}', 1)                        ¦ widths under
          SELECT printf(name, 1) FROM demo.equipment                ¦ format written out
          SELECT 1e999                                              ¦ out of range
          SELECT * FROM demo.my-file                                ¦ demo."my-file"
          SELECT * FORM demo.equipment                              ¦ syntax error
          SELECT * FROM demo.equipmnt                               ¦ Nearest: demo.equipment
          SELECT * FROM dmo.equipment                               ¦ Did you mean demo?
          SELECT e.nme FROM demo.equipment e                        ¦ Did you mean name?
          SELECT * EXCLUDE (nme) FROM demo.equipment                ¦ Did you mean name?
          SELECT count(*) FROM demo.equipment GROUP BY sit          ¦ Did you mean site?
          SELECT name, count(*) FROM demo.equipment                 ¦ GROUP BY
          SELECT name::INT FROM demo.equipment                      ¦ Could not convert
          SELECT * FROM demo.equipment WHERE installed_on > 'yesterday' ¦ yesterday
          """)
  void refusesWithTheReason(String sql, String reason) {
    assertThat(SERVER.error("query", "sql", sql))
        .contains(reason)
        .doesNotContain("LINE 1", "Exception", "\n")
        .doesNotMatch("SQL error.*records_mcp.*");
  }

  @Test
  void refusesAStatementThatIsTooLongOrDeepOrReadsTooManyTables() {
    assertThat(SERVER.error("query", "sql", "SELECT '" + "x".repeat(100_000) + "'"))
        .contains("100,000 characters");
    assertThat(SERVER.error("query", "sql", "SELECT " + "(".repeat(101) + "1" + ")".repeat(101)))
        .contains("100 levels");
    assertThat(SERVER.error("query", "sql", "SELECT 1" + " + 1".repeat(20_000)))
        .contains("levels deep");
    assertThat(SERVER.error("query", "sql", "SELECT " + "[".repeat(20_000) + "]".repeat(20_000)))
        .contains("levels deep");
    assertThat(SERVER.error("query", "sql", "FROM equipment" + " UNION FROM equipment".repeat(40)))
        .contains("more than 40 times");
  }

  @Test
  void takesALargeStatementWithinTheLimits() {
    String ids = IntStream.range(0, 5_000).mapToObj(String::valueOf).collect(joining(", "));
    String alternatives =
        IntStream.range(0, 500).mapToObj(id -> "_id = " + id).collect(joining(" OR "));
    assertThat(
            SERVER.rows(
                "SELECT "
                    + "abs(".repeat(90)
                    + "min(_id)"
                    + ")".repeat(89)
                    + ") FROM equipment WHERE _id IN ("
                    + ids
                    + ") AND ("
                    + alternatives
                    + ")"))
        .containsExactly("1");
  }

  @Test
  void aStatementThatRunsTooLongIsInterrupted() {
    try (TestServer hasty =
        new TestServer("sources: {demo: {type: demo}}\nlimits: {call_seconds: 1}")) {
      assertThat(
              hasty.error(
                  "query",
                  "sql",
                  "SELECT max(hash(a, b, c)) FROM range(99999) x(a), range(99999) y(b),"
                      + " range(99999) z(c)"))
          .contains("ran out of its 1 s");
    }
  }

  @ParameterizedTest
  @MethodSource("io.recordsmcp.engine.GreedyStatements#all")
  void aStatementThatInflatesValuesIsRefused(String sql) {
    assertThat(SERVER.error("query", "sql", sql)).contains("needs more than the engine's 64 MB");
  }
}
