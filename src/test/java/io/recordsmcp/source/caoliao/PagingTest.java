package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.Seeds;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.node.ObjectNode;

/** No record that existed throughout is lost or doubled, whatever happens between two pages. */
final class PagingTest extends WithCaoliao {
  private static final String ALL_IDS = "SELECT _id FROM site.notes ORDER BY _id LIMIT 9000";
  private static final String CODES = "SELECT count(DISTINCT name) FROM site.qrcodes";
  private static final String ROOMY = NO_ROW_CACHE + "limits: {answer_tokens: 200000}";

  static Stream<List<Quirk>> readings() {
    return Stream.of(
        List.of(Quirk.SHUFFLED_TIES),
        List.of(Quirk.EXCLUSIVE_BOUNDS, Quirk.KEYSET_TOKENS),
        List.of(Quirk.NO_TOTALS));
  }

  @ParameterizedTest
  @MethodSource("readings")
  void recordsThatComeAndGoShiftNoOther(List<Quirk> quirks) {
    Site site = serveRoomy(notes(LongStream.range(0, 600).map(index -> NOON + index / 4)), quirks);
    List<String> lasting = ids(site.entries().stream().filter(entry -> entry.id() % 3 > 0));
    Random random = new Random(Seeds.of(3));
    AtomicLong nextId = new AtomicLong(5_000);
    caoliao.misbehave(
        (request, proper) -> {
          long gone = 3L * random.nextInt(200);
          site.entries()
              .removeIf(
                  entry -> entry.id() >= gone && entry.id() % 3 == 0 && entry.id() < gone + 20);
          site.entries().add(note(nextId.incrementAndGet(), NOON + random.nextInt(160)));
          return proper.get();
        });
    assertThat(server.rows(ALL_IDS)).containsAll(lasting).doesNotHaveDuplicates();
    assertThat(server.rows("SELECT _id FROM site.notes LIMIT 9000"))
        .containsAll(lasting)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @MethodSource("readings")
  void aDeletionWithinACrowdedSecondLosesNoOther(List<Quirk> quirks) {
    Site site = serveRoomy(notes(LongStream.generate(() -> NOON).limit(130)), quirks);
    AtomicBoolean deleted = new AtomicBoolean();
    caoliao.misbehave(
        (request, proper) -> {
          if (request.body().has("page_token") && !deleted.getAndSet(true)) {
            site.entries().removeIf(entry -> entry.id() % 10 == 0);
          }
          return proper.get();
        });
    assertThat(server.rows(ALL_IDS)).isEqualTo(ids(site.entries().stream())).hasSize(117);
  }

  @Test
  void aCrowdedSecondThatKeepsChangingIsAnError() {
    Site site = serveRoomy(notes(LongStream.generate(() -> NOON).limit(130)), List.of());
    caoliao.misbehave(
        (request, proper) -> {
          site.entries().remove(site.entries().size() - 1);
          return proper.get();
        });
    assertThat(server.call("query", "sql", ALL_IDS).error()).contains(DATA_CHANGED);
  }

  @Test
  void aLaterCallGoesOnWithoutRepeatingTheSecondThatItStoppedIn() {
    Site site =
        serve(
            notes(LongStream.range(0, 300).map(index -> NOON + index / 7)),
            "site: " + caoliao.settings(),
            "limits: {scan_rows: 60}",
            Quirk.SHUFFLED_TIES);
    assertThat(server.rows("SELECT _id FROM site.notes WHERE _id % 5 = 0"))
        .containsExactlyInAnyOrderElementsOf(
            ids(site.entries().stream().filter(entry -> entry.id() % 5 == 0)));
  }

  @Test
  void aMissingOrRepeatingTokenDoesNotMatterWhileTimeMovesOn() {
    Site site = serveRoomy(notes(LongStream.range(NOON, NOON + 170)), List.of());
    caoliao.misbehave((request, proper) -> FakeCaoliao.withoutToken(proper));
    assertThat(server.rows(ALL_IDS)).isEqualTo(ids(site.entries().stream()));
    caoliao.misbehave(this::withTheSameToken);
    assertThat(server.rows("SELECT _id FROM site.notes LIMIT 120")).hasSize(120);
  }

  @Test
  void withinACrowdedSecondAMissingOrRepeatingTokenIsReported() {
    serveRoomy(notes(LongStream.generate(() -> NOON).limit(130)), List.of());
    caoliao.misbehave((request, proper) -> FakeCaoliao.withoutToken(proper));
    assertThat(server.text("query", "sql", ALL_IDS))
        .startsWith("PARTIAL")
        .contains("counts more records than it sends");
    caoliao.misbehave(this::withTheSameToken);
    assertThat(server.error("query", "sql", ALL_IDS)).contains("tokens that lead nowhere");
  }

  @Test
  void anEmptyPageThatHasANextOneIsPassed() {
    Site site = serve(notes(LongStream.range(NOON, NOON + 120)));
    caoliao.misbehave(
        (request, proper) -> {
          if (!request.path().matches(".*/(getRecords|list)")) {
            return proper.get();
          }
          if (request.body().has("page_token")) {
            return firstPage(request);
          }
          return FakeVendor.edited(
              proper,
              body ->
                  body.withObjectProperty("data").put("next_page_token", "on").putArray("list"));
        });
    assertThat(server.rows(ALL_IDS)).isEqualTo(ids(site.entries().stream()));
    assertThat(server.rows("SELECT _id, name FROM site.qrcodes")).containsExactly("1|Gate");
  }

  @Test
  void recordsOutOfOrderAreReadByToken() {
    Site site = serveRoomy(notes(LongStream.range(NOON, NOON + 120)), List.of());
    caoliao.misbehave(
        (request, proper) ->
            FakeVendor.edited(
                proper,
                body -> ((ObjectNode) body.at("/data/list/9")).put("submit_at", NOON + 500)));
    assertThat(server.rows(ALL_IDS)).isEqualTo(ids(site.entries().stream()));
    assertThat(sent()).anyMatch(body -> body.has("page_token"));
  }

  @ParameterizedTest
  @MethodSource("readings")
  void aCodeListThatShiftsIsReadAgainOrIsAnError(List<Quirk> quirks) {
    Site site = serve(codes(250), quirks.toArray(Quirk[]::new));
    changeAtSecondPage(() -> site.codes().add(new Site.Code(251, "C251", 1, 1)));
    assertThat(server.rows(CODES)).containsExactly("251");
    changeAtSecondPage(() -> site.codes().remove(0));
    assertThat(server.rows("SELECT min(_id), count(name) FROM site.qrcodes"))
        .containsExactly("2|250");
    caoliao.misbehave(
        (request, proper) -> {
          site.codes().remove(0);
          return proper.get();
        });
    assertThat(server.call("query", "sql", CODES).error()).contains(DATA_CHANGED);
  }

  @Test
  void aCodeListWithAMissingOrRepeatingTokenIsReported() {
    serve(codes(250));
    describe("qrcodes");
    caoliao.misbehave((request, proper) -> FakeCaoliao.withoutToken(proper));
    assertThat(server.text("query", "sql", CODES))
        .startsWith("PARTIAL")
        .contains("counts 250 records of qrcodes but sent 100");
    caoliao.misbehave(this::withTheSameToken);
    assertThat(server.error("query", "sql", CODES)).contains("tokens that lead nowhere");
  }

  @Test
  void slicesOfClusteredRecordsAreReadSideBySideAndWasteFewRequests() {
    Site site = serve(Plant.of(2_000, 0));
    prove("SELECT count(*) FROM site.records");
    AtomicInteger arrived = new AtomicInteger();
    CountDownLatch together = new CountDownLatch(8);
    AtomicBoolean met = new AtomicBoolean(true);
    caoliao.misbehave(
        (request, proper) -> {
          // The two ends come first. Then no slice is answered until eight are waiting.
          if (arrived.incrementAndGet() > 2) {
            together.countDown();
            met.compareAndSet(true, opens(together));
          }
          return proper.get();
        });
    assertThat(server.rows("SELECT count(*), sum(_id) FROM site.records"))
        .containsExactly("2000|" + site.entries().stream().mapToLong(Site.Entry::id).sum());
    assertThat(met).isTrue();
    assertThat(sent()).hasSizeBetween(40, 52);
  }

  @Test
  void aBurstAmongScatteredRecordsIsCutAgain() {
    serve(
        notes(
            LongStream.concat(
                LongStream.range(0, 300).map(day -> NOON - day * 86_400),
                LongStream.range(0, 1_700).map(index -> NOON - 9_000_000 + index))));
    prove("SELECT count(*) FROM site.notes");
    assertThat(server.rows("SELECT count(DISTINCT _id) FROM site.notes")).containsExactly("2000");
    assertThat(sent())
        .hasSizeBetween(40, 66)
        .filteredOn(body -> body.path("order_by").asString().endsWith("asc"))
        .hasSizeGreaterThan(1);
  }

  private static Site codes(int count) {
    return Site.of(
        List.of(),
        LongStream.rangeClosed(1, count).mapToObj(id -> new Site.Code(id, "C" + id, 1, 1)).toList(),
        List.of());
  }

  private Site serveRoomy(Site site, List<Quirk> quirks) {
    serve(site, "site: " + caoliao.settings(), ROOMY, quirks.toArray(Quirk[]::new));
    describe("notes");
    return site;
  }

  private void changeAtSecondPage(Runnable change) {
    AtomicBoolean changed = new AtomicBoolean();
    caoliao.misbehave(
        (request, proper) -> {
          if (request.body().has("page_token") && !changed.getAndSet(true)) {
            change.run();
          }
          return proper.get();
        });
  }

  private ResponseDefinitionBuilder firstPage(Received request) {
    String body = ((ObjectNode) request.body()).without("page_token").toString();
    return caoliao.reply(new Received(request.method(), request.path(), request.headers(), body));
  }

  private ResponseDefinitionBuilder withTheSameToken(
      Received request, Supplier<ResponseDefinitionBuilder> proper) {
    return FakeVendor.edited(
        () -> request.body().has("page_token") ? firstPage(request) : proper.get(),
        body -> body.withObjectProperty("data").put("next_page_token", "again"));
  }

  private static boolean opens(CountDownLatch latch) {
    try {
      return latch.await(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
