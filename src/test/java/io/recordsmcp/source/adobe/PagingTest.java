package io.recordsmcp.source.adobe;

import static io.recordsmcp.source.adobe.Quirk.CAPPED_TOTAL;
import static io.recordsmcp.source.adobe.Quirk.UNSTABLE_TIES;
import static io.recordsmcp.source.adobe.Quirk.WINDOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.service.RecordsService;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.node.ObjectNode;

final class PagingTest {
  private static final int ROUNDS = Integer.getInteger("rounds", 12);
  private static final String COUNT = "SELECT count(*), count(DISTINCT _id) FROM tags.builds";
  private static final String ALL_IDS = "SELECT _id FROM tags.builds ORDER BY _id LIMIT 9999";
  private static final FakeVendor.Mischief NO_TOTALS =
      (request, proper) ->
          FakeVendor.edited(proper, body -> body.withObjectProperty("meta").remove("total_hits"));

  private final Tags tags = new Tags();

  @ParameterizedTest
  @CsvSource({
    "MATCH_SCORE, 330",
    "MATCH_SCORE, 7",
    "REFUSES_SORT_ON_ID, 330",
    "REFUSES_SORT_ON_ID, 60",
    "IGNORES_SORT_ON_ID, 330",
    "IGNORES_SORT_ON_ID, 97",
    "IGNORES_SORT, 1"
  })
  void tiesInAnyOrderNeitherDropNorRepeatARow(Quirk quirk, int tied) {
    List<String> ids = ids(builds(330, tied));
    try (Served served = Served.of(tags, quirk, UNSTABLE_TIES)) {
      assertThat(served.server().rows(ALL_IDS)).containsExactlyInAnyOrderElementsOf(ids);
      assertThat(
              served
                  .server()
                  .rows("SELECT _id FROM tags.builds ORDER BY updated_at DESC, _id LIMIT 150"))
          .isEqualTo(
              ids(tags.all("builds").stream()
                      .sorted(
                          Comparator.<ObjectNode, String>comparing(
                                  build -> build.at("/attributes/updated_at").asString())
                              .reversed()
                              .thenComparing(Tags::id))
                      .toList())
                  .subList(0, 150));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MATCH_SCORE, 330",
    "REFUSES_SORT_ON_ID, 3",
    "IGNORES_SORT_ON_ID, 7",
    "IGNORES_SORT_ON_ID, 97"
  })
  void withoutTotalsTiesInAnyOrderLoseNoRow(Quirk quirk, int tied) {
    List<String> ids = ids(builds(330, tied));
    try (Served served = Served.of(tags, quirk, UNSTABLE_TIES)) {
      served.reactor().misbehave(NO_TOTALS);
      for (int round = 0; round < 8; round++) {
        assertThat(served.server().rows(ALL_IDS)).containsExactlyInAnyOrderElementsOf(ids);
      }
    }
  }

  @Test
  void withoutTotalsATieLongerThanAPageNeedsTheOrderOfIds() {
    builds(150, 150);
    try (Served served = Served.of(tags, Quirk.IGNORES_SORT_ON_ID, UNSTABLE_TIES)) {
      served.reactor().misbehave(NO_TOTALS);
      assertThat(served.server().error("query", "sql", ALL_IDS)).contains("could be missed");
    }
  }

  @Test
  void saysSoWhenNoPassEverSeesEveryRecord() {
    builds(150, 150);
    try (Served served = Served.of(tags)) {
      served
          .reactor()
          .misbehave(
              (request, proper) ->
                  FakeVendor.edited(
                      proper,
                      body ->
                          body.withArrayProperty("data")
                              .forEach(
                                  hit ->
                                      ((ObjectNode) hit)
                                          .put("id", "BL" + Tags.id(hit).charAt(5)))));
      assertThat(served.server().error("query", "sql", COUNT))
          .contains("tags", "may have been missed");
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "3, 0", "0, 40", "8, 8", "130, 0"})
  void recordsThatLastThroughAScanAreEachReadOnce(int deletedEachTime, int addedEachTime) {
    List<ObjectNode> builds = builds(900, 1);
    AtomicInteger requests = new AtomicInteger();
    try (Served served = Served.of(tags, UNSTABLE_TIES)) {
      beforeEachSearch(
          served,
          () -> {
            int number = requests.getAndIncrement();
            if (number >= 2 && number <= 4) {
              builds
                  .subList((number - 2) * deletedEachTime, (number - 1) * deletedEachTime)
                  .forEach(tags::remove);
              IntStream.range(0, addedEachTime).forEach(added -> build(1_000 + added));
            }
          });
      assertThat(served.server().rows(ALL_IDS))
          .doesNotHaveDuplicates()
          .containsAll(ids(builds.subList(3 * deletedEachTime, builds.size())));
    }
  }

