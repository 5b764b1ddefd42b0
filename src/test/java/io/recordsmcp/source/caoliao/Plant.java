package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** An invented plant: machines with codes, their inspections and repairs, and changes to them. */
public final class Plant {
  /** A Wednesday, after the last record. */
  public static final Instant NOW = Instant.parse("2026-04-15T10:00:00Z");

  public static final List<String> ITEMS = List.of("Oil level", "Belt", "安全阀");
  public static final String FAILED = "异常";
  public static final Site.Form INSPECTION =
      new Site.Form(
          7_001,
          "设备巡检",
          "D7",
          0,
          List.of(
              Site.Question.of(81_000_000_000_001L, "Remark", "textarea"),
              Site.Question.of(81_000_000_000_002L, "温度", "number"),
              Site.Question.of(81_000_000_000_003L, "Shift", "radio"),
              Site.Question.of(81_000_000_000_004L, "Checks", "checklist"),
              new Site.Question(81_000_000_000_005L, "Door code", "text", true, false),
              new Site.Question(81_000_000_000_006L, "Phone", "tel", false, true)));
  public static final Site.Form REPAIR =
      new Site.Form(7_002, "Repair log", "D8", 0, List.of(Site.Question.of(82, "Due", "date")));
  public static final Site.Form STATE_CHANGE = new Site.Form(7_003, "状态变更", "S1", 7, List.of());
  public static final Site.Form CODE_EDIT =
      new Site.Form(
          7_004, "子码编辑", "S2", 13, List.of(Site.Question.of(84, "", "sub_qrcode_edit_diff")));

  private static final ZonedDateTime FIRST_DAY =
      LocalDate.of(2026, 2, 15).atStartOfDay(TestServer.ZONE);
  private static final int DAYS = 60;
  private static final int MACHINES = 12;

  private Plant() {}

  /**
   * Records come in working hours, often several in a second. The last two machines have none.
   *
   * @param crowd how many of them were imported in one second
   */
  public static Site of(int records, int crowd) {
    Random random = new Random(records);
    List<Site.Code> codes =
        LongStream.rangeClosed(1, MACHINES)
            .mapToObj(id -> new Site.Code(30_000 + id, "Machine " + id, 40 + id % 3, 50 + id % 4))
            .toList();
    List<Site.Entry> entries = new ArrayList<>();
    long second = 0;
    for (int index = 0; index < records; index++) {
      if (index == 0 || (index >= crowd && random.nextInt(3) > 0)) {
        second = FIRST_DAY.plusDays(random.nextInt(DAYS)).plusHours(8).toEpochSecond();
        second += random.nextInt(9 * 3_600);
      } else if (index >= crowd) {
        second += random.nextInt(2);
      }
      entries.add(entry(index, second, codes.get(random.nextInt(MACHINES - 2)), random));
    }
    return Site.of(List.of(INSPECTION, REPAIR), codes, entries);
  }

  /** The inspections, all records and the codes, as far as replies with these quirks show them. */
  public static List<ExpectedTable> expected(Site site, Set<Quirk> quirks) {
    List<Member> common =
        new ArrayList<>(
            List.of(
                new Member("_id", Scalar.BIGINT),
                new Member("_submitted_at", Scalar.TIMESTAMPTZ),
                new Member("_url", Scalar.VARCHAR),
                new Member("_qrcode_name", Scalar.VARCHAR),
                new Member("_process_status", Scalar.VARCHAR),
                new Member("_state_ids", new ListOf(Scalar.BIGINT))));
    Stream.of("_form_id", "_qrcode_id", "_project_id", "_recorder_id")
        .forEach(name -> common.add(new Member(name, Scalar.BIGINT)));
    Stream.of("_audit_status", "_audit_stage_id", "_qrcode_template_id", "_qrcode_category_id")
        .limit(quirks.contains(Quirk.SPARSE_REPLIES) ? 2 : 4)
        .forEach(name -> common.add(new Member(name, Scalar.BIGINT)));
    List<Member> inspection = new ArrayList<>(common);
    inspection.add(new Member("Remark", Scalar.VARCHAR));
    inspection.add(new Member("温度", Scalar.DOUBLE));
    inspection.add(new Member("Shift", Scalar.VARCHAR));
    List<ExpectedTable> tables = new ArrayList<>();
    tables.add(table(INSPECTION.name(), inspection, inspections(site).map(Plant::inspectionRow)));
    tables.add(table("records", common, site.entries().stream().map(Plant::row)));
    if (!quirks.contains(Quirk.NO_CODE_IDS)) {
      // Generated statements would join on a name, and rightly get PARTIAL.
      tables.add(codes(site, "coding"));
    }
    return tables;
  }

