package io.recordsmcp.engine.copy;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.adobe.FakeReactor;
import io.recordsmcp.source.adobe.Tags;
import io.recordsmcp.source.caoliao.Quirk;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Records are added, edited and deleted between questions. Each answer is true of the times that it
 * states.
 */
final class CopyUpdatesTest {
  private static final int ROUNDS = Integer.getInteger("rounds", 6);
  private static final Pattern TIMES =
      Pattern.compile(
          "From a copy of \\S+ (?:[a-z, ]+ )?as of (\\d\\d:\\d\\d)(?:, [a-z_, ]+ as of"
              + " (\\d\\d:\\d\\d))?\\.\"");
  private static final String ROOMY = "limits: {answer_tokens: 1000000}\n";

  private final Random random = new Random(Seeds.of(1));

  /** What the vendor held in each minute in which a question was asked: a value by id. */
  private final Map<String, Map<String, String>> history = new HashMap<>();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void caoliaoFindsNewAndDeletedRecords(boolean exclusiveBounds) {
    try (Ledger ledger =
            exclusiveBounds
                ? new Ledger(900, Quirk.EXCLUSIVE_BOUNDS, Quirk.SHUFFLED_TIES)
                : new Ledger(900);
        TestServer server = new TestServer(ledger.configuration(TestStores.newPath(), "", ROOMY))) {
      List<Runnable> changes =
          List.of(
              () -> ledger.add(server.clock().instant()),
              () -> ledger.edit(random.nextInt(ledger.size())),
              () -> ledger.delete(random.nextInt(ledger.size())),
              () -> ledger.delete(ledger.size() - 1));
      follow(
          server,
          "site.D8",
          "_recorder_id",
          false,
          changes,
          () ->
              ledger.site().entries().stream()
                  .collect(toMap(entry -> "" + entry.id(), entry -> "" + entry.recorder())));
    }
  }