  /** All records tie, so the list is read until as many were seen as Reactor counts. */
  @Test
  void deletedRecordsDoNotMakeUpForUnreadOnesWhenTheTotalStaysTheSame() {
    try (Served served = Served.of(tags, Quirk.IGNORES_SORT_ON_ID)) {
      for (int searchesBefore = 1; searchesBefore < 12; searchesBefore++) {
        tags.all("builds").forEach(tags::remove);
        List<ObjectNode> builds = builds(250, 250);
        AtomicInteger searchesLeft = new AtomicInteger(searchesBefore);
        beforeEachSearch(
            served,
            () -> {
              if (searchesLeft.getAndDecrement() == 0) {
                builds.subList(0, 3).forEach(tags::remove);
                IntStream.range(0, 3).forEach(added -> build(1_000 + added));
              }
            });
        assertThat(served.server().rows(ALL_IDS))
            .as("after %d searches", searchesBefore)
            .doesNotHaveDuplicates()
            .containsAll(ids(builds.subList(3, builds.size())));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MATCH_SCORE", "REFUSES_SORT_ON_ID", "IGNORES_SORT_ON_ID"})
  void randomChangesAmongRandomTiesLoseNoRecordUnsaid(Quirk quirk) {
    assertThat(answeredAmidRandomChanges(quirk, true)).isGreaterThan(ROUNDS / 2);
  }

  /** Without totals, most changes can only be reported. */
  @ParameterizedTest
  @EnumSource(names = {"MATCH_SCORE", "IGNORES_SORT_ON_ID"})
  void withoutTotalsRandomChangesLoseNoRecordUnsaid(Quirk quirk) {
    assertThat(answeredAmidRandomChanges(quirk, false)).isPositive();
  }

  private int answeredAmidRandomChanges(Quirk quirk, boolean withTotals) {
    Random random = new Random(Seeds.of(quirk.name().hashCode()));
    int answered = 0;
    try (Served served = Served.of(tags, quirk, UNSTABLE_TIES)) {
      for (int round = 0; round < ROUNDS; round++) {
        tags.all("builds").forEach(tags::remove);
        int count = 90 + random.nextInt(400);
        int tied = List.of(1, 2, 4, 9, 40, 130).get(random.nextInt(6));
        List<ObjectNode> lasting = new ArrayList<>(builds(count, tied));
        AtomicInteger changesLeft = new AtomicInteger(random.nextInt(7));
        beforeEachSearch(
            served,
            withTotals,
            () -> {
              if (changesLeft.getAndDecrement() > 0) {
                IntStream.range(0, random.nextInt(9))
                    .forEach(change -> tags.remove(lasting.remove(random.nextInt(lasting.size()))));
                IntStream.range(0, random.nextInt(9)).forEach(change -> build(1_000 + change));
              }
            });
        String order =
            List.of("_id", "created_at", "created_at DESC", "updated_at DESC").get(round % 4);
        RecordsService.Result result =
            served
                .server()
                .call(
                    "query",
                    "sql",
                    "SELECT _id FROM tags.builds ORDER BY " + order + " LIMIT 999",
                    "format",
                    "json");
        if (result.error().isPresent()) {
          assertThat(result.text()).containsAnyOf("may have been missed", "could be missed");
          // A proof that failed amid the changes must not decide the later rounds.
          served.server().clock().advance(Duration.ofDays(2));
        } else {
          assertThat(Reference.rowsOf(Json.tryParse(result.text())))
              .as("round %d", round)
              .doesNotHaveDuplicates()
              .containsAll(ids(lasting));
          answered++;
        }
      }
    }
    return answered;
  }

  @Test
  void anEditThatMovesAnUnreadRecordBehindTheScanIsMendedOrReported() {
    List<ObjectNode> builds = builds(300, 1);
    String recent =
        "SELECT _id FROM tags.builds WHERE updated_at > '2020-01-01' ORDER BY %s LIMIT 999";
    AtomicInteger requests = new AtomicInteger();
    AtomicBoolean keepsEditing = new AtomicBoolean();
    AtomicInteger edited = new AtomicInteger();
    try (Served served = Served.of(tags)) {
      beforeEachSearch(
          served,
          () -> {
            if (requests.incrementAndGet() == 2 || keepsEditing.get()) {
              Tags.attributes(builds.get(edited.getAndIncrement()))
                  .put("updated_at", "2030-01-01T00:00:00.000Z");
            }
          });
      assertThat(served.server().rows(recent.formatted("_id")))
          .containsExactlyInAnyOrderElementsOf(ids(builds));
      keepsEditing.set(true);
      assertThat(served.server().error("query", "sql", recent.formatted("updated_at DESC")))
          .contains("changed while they were read");
    }
  }

  @Test
  void aWholeScanReadsPagesSideBySideAndFewTwice() {
    builds(950, 1);
    CountDownLatch together = new CountDownLatch(9);
    AtomicInteger met = new AtomicInteger();
    try (Served served = Served.of(tags)) {
      served.prove(COUNT);
      served
          .reactor()
          .misbehave(
              (request, proper) -> {
                if (request.body().path("data").path("from").asInt(0) > 0 && meet(together)) {
                  met.incrementAndGet();
                }
                return proper.get();
              });
      assertThat(served.server().rows(COUNT)).containsExactly("950|950");
      assertThat(met).hasValue(9);
      assertThat(served.searches())
          .hasSizeBetween(1, 11)
          .noneMatch(search -> search.path("sort").toString().contains("\"id\""));
    }
  }

  @Test
  void aScanThatTheRateCannotFinishIsRefusedAfterOneRequest() {
    builds(1_500, 1);
    try (FakeReactor reactor = new FakeReactor(tags);
        TestServer server =
            new TestServer(
                "sources: {tags: %s}\nlimits: {call_seconds: 10}"
                    .formatted(
                        reactor.settings().replace("{type", "{requests_per_second: 1, type")))) {
      server.rows("SELECT count(*) FROM tags.builds");
      reactor.takeRequests();
      assertThat(server.error("query", "sql", COUNT))
          .contains("1,500 records", "rate allows", "property_id");
      assertThat(reactor.takeRequests()).hasSize(1);
    }
  }

  @Test
  void aPageThatIsTooLargeForOneReplyIsAskedForInHalves() {
    builds(130, 1);
    try (Served served = Served.of(tags)) {
      served
          .reactor()
          .misbehave(
              (request, proper) ->
                  request.body().path("data").path("size").asInt(0) > 50
                          && request.body().at("/data/from").asInt() == 0
                      ? proper.get().withBody(new byte[33 << 20])
                      : proper.get());
      assertThat(served.server().rows(COUNT)).containsExactly("130|130");
    }
  }

  @Test
  void aLowerBoundOnTimeEndsTheScanEarly() {
    builds(2_000, 1);
    try (Served served = Served.of(tags)) {
      String sql = COUNT + " WHERE created_at >= '" + Tags.START.plusSeconds(1_850) + "'";
      served.prove(sql);
      assertThat(served.server().rows(sql)).containsExactly("150|150");
      assertThat(served.searches()).hasSize(2);
    }
  }

  @Test
  void readsPastTheWindowFromTheOtherEndOrSaysThatItCannot() {
    List<ObjectNode> builds = builds(10_250, 1);
    try (Served counting = Served.of(tags, WINDOW);
        Served capped = Served.of(tags, WINDOW, CAPPED_TOTAL)) {
      assertThat(counting.server().rows(COUNT)).containsExactly("10250|10250");
      assertThat(capped.server().error("query", "sql", "SELECT count(*) FROM tags.builds"))
          .contains("does not page through this many builds", "property_id");
      builds.subList(10_000, 10_250).forEach(tags::remove);
      assertThat(capped.server().rows("SELECT count(*) FROM tags.builds")).containsExactly("10000");
    }
  }

  @Test
  void aRefusalDeepInALongListSaysHowToNarrow() {
    try (Served served = Served.of(tags)) {
      served
          .reactor()
          .misbehave(
              (request, proper) -> {
                int from = request.body().path("data").path("from").asInt(-1);
                if (from < 0) {
                  return proper.get();
                }
                ObjectNode body = Json.object();
                body.putObject("meta").put("total_hits", 30_000);
                for (int number = from; number < from + 100; number++) {
                  Tags.attributes(
                          body.withArrayProperty("data").addObject().put("id", "BL" + number))
                      .put("created_at", Tags.stamp(Tags.START.plusSeconds(number)));
                }
                return from + 100 > 10_000
                    ? FakeReactor.apiError(400, "bad-request", "Result window is too large")
                    : FakeVendor.json(200, body);
              });
      assertThat(served.server().error("query", "sql", COUNT))
          .contains("Narrow by property_id", "window is too large");
    }
  }

  private static boolean meet(CountDownLatch others) {
    others.countDown();
    try {
      return others.await(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private void beforeEachSearch(Served served, Runnable change) {
    beforeEachSearch(served, true, change);
  }

  private void beforeEachSearch(Served served, boolean withTotals, Runnable change) {
    served.prove("SELECT count(*) FROM tags.builds");
    served
        .reactor()
        .misbehave(
            (request, proper) -> {
              synchronized (tags) {
                if (request.path().equals("/search")) {
                  change.run();
                }
                return withTotals ? proper.get() : NO_TOTALS.apply(request, proper);
              }
            });
  }

  /** Oldest first, in runs of equal times. */
  private List<ObjectNode> builds(int count, int tied) {
    return IntStream.range(0, count).mapToObj(number -> build(number / tied)).toList();
  }

  private ObjectNode build(int second) {
    ObjectNode build = tags.add("builds");
    String time = Tags.stamp(Tags.START.plusSeconds(second));
    Tags.attributes(build).put("created_at", time).put("updated_at", time);
    return build;
  }

  private static List<String> ids(List<ObjectNode> resources) {
    return resources.stream().map(Tags::id).toList();
  }
}
