package io.recordsmcp.source.caoliao;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Each of Caoliao's field types as a column. The values are invented. */
final class FieldValuesTest extends WithCaoliao {
  private static final String ROW =
      """
      {"columns": [
        {"column_id": 1, "column_title": "Part", "column_type": "text", "value": {"text": "Belt"}},
        {"column_id": 2, "column_title": "Qty", "column_type": "number", "value": {"text": "2"}},
        {"column_id": 3, "column_title": "part", "column_type": "text", "value": {"text": null}}]}\
      """;
  private static final String OCR =
      """
      {"image": {"url": "u"}, "items": [
        {"item_title": "表号", "value": "007", "unit": "", "unit_enabled": false},
        {"item_title": "读数", "value": "12.5", "unit": "kWh", "unit_enabled": true}]}\
      """;

  /** For some types: what Caoliao sends, and what the column holds. */
  private record Case(String types, String sent, String held) {}

  private static final List<Case> CASES =
      List.of(
          new Case(
              "name tel recorder identity job_number text textarea time customer_name"
                  + " customer_mobile customer_number carnumber",
              "'007'",
              "'007'"),
          new Case("date", "'2026年3月5日'", "'2026-03-05'"),
          new Case("sex radio", "{'option_id': 1, 'option_text': '其他[雨]'}", "'其他[雨]'"),
          new Case("number", "{'value': 36.5, 'unit': '℃', 'unit_enabled': true}", "36.5"),
          new Case(
              "checkbox", "{'values': [{'option_text': 'a'}, {'option_text': 'b'}]}", "['a', 'b']"),
          new Case(
              "chained_selects",
              "{'values': [{'option_text': '宁波', 'level': 2}, {'option_text': '浙江', 'level': 1}]}",
              "['浙江', '宁波']"),
          new Case(
              "checklist",
              "[{'item_title': 'Oil', 'value': {'option_text': '异常', 'description': 'low',"
                  + " 'images': [{'url': 'u'}]}}]",
              "[{'item': 'Oil', 'note': 'low', 'images': ['u'], 'result': '异常'}]"),
          new Case("matrix", ROW, "{'Part': 'Belt', 'Qty': 2.0, 'part_2': null}"),
          new Case(
              "dynamic_matrix",
              "{'rows': [" + ROW + "]}",
              "[{'Part': 'Belt', 'Qty': 2.0, 'part_2': null}]"),
          new Case(
              "address",
              "{'address': 'Dock', 'lat': 29.5, 'lng': 121.5}",
              "{'address': 'Dock', 'lat': 29.5, 'lng': 121.5}"),
          new Case(
              "owner_address",
              "{'province': 'P', 'city': 'C', 'district': 'D', 'street': '', 'detail': '1',"
                  + " 'full_address': 'PCD1'}",
              "{'full_address': 'PCD1', 'province': 'P', 'city': 'C', 'district': 'D', 'street':"
                  + " null, 'detail': '1'}"),
          new Case(
              "image signature",
              "[{'url': 'u', 'ai_audit_result': {'audit_status_text': '不通过', 'reason': 'dark'}}]",
              "[{'url': 'u', 'ai_audit': '不通过', 'ai_reason': 'dark'}]"),
          new Case(
              "audio",
              "[{'url': 'u', 'duration': 2.5, 'translated_text': 'hum', 'abstract_text': null}]",
              "[{'url': 'u', 'seconds': 2.5, 'transcript': 'hum', 'summary': null}]"),
          new Case("video", "[{'url': 'u', 'duration': 2.5}]", "[{'url': 'u', 'seconds': 2.5}]"),
          new Case(
              "file",
              "[{'url': 'u', 'size': 9, 'file_name': 'a.pdf'}]",
              "[{'url': 'u', 'name': 'a.pdf', 'bytes': 9}]"),
          new Case(
              "description",
              "{'description_html': '<p>Oil &amp; <b>air</b></p><script>x()</script>'}",
              "'Oil & air'"),
          new Case(
              "ocr_id_card ocr_bank_card ocr_vehicle_license ocr_driving_license ocr_car_number"
                  + " ocr_car_vin ocr_business_license ocr_way_bill ocr_special_operate"
                  + " ocr_general_cert ocr_degree_cert ocr_diploma_cert",
              OCR,
              "{'image': 'u', '表号': '007', '读数': '12.5'}"),
          new Case(
              "ocr_dashboard_mile ocr_electric_meter ocr_water_meter ocr_hygrother_mograp"
                  + " ocr_gas_meter ocr_pressure_meter ocr_general_meter ocr_digital_meter"
                  + " ocr_roll_meter ocr_pointer_meter ocr_liquid_column_meter",
              OCR,
              "{'image': 'u', '表号': '007', '读数': 12.5}"),
          new Case(
              "sub_qrcode_edit_diff",
              "[{'field_title': 'Photo', 'before_value': {'text_content': '', 'media_items': []},"
                  + " 'after_value': {'text_content': '', 'media_items': [{'url': 'u'}]}}]",
              "[{'field': 'Photo', 'before': null, 'after': 'u'}]"));

