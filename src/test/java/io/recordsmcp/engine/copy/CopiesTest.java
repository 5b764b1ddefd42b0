package io.recordsmcp.engine.copy;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static io.recordsmcp.engine.copy.Ledger.TOTAL;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.TestClock;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** When a copy is made, when it answers, and what the answer then says. */
final class CopiesTest {
  private static final String SMALL_CALLS = "limits: {scan_rows: 550}\n";

  private final Ledger ledger = new Ledger(700);
  private final FakeCaoliao vendor = ledger.vendor();
  private final Path store = TestStores.newPath();

  @AfterEach
  void stop() {
    ledger.close();
  }

  @Test
  void aCopyIsMadeOnlyOnRequestAndThenSparesTheVendor() throws IOException {
    try (TestServer server = server("", SMALL_CALLS)) {
      assertThat(server.error("query", "sql", TOTAL))
          .contains("all 700 records", "copy=true", "about 15 requests and 1 minute");
      assertThat(server.store().copies()).isEmpty();

      assertThat(server.text("query", "sql", TOTAL, "copy", true))
          .matches("(?s)Complete: 1 row. From a copy of site.repairs as of \\d\\d:\\d\\d.\n.*");
      vendor.takeRequests();
      assertThat(server.rows(TOTAL)).containsExactly(ledger.total());
      assertThat(server.rows("SELECT _id FROM site.D8 ORDER BY _recorder_id, _id"))
          .hasSize(700)
          .doesNotHaveDuplicates();
      assertThat(vendor.takeRequests()).isEmpty();

      for (String cheap :
          List.of(
              "SELECT count(*) FROM site.D8",
              "FROM site.D8 LIMIT 3",
              TOTAL + " WHERE _submitted_at > now() - INTERVAL 25 HOUR")) {
        assertThat(server.text("query", "sql", cheap)).doesNotContain("copy");
      }
      assertThat(server.error("query", "sql", "SELECT max(_raw) FROM site.D8"))
          .contains("A copy cannot answer", "_raw");
    }
    assertThat(TestStores.files(store, ""))
        .filteredOn(Files::isRegularFile)
        .allSatisfy(
            file ->
                assertThat(new String(Files.readAllBytes(file), UTF_8))
                    .doesNotContain(FakeCaoliao.KEY));
  }

  @Test
  void aCallThatCannotWaitGivesTheProgressAndAServerGoesOnAfterARestart() {
    Semaphore pages = new Semaphore(Integer.MAX_VALUE);
    try (TestServer first = server("", SMALL_CALLS)) {
      first.error("query", "sql", TOTAL);
      pages.drainPermits();
      pages.release(8);
      vendor.misbehave(
          (request, proper) ->
              pages.tryAcquire() ? proper.get() : proper.get().withFixedDelay(3_000));
      Call hasty = new Call(first.clock(), Duration.ofMillis(1_500), Progress.UNHEARD);
      assertThat(
              first
                  .service()
                  .callTool(
                      "query", TestServer.object("sql", TOTAL, "copy", true), Caller.LOCAL, hasty)
                  .text())
          .matches("site.repairs is being copied: \\d{3} of 700 records.*repeat the call.*");
    }
    vendor.misbehave(FakeVendor.NONE);
    vendor.takeRequests();
    try (TestServer second = server("", SMALL_CALLS)) {
      second.keepCopies();
      awaitCopyOf("site.repairs", second);
      assertThat(vendor.takeRequests())
          .filteredOn(request -> request.body().has("start_time"))
          .hasSizeLessThan(14);
      assertThat(second.rows(TOTAL)).containsExactly(ledger.total());
    }
  }

  @Test
  void alwaysCopiesUnaskedAndNeverIgnoresWhatExists() {
    try (TestServer always = server("copy: always, ", "");
        TestServer never = server("copy: never, ", SMALL_CALLS)) {
      always.keepCopies();
      awaitCopyOf("site.repairs", always);
      assertThat(always.text("query", "sql", TOTAL)).contains("From a copy");
      assertThat(never.error("query", "sql", TOTAL, "copy", true))
          .contains("all 700 records")
          .doesNotContain("copy");
    }
    assertThatThrownBy(() -> server("copy: yes, ", ""))
        .hasMessageContaining("sources.site.copy: expected on-request, always or never");
    assertThatThrownBy(() -> new TestServer("sources: {demo: {type: demo, copy: always}}"))
        .hasMessageContaining("copy: unknown key");
  }