  @Test
  void apaasFindsEditsToo() {
    FakeObject items =
        FakeObject.of("items", FakeField.of("n", "bigint"), FakeField.of("_updatedAt", "dateTime"));
    LongStream.range(0, 1_300)
        .forEach(
            index -> items.add(1_000 + 7 * index, index, Instant.parse("2026-01-01T00:00:00Z")));
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, List.of(items));
        TestServer server =
            new TestServer(
                "sources: {crm: %s}\nlimits: {answer_tokens: 1000000, scan_rows: 1000}"
                    .formatted(feishu.settings(true)))) {
      Supplier<Long> someId = () -> items.records().ceilingKey(1_000L + random.nextInt(9_000));
      // The vendor's clock lags by a minute.
      Consumer<Long> write =
          id ->
              items.add(
                  id,
                  (long) random.nextInt(),
                  server.clock().instant().minusSeconds(60).truncatedTo(ChronoUnit.MILLIS));
      List<Runnable> changes =
          List.of(
              () -> write.accept(items.records().lastKey() + 1),
              () -> write.accept(someId.get()),
              () -> items.records().remove(someId.get()));
      follow(
          server,
          "crm.items",
          "n",
          true,
          changes,
          () ->
              items.records().values().stream()
                  .collect(toMap(item -> "" + item.get("_id"), item -> "" + item.get("n"))));
    }
  }

  @Test
  void adobeFindsEditsByTimeAndDeletionsByAFullRead() {
    Tags tags = Tags.company();
    try (FakeReactor reactor = new FakeReactor(tags);
        TestServer server =
            new TestServer(
                "sources: {tags: %s}\nlimits: {answer_tokens: 1000000, scan_rows: 20}"
                    .formatted(reactor.settings().replace("{", "{requests_per_second: 1000, ")))) {
      Supplier<ObjectNode> some =
          () -> tags.all("rules").get(random.nextInt(tags.all("rules").size()));
      List<Runnable> changes =
          List.of(
              () ->
                  Tags.attributes(some.get())
                      .put("name", "Rule " + random.nextInt())
                      .put("updated_at", Tags.stamp(server.clock().instant())),
              () -> tags.remove(some.get()));
      follow(
          server,
          "tags.rules_history",
          "name",
          true,
          changes,
          () ->
              tags.all("rules").stream()
                  .collect(toMap(Tags::id, rule -> Tags.attributes(rule).path("name").asString())));
    }
  }

  @Test
  void anUpdateTakesFewRequestsAndFindsARecordWithAnOldTime() {
    try (Ledger ledger = new Ledger(3_200);
        TestServer server =
            new TestServer(ledger.configuration(TestStores.newPath(), "", NO_ROW_CACHE))) {
      server.text("get-schema", "object", "site.D8");
      ledger.vendor().takeRequests();
      server.sync("site.D8");
      assertThat(ledger.vendor().takeRequests()).hasSizeLessThan(3_200 / 50 * 5 / 4);
      server.rows(Ledger.TOTAL);

      Map<Integer, Runnable> changesByMostRequests =
          new TreeMap<>(
              Map.of(
                  2,
                  () -> {},
                  3,
                  () -> ledger.add(server.clock().instant()),
                  14,
                  () -> ledger.delete(1_234),
                  15,
                  () -> ledger.add(ledger.site().entries().get(77).time())));
      changesByMostRequests.forEach(
          (most, change) -> {
            change.run();
            ledger.vendor().takeRequests();
            assertThat(server.rows(Ledger.TOTAL)).containsExactly(ledger.total());
            assertThat(ledger.vendor().takeRequests()).hasSizeLessThanOrEqualTo(most);
          });
    }
  }

  @Test
  void withoutTotalsTheAnswerSaysThatDeletionsAreOlder() {
    try (Ledger ledger = new Ledger(700, Quirk.NO_TOTALS);
        TestServer server = new TestServer(ledger.configuration(TestStores.newPath(), "", ""))) {
      server.sync("site.D8");
      server.clock().advance(Duration.ofMinutes(5));
      assertThat(server.text("query", "sql", Ledger.TOTAL))
          .containsPattern("new records as of [-\\d :]+, deletions and edits as of");
    }
  }

  /**
   * @param findsEdits whether a value is as new as the list of records, or only at least as new as
   *     the older time
   */
  private void follow(
      TestServer server,
      String object,
      String field,
      boolean findsEdits,
      List<Runnable> changes,
      Supplier<Map<String, String>> held) {
    Instant start =
        LocalDate.now(TestServer.ZONE).plusDays(1).atStartOfDay(TestServer.ZONE).toInstant();
    for (int round = 0; round <= ROUNDS; round++) {
      server.clock().set(start.plus(Duration.ofMinutes(3L * round)));
      random
          .ints(round == 0 ? 0 : 1 + random.nextInt(5), 0, changes.size())
          .forEach(index -> changes.get(index).run());
      String now = LocalTime.MIDNIGHT.plusMinutes(3L * round).toString();
      history.put(now, held.get());

      JsonNode answer =
          server.json(
              "query",
              "sql",
              "SELECT _id, %s FROM %s ORDER BY hash(_id) LIMIT 5000".formatted(field, object),
              "copy",
              true);
      Matcher times = TIMES.matcher(answer.path("notes").toString());
      assertThat(times.find()).as(answer.path("notes").toString()).isTrue();
      assertThat(times.group(1)).isEqualTo(now);
      String valuesFrom = findsEdits || times.group(2) == null ? now : times.group(2);
      Map<String, String> rows =
          answer
              .path("rows")
              .valueStream()
              .collect(toMap(row -> row.path("_id").asString(), row -> row.path(field).asString()));
      assertThat(rows.keySet()).isEqualTo(history.get(now).keySet());
      rows.forEach(
          (id, value) ->
              assertThat(history.entrySet())
                  .anyMatch(
                      then ->
                          then.getKey().compareTo(valuesFrom) >= 0
                              && value.equals(then.getValue().get(id))));
    }
  }
}