  private final Map<String, Case> byType = new LinkedHashMap<>();
  private final Site.Form everything;

  FieldValuesTest() {
    CASES.forEach(
        given -> Stream.of(given.types().split(" ", -1)).forEach(type -> byType.put(type, given)));
    List<String> types = List.copyOf(byType.keySet());
    everything =
        form(
            types.stream()
                .map(type -> Site.Question.of(types.indexOf(type) + 1, type, type))
                .toArray(Site.Question[]::new));
  }

  @Test
  void all53TypesBecomeTypedValues() {
    serveEverything();
    JsonNode answer = server.json("query", "sql", "SELECT * FROM site.f");
    assertThat(answer.path("status").asString()).isEqualTo("complete");
    assertThat(byType).hasSize(53);
    byType.forEach(
        (type, given) ->
            assertThat(answer.at("/rows/0/" + type).toString().replace(".0,", ","))
                .as(type)
                .isEqualTo(json(given.held()).toString().replace(".0,", ",")));
    assertThat(server.text("get-schema", "object", "site.f"))
        .contains("unit: ℃", "读数 in kWh", "a sample of records has '异常'", "|date|DATE|");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "''", "' '", "[]", "{}"})
  void aBlankValueIsNullOrAnEmptyList(String blank) {
    serveEverything(blank);
    JsonNode answer = server.json("query", "sql", "SELECT * FROM site.f WHERE _id = 2");
    assertThat(answer.path("status").asString()).isEqualTo("complete");
    for (String type : byType.keySet()) {
      assertThat(answer.at("/rows/0/" + type).toString()).as(type).isIn("null", "[]");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'odd'",
        "true",
        "[[1], null]",
        "{'value': {}, 'values': 7, 'columns': 3, 'rows': [4]}"
      })
  void anUnexpectedValueKeepsItsRowAndIsReported(String odd) {
    serveEverything(odd);
    JsonNode answer = server.json("query", "sql", "SELECT *, _fields FROM site.f WHERE _id = 2");
    assertThat(TestServer.column(List.of(answer), "_number")).containsExactly("L2");
    assertThat(answer.path("status").asString()).isEqualTo("partial");
  }

  @Test
  void whatTheSampleDidNotShowIsReportedAndStillReachable() {
    Site.Form form =
        form(Site.Question.of(1, "Weight", "number"), Site.Question.of(2, "m", "matrix"));
    Site site = serve(Site.of(List.of(form), List.of(), List.of()));
    site.entries().add(entry(1, form, "{'value': 2, 'unit': 'kg'}", ROW));
    describe("f");
    site.entries().add(entry(2, form, "{'value': 2, 'unit': 't'}", ROW.replace("Qty", "Count")));
    assertThat(server.text("query", "sql", "SELECT sum(Weight), sum(m.Qty) FROM site.f"))
        .startsWith("PARTIAL")
        .contains("f.Weight are in t, not kg", "f.m have members that its type lacks");
    assertThat(server.rows("SELECT _fields->>'$.m.Count' FROM site.f WHERE _id = 2"))
        .containsExactly("2");
  }

  @Test
  void datesWithTimesAreTextAndUnknownTypesAreJson() {
    Site.Form form = form(Site.Question.of(1, "d", "date"), Site.Question.of(2, "x", "hologram"));
    serve(
        Site.of(
            List.of(form), List.of(), List.of(entry(1, form, "'2026-03-05 08:30'", "{'a': 1}"))));
    assertThat(server.rows("SELECT d, x->>'a' FROM site.f")).containsExactly("2026-03-05 08:30|1");
  }

  @Test
  void repeatedAndEmptyTitlesGetNamesThatOutlastAReordering() {
    List<String> titles = List.of("Note", "note", "Note_2", " ", "", "_id", "Two\nlines");
    List<Site.Question> questions = new ArrayList<>();
    titles.forEach(title -> questions.add(Site.Question.of(questions.size() + 1, title, "text")));
    for (int round = 0; round < 2; round++) {
      Collections.reverse(questions);
      Site.Form form = form(questions.toArray(Site.Question[]::new));
      String[] values = questions.stream().map(q -> "'" + q.id() + "'").toArray(String[]::new);
      serve(Site.of(List.of(form), List.of(), List.of(entry(1, form, values))));
      assertThat(
              server.rows(
                  "SELECT Note, note_3, Note_2, text, text_2, _id_2, \"Two lines\" FROM site.f"))
          .containsExactly("1|2|3|4|5|6|7");
    }
  }

  @Test
  void hiddenFieldsShowOnlyWhenNamedEvenIfRepliesOmitTheirOptions() {
    for (Quirk[] quirks : new Quirk[][] {{}, {Quirk.SPARSE_REPLIES}}) {
      serve(Plant.of(30, 0), quirks);
      for (String object : List.of("D7", "records")) {
        assertThat(server.text("query", "sql", "SELECT * FROM site." + object))
            .contains("Round")
            .doesNotContain("sesame");
      }
      assertThat(server.text("search", "query", "sesame")).startsWith("Complete: 0 hits");
      assertThat(server.rows("SELECT DISTINCT \"Door code\" FROM site.D7"))
          .containsExactly("sesame");
      assertThat(server.text("get-schema", "object", "site.D7"))
          .containsPattern("\\|Phone\\|.*masked");
    }
  }

  @Test
  void stateChangesAndTheNotarySummaryAreColumns() {
    Site.Entry changed = serve(Plant.of(30, 0)).entries().get(7);
    assertThat(
            server.rows(
                "SELECT _state_changes[1].before, _state_changes[1].after, _notary.tx_hash,"
                    + " _notary.notarized_at FROM site.records WHERE _id = 10007"))
        .containsExactly("On|Off|0x10007|" + changed.time().plusSeconds(60));
  }

  /** One proper record, and after it one that has each of these as every value. */
  private void serveEverything(String... others) {
    List<Site.Entry> entries = new ArrayList<>();
    entries.add(
        entry(1, everything, byType.values().stream().map(Case::sent).toArray(String[]::new)));
    for (String other : others) {
      entries.add(entry(2, everything, Collections.nCopies(53, other).toArray(String[]::new)));
    }
    serve(Site.of(List.of(everything), List.of(), entries));
  }

  private static Site.Form form(Site.Question... questions) {
    return new Site.Form(1, "f", "D1", 0, List.of(questions));
  }

  private static Site.Entry entry(long id, Site.Form form, String... answers) {
    return Site.Entry.of(
        id,
        NOON - id,
        form,
        GATE,
        Stream.of(answers).map(FieldValuesTest::json).toArray(JsonNode[]::new));
  }

  private static JsonNode json(String singleQuoted) {
    return Json.MAPPER.readTree(singleQuoted.replace('\'', '"'));
  }
}
