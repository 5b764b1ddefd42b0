package io.recordsmcp.engine.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.engine.duckdb.ChildDatabase;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.store.Store;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Texts go straight to the wall here, as they would if the guard and the printer both failed. */
final class PlanWallTest {
  private static final Map<String, String> OWN = Map.of("mine", "n BIGINT");
  private static final Store STORE = TestStores.empty();
  private static final Path SECRET = STORE.root().resolve("secret.parquet");
  private static final Path WRITTEN = STORE.root().resolve("written.csv");

  @AutoClose
  private static final Database DATABASE = new ChildDatabase(TestServer.ZONE, 128, STORE);

  @AutoClose private static final Workspace NEIGHBOUR = open();

  @BeforeAll
  static void storeASecret() {
    NEIGHBOUR.execute("CREATE TEMP TABLE theirs AS SELECT 'the secret' AS ssn");
    NEIGHBOUR.execute("COPY theirs TO '%s'".formatted(SECRET));
    bind("FROM theirs", Map.of("theirs", "ssn VARCHAR"), NEIGHBOUR);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FROM 'SECRET'",
        "SELECT (SELECT list(ssn) FROM 'STORE/*.parquet') AS x, t.* FROM (SELECT 1) t",
        "FROM read_parquet('SECRET')",
        "FROM mine WHERE n IN (SELECT len(content) FROM read_blob('SECRET'))",
        "FROM read_text('STORE/*')",
        "FROM glob('STORE/*')",
        "FROM parquet_metadata('SECRET')",
        "FROM query('FROM ''SECRET''')",
        "FROM query(CASE WHEN current_setting('temp_directory') = '' THEN 'FROM mine' ELSE 'FROM"
            + " ''SECRET''' END)",
        "FROM query_table('SECRET')",
        "FROM histogram('SECRET', ssn)",
        "FROM json_execute_serialized_sql(json_serialize_sql('FROM ''SECRET'''))",
        "SELECT json_serialize_plan('FROM ''SECRET''')",
        "FROM range(len(json_serialize_plan('FROM ''SECRET''')))",
        "DESCRIBE 'SECRET'",
        "SUMMARIZE 'SECRET'",
        "FROM theirs",
        "FROM temp.theirs",
        "FROM duckdb_tables",
        "FROM information_schema.columns",
        "SHOW TABLES",
        "SELECT pg_get_viewdef(1)",
        "FROM duckdb_temporary_files()",
        "COPY mine TO 'WRITTEN'",
        "SELECT 1; COPY mine TO 'WRITTEN'; SELECT 1",
        "SELECT 1) t; COPY mine TO 'WRITTEN'; SELECT * FROM (SELECT 1",
        "CREATE TABLE shared AS SELECT 1; SELECT 1",
        "EXPLAIN ANALYZE COPY mine TO 'WRITTEN'",
        "ATTACH 'WRITTEN'",
        "EXPORT DATABASE 'WRITTEN'",
        "INSERT INTO mine VALUES (1) RETURNING n",
        "CALL enable_logging(storage := 'file', storage_path := 'WRITTEN')",
        "FROM enable_logging(storage := 'file', storage_path := 'WRITTEN')",
        ""
      })
  void nothingButTheCallsOwnTablesCanBeReached(String text) {
    String sql =
        text.replace("SECRET", SECRET.toString())
            .replace("WRITTEN", WRITTEN.toString())
            .replace("STORE", STORE.root().toString());
    try (Workspace workspace = open()) {
      assertThatThrownBy(() -> bind(sql, OWN, workspace))
          .hasMessageFindingMatch("was not run|theirs does not exist")
          .hasMessageNotContaining(STORE.root().toString());
      assertThatThrownBy(() -> bind("FROM shared", OWN, workspace))
          .hasMessageContaining("does not exist");
    }
    assertThat(WRITTEN).doesNotExist();
  }

  @Test
  void theWallAloneKeepsOutWhatTheRunningDatabaseCouldRead() {
    try (Workspace workspace = open()) {
      assertThat(workspace.select("FROM '%s'".formatted(SECRET)).only()).isEqualTo("the secret");
      assertThat(bind("FROM mine, range(3)", OWN, workspace).columns())
          .extracting(ResultTable.Column::name)
          .containsExactly("n", "range");
    }
  }

  private static BoundText bind(String sql, Map<String, String> tables, Workspace workspace) {
    return BoundText.of(new Command.Plan(tables, sql, false), tree -> {}, workspace);
  }

  private static Workspace open() {
    return DATABASE.open(new Call(Clock.systemUTC(), Duration.ofMinutes(10), Progress.UNHEARD));
  }
}
