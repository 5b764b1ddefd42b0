package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Markdown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Real questions, one call each, against answers that are worked out in Java. */
final class QuestionsTest extends WithCaoliao {
  private static final Instant MARCH = Instant.parse("2026-02-28T16:00:00Z");
  private static final Instant APRIL = Instant.parse("2026-03-31T16:00:00Z");
  private static final Instant MONDAY = Instant.parse("2026-04-12T16:00:00Z");
  private static final String MISSED =
      "SELECT q.name FROM site.qrcodes q LEFT JOIN site.records r ON %s AND r._submitted_at >="
          + " date_trunc('week', now()) WHERE r._id IS NULL";

  @Test
  void failedChecklistItemsPerMachineLastMonth() {
    Site site = serve(Plant.of(400, 0));
    String sql = example("D7", 0);
    prove(sql);
    assertThat(server.rows(sql + " LIMIT 100"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            counted(
                inMarch(site)
                    .flatMap(
                        entry ->
                            Plant.failedItems(entry)
                                .map(item -> entry.code().name() + "|" + item + "|异常"))));
    assertThat(sent())
        .isNotEmpty()
        .allMatch(body -> body.has("start_time") && body.has("end_time"));
  }

  @Test
  void theLatestRecordForEachCode() {
    Site site = serve(Plant.of(400, 0));
    Map<Site.Code, Site.Entry> latest = new HashMap<>();
    Plant.inspections(site)
        .sorted(Comparator.comparingLong(Site.Entry::second).thenComparingLong(Site.Entry::id))
        .forEach(entry -> latest.put(entry.code(), entry));
    assertThat(server.rows(example("D7", 1)))
        .containsExactlyInAnyOrderElementsOf(
            latest.values().stream()
                .map(entry -> entry.code().name() + "|L" + entry.id() + "|" + entry.time())
                .toList());
  }

  @Test
  void codesWithNoRecordThisWeekWhateverTheRepliesCarry() {
    for (Quirk[] quirks :
        new Quirk[][] {{}, {Quirk.NO_CODE_IDS}, {Quirk.NO_CODE_IDS, Quirk.SPARSE_REPLIES}}) {
      Site site = serve(Plant.of(200, 0), quirks);
      String sql = example("qrcodes", 0);
      prove(sql);
      assertThat(server.rows(sql))
          .hasSizeBetween(3, 11)
          .isEqualTo(
              codesWithout(
                  site,
                  site.entries().stream()
                      .filter(entry -> isThisWeek(entry) && entry.form().type() == 0)));
      assertThat(sent()).hasSizeBetween(3, 4);
    }
  }

  @Test
  void aJoinThatCannotMatchIsRefusedWithOneThatCan() {
    String byId = MISSED.formatted("q._id = r._qrcode_id");
    String byCoding = MISSED.formatted("q.coding = r._qrcode_coding");
    String notIn =
        "SELECT name FROM site.qrcodes WHERE _id NOT IN (SELECT _qrcode_id FROM site.D7)";
    serve(Plant.of(200, 0), Quirk.NO_CODE_IDS);
    for (String sql : List.of(byId, notIn)) {
      assertThat(server.error("query", "sql", sql))
          .contains("no numeric id", "qrcodes.coding = _qrcode_coding");
    }
    serve(Plant.of(200, 0), Quirk.NO_CODE_IDS, Quirk.SPARSE_REPLIES, Quirk.NO_CONTENT);
    assertThat(server.error("query", "sql", byCoding)).contains("qrcodes.name = _qrcode_name");
    serve(Plant.of(200, 0), Quirk.SPARSE_REPLIES);
    assertThat(server.error("query", "sql", byCoding)).contains("leave out the code's URL");
    assertThat(server.rows(byId)).hasSizeBetween(3, 11);
  }

  @Test
  void aCodingThatNoUrlEndsInIsNotOfferedAsAJoin() {
    serve(Plant.of(200, 0), Quirk.NO_CODE_IDS, Quirk.NO_CONTENT);
    caoliao.misbehave(
        (request, proper) ->
            FakeVendor.edited(
                proper,
                body ->
                    body.findParents("coding")
                        .forEach(
                            code -> ((ObjectNode) code).put("coding", "x" + code.hashCode()))));
    assertThat(server.error("query", "sql", MISSED.formatted("q.coding = r._qrcode_coding")))
        .contains("qrcodes.name = _qrcode_name");
  }

  @Test
  void inspectionsJoinedToFeishusAssets() {
    Site site = Plant.of(200, 0);
    FakeObject assets =
        FakeObject.of(
            "asset",
            FakeObject.FakeField.of("_name", "text"),
            FakeObject.FakeField.of("hall", "text"));
    site.codes().forEach(code -> assets.add(code.id(), code.name(), "Hall " + code.id() % 3));
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, List.of(assets))) {
      serve(site, "site: " + caoliao.settings() + ", crm: " + feishu.settings(true), "");
      assertThat(
              server.rows(
                  "SELECT a.hall, count(*) FROM site.D7 r JOIN crm.asset a ON a._name ="
                      + " r._qrcode_name, unnest(r.Checks) u(c) WHERE c.result = '异常' GROUP BY 1"))
          .containsExactlyInAnyOrderElementsOf(
              counted(
                  Plant.inspections(site)
                      .flatMap(
                          entry ->
                              Plant.failedItems(entry)
                                  .map(item -> "Hall " + entry.code().id() % 3))));
    }
  }

  @Test
  void theInspectionReportsStatementsRun() {
    Site site = serve(Plant.of(200, 0));
    List<String> statements =
        statements(
            server
                .service()
                .promptText(
                    "inspection-report",
                    Map.of(
                        "source",
                        "site",
                        "form",
                        "设备巡检",
                        "from",
                        "2026-03-01",
                        "to",
                        "2026-03-31")));
    prove(statements.get(0));
    assertThat(statements).hasSize(3);
    assertThat(server.rows(statements.get(0)))
        .map(row -> row.replaceFirst("\\|2026.*", ""))
        .containsExactlyInAnyOrderElementsOf(counted(inMarch(site).map(e -> e.code().name())));
    assertThat(sent())
        .isNotEmpty()
        .allMatch(body -> body.has("start_time") && body.has("end_time"));
    assertThat(server.rows(statements.get(1))).isEqualTo(codesWithout(site, inMarch(site)));
    assertThat(server.rows(statements.get(2)))
        .containsExactlyInAnyOrderElementsOf(
            counted(inMarch(site).map(entry -> Objects.toString(entry.process(), "NULL"))));
  }

  @Test
  void theManualsStatementsRun() throws IOException {
    serve(Plant.of(200, 0));
    assertThat(statements(Files.readString(Path.of("docs/sources/caoliao.md"))))
        .isNotEmpty()
        .allSatisfy(sql -> assertThat(server.rows(sql)).as(sql).isNotEmpty());
  }

  private String example(String object, int index) {
    return server
        .json("get-schema", "object", "site." + object)
        .path("notes")
        .valueStream()
        .map(JsonNode::asString)
        .filter(note -> note.startsWith("Example: "))
        .toList()
        .get(index)
        .substring("Example: ".length());
  }

  private static List<String> statements(String markdown) {
    return Markdown.blocks(markdown, "sql");
  }

  private static Stream<Site.Entry> inMarch(Site site) {
    return Plant.inspections(site)
        .filter(entry -> !entry.time().isBefore(MARCH) && entry.time().isBefore(APRIL));
  }

  private static boolean isThisWeek(Site.Entry entry) {
    return !entry.time().isBefore(MONDAY);
  }

  private static List<String> codesWithout(Site site, Stream<Site.Entry> entries) {
    Set<Site.Code> seen = entries.map(Site.Entry::code).collect(toSet());
    return site.codes().stream()
        .filter(code -> !seen.contains(code))
        .map(Site.Code::name)
        .sorted()
        .toList();
  }

  private static List<String> counted(Stream<String> keys) {
    return keys.collect(groupingBy(key -> key, counting())).entrySet().stream()
        .map(group -> group.getKey() + "|" + group.getValue())
        .toList();
  }
}
