package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Json;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** The columns that every record has, whatever its form. */
final class SystemColumns {
  static final String URL = "_url";
  static final String NUMBER = "_number";
  static final String SUBMITTED_AT = "_submitted_at";
  static final String CODE_ID = FilterKey.CODE.column;
  static final String CODE_NAME = "_qrcode_name";
  static final String CODE_URL = "_qrcode_url";
  static final String CODE_NUMBER = "_qrcode_number";
  static final String CODING = "_qrcode_coding";
  static final String RECORDER_NAME = "_recorder_name";
  static final String FIELDS = "_fields";
  static final String EDITS = "_edits";

  /** A column, and how to find its value in a record, as JSON that fits its type. */
  record Column(Field field, Function<JsonNode, JsonNode> value) {
    Column noted(String note) {
      return new Column(field.withNote(note), value);
    }
  }

  private static final String MAY_BE_LEFT_OUT = "replies may leave it out; = and IN always work";

  static final List<Column> ALL =
      List.of(
          at(ObjectSchema.ID, Scalar.BIGINT, "/record_id", Trait.FILTER),
          text(NUMBER, "/record_number"),
          text(URL, "/record_url", Trait.FILTER),
          new Column(
              Field.of(SUBMITTED_AT, Scalar.TIMESTAMPTZ, Trait.FILTER, Trait.SORT),
              record -> Json.MAPPER.valueToTree(second(record) * 1_000)),
          filtered(FilterKey.FORM, Scalar.BIGINT),
          text("_form_name", "/record_template/name"),
          filtered(FilterKey.CODE, Scalar.BIGINT),
          text(CODE_NAME, "/qrcode/name"),
          filtered(FilterKey.PROJECT, Scalar.BIGINT),
          filtered(FilterKey.RECORDER, Scalar.BIGINT),
          text(RECORDER_NAME, "/recorder/name"),
          filtered(FilterKey.AUDIT_STATUS, Scalar.BIGINT)
              .noted("0 pending, 1 approved, 2 rejected"),
          filtered(FilterKey.AUDIT_STAGE, Scalar.BIGINT),
          filtered(FilterKey.PROCESS_STATUS, Scalar.VARCHAR),
          filtered(FilterKey.STATE, new ListOf(Scalar.BIGINT)),
          new Column(
              Field.of("_state_changes", new ListOf(FieldKind.texts("state", "before", "after"))),
              record ->
                  FieldValues.each(
                      record.path("state_changes"),
                      change ->
                          FieldValues.pick(
                              change,
                              "state=/state/name",
                              "before=/from_state_option/name",
                              "after=/to_state_option/name"))),
          new Column(
              Field.of(
                  "_notary",
                  Struct.of(
                      new Member("tx_hash", Scalar.VARCHAR),
                      new Member("evidence_url", Scalar.VARCHAR),
                      new Member("notarized_at", Scalar.TIMESTAMPTZ))),
              record -> notary(record.path("trusted_notary"))),
          filtered(FilterKey.CODE_TEMPLATE, Scalar.BIGINT, Trait.HIDDEN).noted(MAY_BE_LEFT_OUT),
          filtered(FilterKey.CODE_CATEGORY, Scalar.BIGINT, Trait.HIDDEN).noted(MAY_BE_LEFT_OUT),
          text(CODE_URL, "/qrcode/qrcode_url", Trait.HIDDEN),
          new Column(
              Field.of(CODING, Scalar.VARCHAR, Trait.HIDDEN),
              record -> coding(record.at("/qrcode/qrcode_url"))),
          text(CODE_NUMBER, "/qrcode/number", Trait.HIDDEN).noted("not its coding"),
          text("_qrcode_type", "/qrcode/type_text", Trait.HIDDEN),
          text("_form_number", "/record_template/number", Trait.HIDDEN),
          text("_form_type", "/record_template/type_text", Trait.HIDDEN),
          text("_project_name", "/project/name", Trait.HIDDEN),
          text("_audit_stage", "/audit/current_stage_title", Trait.HIDDEN),
          text("_auditor_name", "/audit/auditor_name", Trait.HIDDEN),
          text("_submit_method", "/submit_method", Trait.HIDDEN),
          text("_code", "/record_code", Trait.HIDDEN),
          new Column(Field.of("_raw", Scalar.JSON, Trait.HIDDEN), record -> record)
              .noted("the record as Caoliao sends it"));

  static final Map<String, Column> BY_NAME =
      Map.copyOf(ALL.stream().collect(toMap(part -> part.field().name(), part -> part)));

  private SystemColumns() {}

  static long id(JsonNode record) {
    return Json.wholeNumber(record.path("record_id"))
        .orElseThrow(() -> CaoliaoClient.unreliable("sent a record without a readable id"));
  }

  static long second(JsonNode record) {
    return Json.wholeNumber(record.path("submit_at"))
        .orElseThrow(() -> CaoliaoClient.unreliable("sent a record without a readable time"));
  }

  /** What was filled in, from all groups. */
  static List<JsonNode> fields(JsonNode record) {
    return record
        .path("tpl_groups")
        .valueStream()
        .flatMap(group -> group.path("fields").valueStream())
        .toList();
  }

  /** A code's coding is the last segment of its URL. */
  static JsonNode coding(JsonNode url) {
    String coding = Json.text(url).replaceFirst("/*([?#].*)?$", "").replaceFirst("^.*/", "");
    return coding.isEmpty() ? MissingNode.getInstance() : Json.MAPPER.stringNode(coding);
  }

  /** Epoch seconds as JSON that reads as an instant. Caoliao writes 0 for "never". */
  static JsonNode instant(JsonNode seconds) {
    long given = Json.wholeNumber(seconds).orElse(0);
    return given > 0 && TimeRange.ALWAYS.holds(given)
        ? Json.MAPPER.valueToTree(given * 1_000)
        : MissingNode.getInstance();
  }

  static Column at(String name, DataType type, String pointer, Trait... traits) {
    return new Column(Field.of(name, type, traits), record -> record.at(pointer));
  }

  static Column text(String name, String pointer, Trait... traits) {
    return at(name, Scalar.VARCHAR, pointer, traits);
  }

  private static Column filtered(FilterKey filter, DataType type, Trait... traits) {
    Trait[] all = Stream.concat(Stream.of(Trait.FILTER), Stream.of(traits)).toArray(Trait[]::new);
    return new Column(Field.of(filter.column, type, all), filter::valueIn);
  }

  private static JsonNode notary(JsonNode notary) {
    return notary instanceof ObjectNode given && !given.isEmpty()
        ? given.deepCopy().set("notarized_at", instant(given.path("notarized_at")))
        : MissingNode.getInstance();
  }
}
