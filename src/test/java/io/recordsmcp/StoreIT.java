package io.recordsmcp;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.cli.JarUnpacker;
import io.recordsmcp.config.StoreSettings;
import io.recordsmcp.engine.copy.CopyManifest;
import io.recordsmcp.engine.copy.Ledger;
import io.recordsmcp.engine.copy.StoredCopy;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestStores;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.time.Clock;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The real jar on a store, while processes are killed, run side by side, and cannot write. */
@EnabledOnOs({OS.LINUX, OS.MAC})
final class StoreIT {
  /** How often each kind of work is killed. */
  private static final int KILLS = Integer.getInteger("kills", 3);

  private static final int ROWS = 60_000;
  private static final String SUM = "SELECT count(*), sum(n) FROM local.t";

  @TempDir static Path unpacked;
  @TempDir Path folder;

  private final Random random = new Random(Seeds.of(1));
  private final Ledger ledger = new Ledger(Math.max(900, 250 * KILLS));
  private Path store;
  private String configuration;

  private record Ended(int status, String out, String err) {}

  /** As the launcher does, so that no run has to write DuckDB's library. */
  @BeforeAll
  static void unpack() throws IOException {
    JarUnpacker.main(new String[] {"target/records-mcp.jar", unpacked.resolve("build").toString()});
  }

  @BeforeEach
  void configure() throws IOException {
    store = folder.resolve("store");
    Path file =
        Files.writeString(
            folder.resolve("t.csv"),
            IntStream.rangeClosed(1, ROWS)
                .mapToObj(n -> n + ",row " + n)
                .collect(joining("\n", "n,text\n", "\n")));
    configuration =
        Jar.configuration(
            ledger
                .configuration(store, "", "limits: {scan_rows: 100000, call_seconds: 120}")
                .replace(
                    "sources: {", "sources: {local: {type: files, path: '%s'}, ".formatted(file)));
  }

  @AfterEach
  void stop() {
    ledger.close();
  }

  @Test
  void aCopyThatIsKilledGoesOnWhereItWasAndTwoProcessesShareTheRest() throws Exception {
    for (int kill = 0; kill < KILLS; kill++) {
      long before = staged();
      Process sync = start("", "sync", "site.D8");
      killWhen(sync, () -> staged() > before, 30);
      assertThat(staged()).isGreaterThan(before);
    }
    long pagesLeft = (ledger.size() - staged()) / 45;
    ledger.vendor().takeRequests();
    Process sync = start("", "sync", "site.D8");
    Process query = start("", "query", Ledger.TOTAL, "--copy", "--format", "json");
    assertThat(end(sync).out()).contains(Texts.count(ledger.size(), "record"));
    assertThat(rows(end(query))).containsExactly(ledger.total());
    assertThat(ledger.vendor().takeRequests())
        .filteredOn(request -> request.body().has("start_time") && request.body().has("end_time"))
        .hasSizeLessThan((int) pagesLeft + 12);

    try (Connection other = DriverManager.getConnection("jdbc:duckdb:");
        ResultSet count =
            other
                .createStatement()
                .executeQuery(
                    "SELECT count(*) FROM '%s/copies/site.repairs-*/*.parquet'".formatted(store))) {
      assertThat(count.next() ? count.getInt(1) : 0).isEqualTo(ledger.size());
    }
  }

  @Test
  void aConversionThatIsKilledLeavesNothingThatCounts() throws Exception {
    List<String> stages = List.of("outline.json", ".tmp", ".parquet");
    for (int kill = 0; kill < KILLS; kill++) {
      String stage = stages.get(kill % stages.size());
      killWhen(start("", "query", SUM), () -> holds(stage), kill < stages.size() ? 1 : 300);
      if (kill % stages.size() == stages.size() - 1) {
        assertSum(start("", "query", SUM, "--format", "json"));
        assertThat(TestStores.files(store, ".parquet")).hasSize(1);
        Files.setLastModifiedTime(folder.resolve("t.csv"), FileTime.fromMillis(kill));
        opened().convertedFiles().forEach(TableFolder::deleteIfIdle);
      }
    }
  }

