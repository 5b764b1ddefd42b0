package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** What is sent to Caoliao, and how few requests that takes. */
final class PushdownTest extends WithCaoliao {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          _form_id = 7002                | {"record_template":{"id":7002}}
          _qrcode_id = 30002             | {"qrcode":{"id":30002}}
          _qrcode_template_id = 41       | {"qrcode":{"template_id":41}}
          _qrcode_category_id = 52       | {"qrcode":{"category_id":52}}
          _project_id = 101              | {"project":{"id":101}}
          _recorder_id = 2               | {"recorder":{"auth_id":2}}
          _audit_status = 0              | {"audit":{"status":0}}
          _audit_stage_id = 901          | {"audit":{"stage_id":901}}
          _process_status = '待处理'      | {"process_status":{"text":"待处理"}}
          list_contains(_state_ids, 600) | {"state_changes":{"state_id":600}}
          """)
  void eachFilterIsCountedInOneRequest(String condition, String filters) throws Exception {
    Site site = serve(Plant.of(300, 0), Quirk.SPARSE_REPLIES);
    describe("records");
    String sql = "SELECT count(*) FROM site.records WHERE " + condition;
    prove(sql);
    try (Reference reference = new Reference(Map.of("site", Plant.expected(site, Set.of())))) {
      assertThat(server.rows(sql)).isEqualTo(reference.rows(sql)).doesNotContain("0");
    }
    assertThat(sent()).map(body -> body.path("filters").toString()).containsExactly(filters);
  }

  @Test
  void aShortInListIsAScanForEachValue() {
    Site site = serve(Plant.of(300, 0));
    prove("SELECT _id FROM site.D7 WHERE _qrcode_id IN (30002, 30003)");
    assertThat(server.rows("SELECT _id FROM site.D7 WHERE _qrcode_id IN (30001, 30004) LIMIT 99"))
        .containsExactlyInAnyOrderElementsOf(
            ids(
                Plant.inspections(site)
                    .filter(entry -> Set.of(30_001L, 30_004L).contains(entry.code().id()))));
    assertThat(sent())
        .map(body -> body.at("/filters/record_template/id") + " " + body.at("/filters/qrcode/id"))
        .containsExactly("7001 30001", "7001 30004");
  }

  @Test
  void conditionsThatNothingMeetsTakeNoRequest() {
    serve(Plant.of(60, 0));
    describe("D7");
    for (String condition :
        List.of("_form_id = 7002", "_id = -1", "_submitted_at < '1960-01-01'", "_url = 'x'")) {
      assertThat(server.rows("SELECT count(*) FROM site.D7 WHERE " + condition))
          .containsExactly("0");
    }
    assertThat(sent()).isEmpty();
  }

  @Test
  void theLatestRecordsTakeOneSmallRequest() {
    serve(notes(LongStream.range(NOON, NOON + 500)));
    prove(
        "SELECT _id FROM site.notes ORDER BY _submitted_at DESC LIMIT 1",
        "SELECT _id FROM site.notes ORDER BY _submitted_at LIMIT 2");
    assertThat(server.rows("SELECT _id FROM site.notes ORDER BY _submitted_at DESC LIMIT 3"))
        .containsExactly("500", "499", "498");
    assertThat(server.rows("SELECT _id FROM site.notes ORDER BY _submitted_at LIMIT 1"))
        .containsExactly("1");
    assertThat(sent())
        .map(body -> body.path("order_by").asString() + " " + body.path("page_size"))
        .containsExactly("submit_at,desc 5", "submit_at,asc 3");
  }

  @Test
  void aTimeRangeIsCountedExactlyWhetherOrNotBoundsAreInclusive() {
    String range =
        " FROM site.notes WHERE _submitted_at >= '2026-03-02 12:00:10' AND _submitted_at <"
            + " '2026-03-02 12:03:00'";
    for (Quirk[] quirks : new Quirk[][] {{}, {Quirk.EXCLUSIVE_BOUNDS}}) {
      serve(notes(LongStream.range(0, 600).map(index -> NOON + index / 3)), quirks);
      assertThat(server.rows("SELECT count(*)" + range)).containsExactly("510");
      prove();
      assertThat(server.rows("SELECT count(*)" + range)).containsExactly("510");
      assertThat(sent()).hasSizeBetween(1, 2);
      serve(notes(LongStream.range(0, 600).map(index -> NOON + index / 3)), quirks);
      assertThat(server.text("query", "sql", "SELECT _id" + range)).startsWith("Rows 1-50 of 510.");
    }
  }

  @Test
  void aTotalIsNotUsedOnceARecordContradictsItsFilter() {
    Site site = serve(Plant.of(300, 0), Quirk.UNAUDITED_IS_PENDING);
    long pending = site.entries().stream().filter(e -> Objects.equals(e.audit(), 0L)).count();
    assertThat(server.rows("SELECT count(*) FROM site.records WHERE _audit_status = 0"))
        .containsExactly(String.valueOf(pending));
  }

  @Test
  void anIdOrUrlIsLookedUpAndMustBelongToTheObject() {
    Site site = serve(Plant.of(300, 0));
    prove(
        "SELECT _id FROM site.D7 WHERE _id IN (10004, 10005)",
        "SELECT _id FROM site.D7 WHERE _url = 'https://qr.example/1'");
    assertThat(server.rows("SELECT _id FROM site.D7 WHERE _id IN (10001, 10003, 5)"))
        .containsExactly("10001");
    assertThat(
            server.rows(
                "SELECT _id FROM site.D7 WHERE _url = '" + site.entries().get(2).url() + "'"))
        .containsExactly("10002");
    assertThat(caoliao.takeRequests())
        .hasSize(4)
        .allMatch(sent -> sent.path().endsWith("/getRecord"));
  }

  @Test
  void recordTypesAreObjects() {
    Site site = serve(Plant.of(100, 0));
    List<String> changes = ids(site.entries().stream().filter(entry -> entry.state() != null));
    assertThat(server.rows("SELECT _id FROM site.state_changes ORDER BY _id")).isEqualTo(changes);
    List<String> some = ids(site.entries().stream().limit(30));
    assertThat(
            server.rows(
                "SELECT _id FROM site.state_changes WHERE _id IN (" + String.join(",", some) + ")"))
        .containsExactlyElementsOf(some.stream().filter(changes::contains).toList());
    assertThat(
            server.rows(
                "SELECT e.field, e.before, e.after, count(*) FROM site.code_edits t,"
                    + " unnest(t._edits) u(e) GROUP BY ALL"))
        .containsExactly("Owner|Li|Wu|5");
  }

  @Test
  void aValueThatRepliesOmitIsFilledInFromItsFilterOrSaidToBeUnknown() {
    Site site = serve(Plant.of(100, 0), Quirk.SPARSE_REPLIES);
    String grouped = "SELECT _qrcode_template_id, count(*) FROM site.records %s GROUP BY 1";
    assertThat(server.rows(grouped.formatted("WHERE _qrcode_template_id IN (40, 41, 42)")))
        .containsExactlyInAnyOrderElementsOf(
            site.entries().stream()
                .collect(groupingBy(entry -> entry.code().template(), counting()))
                .entrySet()
                .stream()
                .map(group -> group.getKey() + "|" + group.getValue())
                .toList());
    assertThat(server.text("query", "sql", grouped.formatted("")))
        .startsWith("PARTIAL")
        .contains("leave out records._qrcode_template_id");
    long category = site.entries().get(0).code().category();
    String one = "SELECT _id FROM site.records WHERE _id = 10000 AND _qrcode_category_id = ";
    assertThat(server.rows(one + category)).containsExactly("10000");
    assertThat(server.rows(one + (category + 1))).isEmpty();
    assertThat(server.text("query", "sql", "SELECT * FROM site.D7 LIMIT 2")).startsWith("Complete");
  }

  @Test
  void aSearchOfEverythingAsksOnceAndStatesTheLimitOfTheIndex() {
    serve(Plant.of(100, 0));
    server.text("search", "query", "steam");
    prove();
    assertThat(server.text("search", "query", "漏水 ZEPHYR"))
        .startsWith("Complete: 5 hits. In site, Caoliao's index holds only what was filled in")
        .contains("A zephyr of steam");
    assertThat(sent()).map(body -> body.path("search_key").asString()).containsExactly("ZEPHYR");
  }

  @Test
  void aFormsFieldIsSearchedWithoutNamingTheForm() {
    serve(Plant.of(100, 0));
    List<JsonNode> pages = server.pages("search", "query", "zephyr", "fields", List.of("Remark"));
    assertThat(TestServer.column(pages, "_object")).hasSize(5).containsOnly("site.设备巡检");
  }

  @Test
  void aFieldOutsideTheIndexIsSearchedHere() {
    Site site = serve(Plant.of(100, 0));
    List<JsonNode> pages =
        server.pages("search", "query", "\"machine 4\"", "fields", List.of("_qrcode_name"));
    assertThat(TestServer.column(pages, "_id"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            ids(site.entries().stream().filter(entry -> entry.code().id() == 30_004)));
  }

  @Test
  void aScanThatTheRateCannotFinishIsRefusedAtItsFirstPage() {
    serve(
        notes(LongStream.range(NOON, NOON + 900)),
        "site: " + caoliao.settings(1),
        "limits: {call_seconds: 15}");
    prove("SELECT count(*) FROM site.notes");
    assertThat(server.error("query", "sql", "SELECT max(Text) FROM site.notes"))
        .contains("all 900 records", "the vendor's rate allows about", "_submitted_at");
    assertThat(sent()).as("the first page, and perhaps one read ahead").hasSizeBetween(1, 2);
  }
}
