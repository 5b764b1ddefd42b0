package io.recordsmcp.source.caoliao;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What Caoliao's other documents tell of its data, where a plain reading gives a wrong number. */
final class PitfallsTest extends WithCaoliao {
  private static final String UNINSPECTED =
      "SELECT q.name FROM site.qrcodes q WHERE NOT EXISTS (FROM site.records r WHERE %s)";

  @Test
  void aFieldThatWasMadeAgainKeepsItsHistory() {
    Site.Form old = form(Site.Question.of(11, "Level", "number"));
    Site.Form now = form(Site.Question.of(12, "Level", "number"));
    serve(
        Site.of(
            List.of(now),
            List.of(GATE),
            LongStream.rangeClosed(1, 10)
                .mapToObj(
                    id ->
                        Site.Entry.of(
                            id,
                            NOON + id,
                            id <= 6 ? old : now,
                            GATE,
                            TestServer.object("value", id <= 6 ? 90 : 20)))
                .toList()));
    assertThat(
            server.text(
                "query", "sql", "SELECT count(Level) AS n, max(Level) AS most FROM site.D1"))
        .startsWith("Complete")
        .contains("n: 10", "most: 90");
  }

  @Test
  void readingsInTwoUnitsAreNotAddedUpUnsaid() {
    Site.Form meter = form(Site.Question.of(11, "Meter", "ocr_electricity_meter"));
    serve(
        Site.of(
            List.of(meter),
            List.of(GATE),
            List.of(
                Site.Entry.of(1, NOON, meter, GATE, reading("2", "MWh")),
                Site.Entry.of(2, NOON + 1, meter, GATE, reading("500", "kWh")))));
    assertThat(firstLine("SELECT sum(Meter.读数) FROM site.D1")).contains("PARTIAL", "MWh", "kWh");
  }

  @Test
  void maskedValuesMayBeShownButNotComparedUnsaid() {
    serve(Plant.of(40, 0));
    assertThat(
            List.of(
                "SELECT count(*) FROM site.D7 WHERE Phone = '13812340000'",
                "SELECT count(DISTINCT Phone) FROM site.D7",
                "SELECT DISTINCT Phone FROM site.D7",
                "SELECT _id FROM site.D7 WHERE Remark IN (SELECT Phone FROM site.D7)",
                "SELECT Phone, count(*) FROM site.D7 GROUP BY 1",
                "SELECT _recorder_name, count(*) FROM site.D7 GROUP BY ALL",
                "SELECT count(*) FROM (SELECT Phone AS p FROM site.D7) WHERE p LIKE '1381%'",
                "SELECT Phone FROM site.D7 UNION SELECT Remark FROM site.D7"))
        .allSatisfy(sql -> assertThat(firstLine(sql)).contains("PARTIAL", "is masked"));
    assertThat(
            List.of(
                "SELECT * FROM site.D7 LIMIT 2",
                "SELECT Phone, _recorder_name FROM site.D7 WHERE Shift = 'Day' LIMIT 2",
                "SELECT count(Phone) FROM site.D7 WHERE _recorder_name IS NOT NULL"))
        .allSatisfy(sql -> assertThat(firstLine(sql)).startsWith("Complete"));
  }

  @Test
  void missingOrForbiddenIsNotTakenForMissing() {
    serve(notes(LongStream.of(NOON, NOON + 1)));
    caoliao.misbehave(
        (request, proper) ->
            request.body().path("record_id").asLong(0) == 9
                ? FakeVendor.json(400, FakeCaoliao.failure(400, 100_300, "记录不存在或无权访问"))
                : proper.get());
    assertThat(firstLine("SELECT Text FROM site.notes WHERE _id = 9"))
        .contains("PARTIAL", "missing or forbidden");
    assertThat(firstLine("SELECT Text FROM site.notes WHERE _id = 8")).startsWith("Complete");
  }

  @Test
  void anUninspectedCodeThatSharesItsNameIsFoundOrTheAnswerIsPartial() {
    Site site = notes(LongStream.of(NOON));
    site.codes().add(new Site.Code(2, GATE.name(), 1, 1));
    serve(site, Quirk.NO_CODE_IDS, Quirk.SPARSE_REPLIES);
    assertThat(server.rows(UNINSPECTED.formatted("r._qrcode_id = q._id"))).containsExactly("Gate");
    String byName = UNINSPECTED.formatted("r._qrcode_name = q.name");
    assertThat(firstLine(byName)).contains("PARTIAL", "qrcodes._id = _qrcode_id");
    serve(site, Quirk.NO_CODE_IDS, Quirk.SPARSE_REPLIES, Quirk.NO_CONTENT);
    assertThat(firstLine(byName.replace("(FROM", "(SELECT 1 FROM")))
        .contains("PARTIAL", "shares its name");
  }

  @Test
  void stateChangesHoldThoseMadeThroughAForm() {
    Site site = serve(Plant.of(120, 0));
    assertThat(server.rows("SELECT _id FROM site.state_changes"))
        .containsExactlyInAnyOrderElementsOf(
            ids(site.entries().stream().filter(entry -> entry.state() != null)));
    assertThat(Plant.inspections(site)).anyMatch(entry -> entry.state() != null);
  }

  @Test
  void onceTheQuotaIsSpentAReadThatCannotFinishSaysSoAtOnce() {
    serve(notes(LongStream.range(NOON, NOON + 4_000)));
    prove("SELECT count(*) FROM site.notes");
    AtomicBoolean refused = new AtomicBoolean();
    caoliao.misbehave(
        (request, proper) ->
            refused.getAndSet(true)
                ? proper.get()
                : FakeVendor.json(
                    429, FakeCaoliao.failure(429, 100_429, "").put("retry_after_ms", 1)));
    assertThat(server.error("query", "sql", "SELECT max(Text) FROM site.notes"))
        .contains("daily quota is spent");
    assertThat(sent()).hasSizeLessThan(4);
  }

  private String firstLine(String sql) {
    return server.text("query", "sql", sql).lines().findFirst().orElseThrow();
  }

  private static Site.Form form(Site.Question question) {
    return new Site.Form(1, "log", "D1", 0, List.of(question));
  }

  private static JsonNode reading(String value, String unit) {
    return Json.object()
        .set(
            "items",
            Json.array()
                .add(
                    TestServer.object(
                        "item_title", "读数", "value", value, "unit", unit, "unit_enabled", true)));
  }
}