  /** A limit on the size of files fails a write halfway, as a full disk does. */
  @Test
  void aFullDiskStopsACopyWithoutLossAndAFileIsStillRead() throws Exception {
    String full = "ulimit -f 100; ";
    Process query = start(full, "query", SUM, "--format", "json");
    Ended stopped = end(start(full, "sync", "site.D8"));
    assertSum(query);
    assertThat(stopped.status()).isOne();
    assertThat(stopped.err()).contains("site.repairs cannot be copied");
    assertThat(staged()).isPositive();
    assertThat(rows(end(start("", "query", Ledger.TOTAL, "--copy", "--format", "json"))))
        .containsExactly(ledger.total());
  }

  /** CopiesTest covers these in less time, so this runs only beside the larger numbers of kills. */
  @Test
  @EnabledIfSystemProperty(named = "kills", matches = ".+")
  void damageChangedFieldsAReadOnlyFolderAndRefusedCredentialsGiveNoWrongAnswer() throws Exception {
    Files.writeString(Path.of(configuration), "\n" + NO_ROW_CACHE, StandardOpenOption.APPEND);
    Callable<Ended> ask = () -> end(start("", "query", Ledger.TOTAL, "--copy", "--format", "json"));
    assertThat(rows(ask.call())).containsExactly(ledger.total());

    Files.writeString(
        TestStores.files(store, ".parquet").get(0), "damaged", StandardOpenOption.WRITE);
    assertThat(rows(ask.call())).containsExactly(ledger.total());

    ledger
        .site()
        .forms()
        .set(
            0,
            new Site.Form(7_002, "repairs", "D8", 0, List.of(Site.Question.of(82, "Due", "text"))));
    ledger.edit(0);
    assertThat(rows(ask.call())).containsExactly(ledger.total());

    // Root ignores a folder's mode, but cannot open a folder as a lock either.
    Path lock = TestStores.files(store, "write.lock").get(0);
    Files.delete(lock);
    Files.createDirectory(lock);
    assertThat(ask.call().out()).contains("From a copy", "It cannot be updated");

    ledger
        .vendor()
        .misbehave(
            (request, proper) ->
                FakeVendor.json(401, FakeCaoliao.failure(401, 100_315, "Invalid key")));
    assertThat(ask.call().err()).contains("Check api_key");
  }

  private static void assertSum(Process query) throws Exception {
    assertThat(rows(end(query))).containsExactly(ROWS + "|" + ROWS * (ROWS + 1L) / 2);
  }

  private static List<String> rows(Ended ended) {
    assertThat(ended.status()).as(ended.err()).isZero();
    return Reference.rowsOf(Json.tryParse(ended.out()));
  }

  private Process start(String prelude, String... words) throws IOException {
    List<String> command = Jar.command(words);
    command.set(command.indexOf("-jar") + 1, unpacked.resolve("build/records-mcp.jar").toString());
    command.addAll(0, List.of("/bin/sh", "-c", prelude + "exec \"$@\"", "sh"));
    command.addAll(List.of("--config", configuration));
    return new ProcessBuilder(command).start();
  }

  private static Ended end(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Ended(process.waitFor(), out, err);
  }

  private void killWhen(Process process, BooleanSupplier condition, int mostMillisLater)
      throws InterruptedException {
    while (process.isAlive() && !condition.getAsBoolean()) {
      Thread.sleep(2);
    }
    Thread.sleep(random.nextInt(mostMillisLater));
    process.destroyForcibly().waitFor();
  }

  private Store opened() {
    return new Store(new StoreSettings(store, 4_096), Clock.systemUTC());
  }

  /** How many records are safe on disk. */
  private long staged() {
    return StoredCopy.allIn(opened()).stream()
        .mapToLong(
            copy -> copy.manifest().map(CopyManifest::records).orElse(copy.unfinished().orElse(0)))
        .sum();
  }

  private boolean holds(String ending) {
    try {
      return !TestStores.files(store.resolve("converted"), ending).isEmpty();
    } catch (IOException | UncheckedIOException changedMeanwhile) {
      return false;
    }
  }
}