  @Test
  void anEditShowsAfterFreshOrAfterCopyHours() {
    try (TestServer server = server("copy_hours: 2, ", SMALL_CALLS)) {
      server.sync("site.D8");
      ledger.edit(5);
      assertThat(Reference.rowsOf(server.json("query", "sql", TOTAL, "fresh", true)))
          .containsExactly(ledger.total());

      ledger.edit(6);
      server.clock().advance(Duration.ofHours(1));
      JsonNode answer = server.json("query", "sql", TOTAL);
      assertThat(Reference.rowsOf(answer)).doesNotContain(ledger.total());
      assertThat(answer.path("notes").toString())
          .containsPattern(
              "From a copy of site.repairs: new and deleted records as of [-\\d :]+, edits as of"
                  + " [-\\d :]+");

      server.clock().advance(Duration.ofHours(2));
      await(() -> server.rows(TOTAL).contains(ledger.total()));
    }
  }

  @Test
  void theCopyAnswersWhileTheVendorIsDownButNotOnceItRefuses() {
    try (TestServer server = server("", NO_ROW_CACHE);
        TestServer later = server("", NO_ROW_CACHE)) {
      server.sync("site.D8");
      vendor.misbehave((request, proper) -> aResponse().withStatus(503));
      for (TestServer asked : List.of(server, later)) {
        assertThat(asked.text("query", "sql", "SELECT _id FROM site.D8 LIMIT 2"))
            .startsWith("Complete: 2 rows. From a copy of site.repairs as of")
            .contains("The vendor is not answering.");
        assertThat(asked.rows(TOTAL)).containsExactly(ledger.total());
        assertThat(asked.error("query", "sql", TOTAL, "fresh", true)).contains("503");
        asked.clock().advance(Duration.ofSeconds(11));
      }
      vendor.misbehave(
          (request, proper) -> FakeVendor.json(403, FakeCaoliao.failure(403, 100_300, "quota")));
      assertThat(server.rows(TOTAL)).containsExactly(ledger.total());
      vendor.misbehave(
          (request, proper) ->
              FakeVendor.json(401, FakeCaoliao.failure(401, 100_315, "Invalid key")));
      assertThat(server.error("query", "sql", TOTAL)).contains("Check api_key");
      assertThat(later.error("query", "sql", TOTAL)).contains("Check api_key");
      vendor.misbehave((request, proper) -> aResponse().withStatus(503));
      assertThat(server.error("query", "sql", TOTAL)).contains("503");
    }
  }

  @Test
  void theCopyAnswersForASlowVendor() {
    try (TestServer server = server("", NO_ROW_CACHE)) {
      server.sync("site.D8");
      vendor.misbehave((request, proper) -> proper.get().withFixedDelay(3_000));
      Call hasty = new Call(server.clock(), Duration.ofSeconds(2), Progress.UNHEARD);
      assertThat(
              server
                  .service()
                  .callTool(
                      "query",
                      TestServer.object("sql", "SELECT count(*) AS n FROM site.D8"),
                      Caller.LOCAL,
                      hasty)
                  .text())
          .contains("From a copy of site.repairs as of", "- n: 700");
    }
  }

  @Test
  void aCopyBelongsToOneCredentialAndOneCaller() {
    try (TestServer owner = server("", SMALL_CALLS);
        TestServer other =
            new TestServer(
                ledger
                    .configuration(store, "", SMALL_CALLS)
                    .replace(FakeCaoliao.KEY, "another-key"))) {
      owner.sync("site.D8");
      vendor.misbehave((request, proper) -> aResponse().withStatus(503));
      assertThat(other.error("query", "sql", TOTAL)).contains("503");
      Caller stranger = new Caller("stranger", Optional.of(Set.of()));
      assertThat(
              owner
                  .service()
                  .callTool("query", TestServer.object("sql", TOTAL), stranger, owner.newCall())
                  .text())
          .startsWith("Unknown source")
          .doesNotContain("copy");
    }
  }

  @Test
  void aCopyWithOtherFieldsOrADamagedFileIsReadAnew() throws IOException {
    try (TestServer server = server("", SMALL_CALLS + "cache: {metadata_seconds: 0}")) {
      server.sync("site.D8");
      ledger
          .site()
          .forms()
          .set(
              0,
              new Site.Form(
                  Ledger.FORM.id(),
                  "repairs",
                  "D8",
                  0,
                  List.of(Site.Question.of(82, "Due", "text"))));
      ledger.edit(1);
      assertThat(server.rows(TOTAL)).containsExactly(ledger.total());

      for (String victim : List.of(".parquet", "manifest.json")) {
        Path file = TestStores.files(store, victim).get(0);
        byte[] bytes = Files.readAllBytes(file);
        bytes[bytes.length / 2] ^= 1;
        Files.write(file, bytes);
        ledger.edit(2);
        assertThat(server.rows(TOTAL)).containsExactly(ledger.total());
      }
      Files.delete(TestStores.files(store, ".parquet").get(0));
      assertThat(server.rows(TOTAL)).containsExactly(ledger.total());
    }
  }

