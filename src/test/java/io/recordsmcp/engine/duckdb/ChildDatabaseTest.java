package io.recordsmcp.engine.duckdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.spi.Row;
import io.recordsmcp.store.Store;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Whatever happens in the engine's process, the next statement is answered. */
final class ChildDatabaseTest {
  private static final String DEAF =
      "SELECT levenshtein(repeat('a', 1000000), repeat('b', 1000000 + range::INT)) FROM range(1)";
  private static final String ENDLESS =
      "SELECT count(*) FROM range(1000000000) a(x), range(1000000000) b(y) WHERE x + y = -1";
  private static final String INVALIDATING =
      "SELECT (0, 0) < ANY(SELECT minutes, minutes FROM demo.inspections)";

  private final Store store = TestStores.empty();
  @AutoClose private final Database database = new ChildDatabase(TestServer.ZONE, 320, store);

  @AutoClose("shutdownNow")
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @Test
  void aFaultOfDuckDbIsToldOnlyToTheStatementThatMetIt() {
    try (TestServer server =
        new TestServer("sources: {demo: {type: demo}}\nstore: {megabytes: 99}")) {
      AtomicBoolean going = new AtomicBoolean(true);
      CompletableFuture<?> neighbour =
          CompletableFuture.runAsync(
              () -> {
                for (int n = 0; going.get(); n++) {
                  assertThat(server.rows("SELECT " + n)).containsExactly("" + n);
                }
              },
              threads);
      for (int times = 0; times < 2; times++) {
        assertThat(server.error("query", "sql", INVALIDATING))
            .contains("internal error in DuckDB")
            .doesNotContain("MB", "0x", "/");
        assertThat(server.rows("SELECT count(*) > 0 FROM demo.inspections"))
            .containsExactly("true");
      }
      going.set(false);
      neighbour.join();
    }
  }

  @Test
  void aTextThatSoundsLikeAFailureIsOnlyAText() {
    for (String text :
        List.of("Out of Memory", "\nIO Error: x", "INTERNAL Error", "std::bad_alloc")) {
      for (String sql :
          List.of("SELECT '%s'::INT", "SELECT strptime('%s', '%%Y')", "SELECT \"%s\"")) {
        assertThatThrownBy(() -> select(sql.formatted(text), newCall()))
            .isInstanceOfSatisfying(
                EngineException.class,
                failure -> assertThat(failure.kind()).isEqualTo(EngineException.Kind.STATEMENT));
      }
    }
  }

  @Test
  void aStatementThatLostItsProcessRunsAgainOnce() {
    AtomicInteger runs = new AtomicInteger();
    assertThat(database.rerunning(newCall(), () -> selectOne(runs.incrementAndGet() == 1)))
        .isEqualTo(1L);
    assertThat(runs).hasValue(2);

    assertThatThrownBy(
            () -> database.rerunning(newCall(), () -> selectOne(runs.incrementAndGet() > 0)))
        .hasMessageContaining("killed");
    assertThat(runs).hasValue(4);
    assertThat(select("SELECT 1", newCall())).isEqualTo(1L);
  }

  @Test
  void statementsThatIgnoreTheirInterruptLoseTheProcess() {
    select("SELECT 1", newCall());
    ProcessHandle first = child();
    Call caller = newCall();
    try (Workspace steadyTraffic = database.open(newCall())) {
      startMany(DEAF, caller);
      assertThat(steadyTraffic.select("SELECT 1").only()).isEqualTo(1L);
      caller.cancel();
      first.onExit().orTimeout(1, TimeUnit.MINUTES).join();
      assertThatThrownBy(() -> steadyTraffic.select("SELECT 1"))
          .isInstanceOf(EngineException.class);
    }
    assertThat(select("SELECT 1", newCall())).isEqualTo(1L);
  }

  @Test
  void endlessStatementsKeepNobodyWaiting() {
    Call callers = newCall();
    List<Future<?>> endless = startMany(ENDLESS, callers);
    assertThat(select("SELECT 1", newCall())).isEqualTo(1L);
    assertThat(endless).noneMatch(Future::isDone);
    callers.cancel();
  }

  @Test
  void aStartThatHangsEndsAndBlocksNeitherOtherCallsNorClosing() {
    ChildCommand hanging =
        new ChildCommand(List.of("sh", "-c", "exec sleep 600"), TestServer.ZONE, 64);
    try (Database impatient = new ChildDatabase(hanging, store, Duration.ofSeconds(1))) {
      assertThatThrownBy(() -> impatient.open(newCall()))
          .hasMessageContainingAll("did not start", "1 s");
    }
    Database patient = new ChildDatabase(hanging, store, Duration.ofHours(1));
    CompletableFuture<?> waiting =
        CompletableFuture.runAsync(() -> patient.open(newCall()), threads);
    Call brief = new Call(Clock.systemUTC(), Duration.ofMillis(200), Progress.UNHEARD);
    assertThatThrownBy(() -> patient.open(brief)).hasMessageContaining("ran out of its");
    patient.close();
    assertThatThrownBy(waiting::join).hasMessageContaining("stopping");
  }

  @Test
  void aFilesRowsGoOnInTheNextProcess() throws IOException {
    long sum = 0;
    try (FileCursor rows = new FileCursor(database, Clock.systemUTC(), "FROM range(200000)")) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        sum += (Long) row.get(0);
        if (row.get(0).equals(5L)) {
          kill();
        }
      }
    }
    assertThat(sum).isEqualTo(199_999L * 200_000 / 2);
  }

  @Test
  void nothingIsLeftOfAProcessThatWasKilled() throws IOException {
    select("SELECT 1", newCall());
    kill();
    select("SELECT 1", newCall());
    database.close();
    try (Stream<Path> left = Files.list(store.root().resolve("spill"))) {
      assertThat(left).isEmpty();
    }
  }

  /** Returns when each has been sent. */
  private List<Future<?>> startMany(String sql, Call call) {
    List<Future<?>> started = new ArrayList<>();
    Phaser sent = new Phaser(25);
    for (int count = 0; count < 24; count++) {
      Workspace workspace = database.open(call);
      started.add(
          threads.submit(
              () -> {
                workspace.submit(new Command.Execute(sql));
                workspace.submit(new Command.Append("never_reached", List.of(), List.of()));
                sent.arrive();
                return workspace.select("SELECT 1");
              }));
    }
    sent.arriveAndAwaitAdvance();
    return started;
  }

  private Object selectOne(boolean killed) {
    try (Workspace workspace = database.open(newCall())) {
      if (killed) {
        kill();
      }
      return workspace.select("SELECT 1").only();
    }
  }

  private Object select(String sql, Call call) {
    return database.rerunning(
        call,
        () -> {
          try (Workspace workspace = database.open(call)) {
            return workspace.select(sql).only();
          }
        });
  }

  private void kill() {
    ProcessHandle child = child();
    child.destroyForcibly();
    child.onExit().join();
  }

  /** The one that this test's database started. */
  private ProcessHandle child() {
    return ProcessHandle.current()
        .children()
        .filter(
            process ->
                List.of(process.info().arguments().orElse(new String[0]))
                    .contains(store.root().toString()))
        .findFirst()
        .orElseThrow();
  }

  private static Call newCall() {
    return new Call(Clock.systemUTC(), Duration.ofMinutes(2), Progress.UNHEARD);
  }
}