  /** The codes with their ids, and their name or their coding. */
  public static ExpectedTable codes(Site site, String column) {
    return table(
        "qrcodes",
        List.of(new Member("_id", Scalar.BIGINT), new Member(column, Scalar.VARCHAR)),
        site.codes().stream()
            .map(
                code ->
                    TestServer.object(
                        "_id", code.id(), "name", code.name(), "coding", code.coding())));
  }

  public static Stream<Site.Entry> inspections(Site site) {
    return site.entries().stream().filter(entry -> entry.form().equals(INSPECTION));
  }

  /** The titles of an inspection's checklist items that failed. */
  public static Stream<String> failedItems(Site.Entry inspection) {
    return inspection
        .answers()
        .get(3)
        .valueStream()
        .filter(item -> item.at("/value/option_text").asString().equals(FAILED))
        .map(item -> item.path("item_title").asString());
  }

  private static Site.Entry entry(int index, long second, Site.Code code, Random random) {
    Site.Form form =
        switch (index % 20) {
          case 3, 13 -> REPAIR;
          case 7 -> STATE_CHANGE;
          case 17 -> CODE_EDIT;
          default -> INSPECTION;
        };
    boolean changesState = form.equals(STATE_CHANGE) || random.nextInt(8) == 0;
    return new Site.Entry(
        10_000 + index,
        second,
        form,
        code,
        random.nextInt(4),
        Arrays.asList(0L, 1L, 1L, 2L, null).get(random.nextInt(5)),
        Arrays.asList("待处理", "已完成", "Open", "OPEN", null).get(random.nextInt(5)),
        changesState ? Long.valueOf(600 + random.nextInt(2)) : null,
        answers(form, index, random));
  }

  private static List<JsonNode> answers(Site.Form form, int index, Random random) {
    if (form.equals(REPAIR)) {
      return List.of(text("2026-05-0" + (1 + random.nextInt(9))));
    }
    if (form.equals(CODE_EDIT)) {
      return List.of(
          Json.tryParse(
              """
              [{"field_id": 1, "field_title": "Owner", "field_type": "text",
                "before_value": {"text_content": "Li", "media_items": []},
                "after_value": {"text_content": "Wu", "media_items": []}}]\
              """));
    }
    ArrayNode checks = Json.array();
    for (String item : ITEMS) {
      checks
          .addObject()
          .put("item_id", ITEMS.indexOf(item))
          .put("item_title", item)
          .putObject("value")
          .put("option_text", random.nextInt(5) == 0 ? FAILED : "正常")
          .put("description", "")
          .putArray("images");
    }
    return List.of(
        text(index % 20 == 5 ? "A zephyr of steam, 漏水 " + index : "Round " + index),
        random.nextInt(7) == 0
            ? Json.MAPPER.nullNode()
            : TestServer.object(
                "value", random.nextInt(200) / 4.0, "unit", "℃", "unit_enabled", true),
        TestServer.object("option_id", 1, "option_text", random.nextBoolean() ? "Day" : "Night"),
        checks,
        text("sesame"),
        text("138****0000"));
  }

  private static JsonNode text(String text) {
    return Json.MAPPER.stringNode(text);
  }

  private static ExpectedTable table(String name, List<Member> columns, Stream<ObjectNode> rows) {
    List<String> names = columns.stream().map(Member::name).toList();
    return new ExpectedTable(name, columns, rows.map(row -> row.retain(names)).toList());
  }

  private static ObjectNode inspectionRow(Site.Entry entry) {
    ObjectNode row = row(entry).set("Remark", entry.answers().get(0));
    row.set("温度", entry.answers().get(1).get("value"));
    return row.set("Shift", entry.answers().get(2).get("option_text"));
  }

  private static ObjectNode row(Site.Entry entry) {
    ObjectNode row =
        Json.object()
            .put("_id", entry.id())
            .put("_submitted_at", entry.time().toString())
            .put("_url", entry.url())
            .put("_form_id", entry.form().id())
            .put("_qrcode_id", entry.code().id())
            .put("_qrcode_name", entry.code().name())
            .put("_qrcode_template_id", entry.code().template())
            .put("_qrcode_category_id", entry.code().category())
            .put("_project_id", entry.project())
            .put("_recorder_id", entry.recorder())
            .put("_audit_status", entry.audit())
            .put("_audit_stage_id", entry.stage())
            .put("_process_status", entry.process());
    return row.set(
        "_state_ids", Json.MAPPER.valueToTree(Stream.ofNullable(entry.state()).toList()));
  }
}