  @Test
  void aFullStoreRefusesACopyAndDropsNone() throws IOException {
    try (TestServer server =
        new TestServer(
            ledger
                .configuration(store, "", SMALL_CALLS)
                .replace("store: {", "store: {megabytes: 1, "))) {
      server.sync("site.D8");
      Files.write(server.store().copies().get(0).path().resolve("ballast"), new byte[1 << 20]);
      server.clock().advance(Duration.ofMinutes(2));
      assertThat(server.error("query", "sql", TOTAL.replace("D8", "records"), "copy", true))
          .contains("cannot be copied", "store.megabytes");
      assertThat(server.rows(TOTAL)).containsExactly(ledger.total());
      ledger.delete(0);
      server.clock().advance(Duration.ofMinutes(2));
      assertThat(server.text("query", "sql", TOTAL)).contains("It cannot be updated", ": 700");
    }
  }

  @Test
  void aCopyLeavesAShareOfTheVendorsRate() {
    TestClock clock = new TestClock();
    CopyThrottle throttle = new CopyThrottle(clock);
    Scan hundredPagesAMinute =
        new Scan() {
          @Override
          public Pushdown pushdown() {
            return Pushdown.NOTHING;
          }

          @Override
          public Page read(String position, Call call) {
            throw new AssertionError();
          }

          @Override
          public long mostRecordsIn(Duration time) {
            return 5_000 * (time.toMinutes() + 1);
          }
        };
    Runnable request =
        () ->
            throttle.await(
                hundredPagesAMinute, 50, new Call(clock, Duration.ofMillis(1), Progress.UNHEARD));
    for (int minute = 0; minute < 2; minute++) {
      IntStream.range(0, 75).forEach(page -> request.run());
      assertThatThrownBy(request::run).isInstanceOf(RecordsException.class);
      clock.advance(Duration.ofMinutes(5));
    }
  }

  @Test
  void aManifestOfFormatOneOpens() {
    CopyManifest manifest =
        CopyManifest.readFrom(new TableFolder(Path.of("src/test/resources/store/format-1")))
            .orElseThrow();
    assertThat(manifest.object()).isEqualTo("site.D7");
    assertThat(manifest.columns())
        .extracting(column -> column.type().sql())
        .containsExactly("BIGINT", "STRUCT(item VARCHAR, cost DECIMAL(38,2))[]", "JSON");
    assertThat(manifest.file())
        .isEqualTo(
            new DataFile("0e0f6f0c-5b0e-4c0a-9d55-3f1f6c1d2a10.parquet", 4_096, 3_000_000_000L));
    assertThat(manifest.asOf(Instant.parse("2026-04-15T04:00:00Z"), TestServer.ZONE))
        .isEqualTo("new and deleted records as of 10:32, edits as of 2026-04-14 02:10");
  }

  /** The files are an invented form of 120 records, as the release ec4448f copied it. */
  @Test
  void aCopyOfTheLastReleaseAnswersAndIsBroughtUpToDate() throws IOException {
    try (TestServer server = server("", NO_ROW_CACHE)) {
      server.sync("site.D8");
      Path folder = server.store().copies().get(0).path();
      try (Stream<Path> released = Files.list(Path.of("src/test/resources/store/ec4448f"))) {
        for (Path file : released.toList()) {
          Files.copy(file, folder.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
      }
      vendor.misbehave((request, proper) -> aResponse().withStatus(503));
      assertThat(server.rows(TOTAL)).containsExactly("120|7260|120");

      vendor.misbehave(FakeVendor.NONE);
      server.clock().advance(Duration.ofSeconds(11));
      assertThat(server.sync("site.D8").orElseThrow().records()).isEqualTo(ledger.size());
    }
  }

  private TestServer server(String settings, String more) {
    return new TestServer(ledger.configuration(store, settings, more));
  }

  private static void awaitCopyOf(String object, TestServer server) {
    await(
        () ->
            StoredCopy.allIn(server.store()).stream()
                .anyMatch(copy -> copy.object().equals(object) && copy.manifest().isPresent()));
  }

  private static void await(BooleanSupplier condition) {
    Call patience = new Call(Clock.systemUTC(), Duration.ofSeconds(30), Progress.UNHEARD);
    while (!condition.getAsBoolean()) {
      patience.pause(Duration.ofMillis(50));
    }
  }
}
