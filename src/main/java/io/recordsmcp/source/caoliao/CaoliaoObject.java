package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/**
 * An object whose rows are records: those of one form, or of all.
 *
 * @param formFields by column name; empty unless it is one form
 * @param fallbacks a sentence for each way of learning fields that did not serve
 */
record CaoliaoObject(
    RecordQuery query,
    Map<String, FormField> formFields,
    HiddenFields hidden,
    List<String> fallbacks)
    implements Handle {
  private static final Pattern FAILED =
      Pattern.compile("(?i).*(异常|故障|不合格|不正常|不符合|[不未]通过|fail|abnormal|fault|not ok).*");
  private static final String LAST_MONTH =
      "_submitted_at >= date_trunc('month', now()) - INTERVAL 1 MONTH AND _submitted_at <"
          + " date_trunc('month', now())";
  private static final String LATEST_FOR_EACH_CODE =
      "SELECT _qrcode_name, _number, _submitted_at FROM {table} QUALIFY row_number() OVER"
          + " (PARTITION BY _qrcode_id ORDER BY _submitted_at DESC, _id DESC) = 1";

  /** A record keeps the name that its code had then, so only the id holds a code together. */
  private static final String LATEST_NAME = "arg_max(_qrcode_name, _submitted_at) AS code";

  private static final String JOINING =
      "Group by _qrcode_id: codes can share a name, or be renamed. To find codes without a record,"
          + " see get-schema for qrcodes.";

  CaoliaoObject {
    formFields = Map.copyOf(formFields);
  }

  static ObjectSchema describe(
      ObjectSummary object, RecordQuery query, CaoliaoClient api, Call call) {
    Optional<Object> form = Optional.ofNullable(query.filters().get(FilterKey.FORM));
    List<JsonNode> template =
        form.flatMap(id -> RecordsException.unlessRefused(() -> api.formFields((Long) id, call)))
            .orElse(List.of());
    List<JsonNode> sample = api.sample(form.isPresent() ? query : RecordQuery.EVERYTHING, call);
    List<JsonNode> known =
        form.isPresent() ? FormColumns.withThoseOfRecords(template, sample) : List.of();
    boolean sampled = known.stream().map(FieldKind::of).anyMatch(FieldKind::learnsFromRecords);
    List<FormField> own = FormColumns.of(known, sample);
    List<String> fallbacks =
        known.equals(template)
            ? List.of()
            : List.of(
                "the form's template is refused, or lacks fields or types that its records have, so"
                    + " those are learned from the latest records.");
    boolean masksNames =
        sample.stream().anyMatch(record -> FormColumns.looksMasked(record.at("/recorder/name")));

    List<Field> fields =
        new ArrayList<>(
            SystemColumns.ALL.stream()
                .map(CaoliaoObject::systemField)
                .map(
                    field ->
                        masksNames && field.name().equals(SystemColumns.RECORDER_NAME)
                            ? field.with(Trait.MASKED).withNote("_recorder_id tells people apart")
                            : field)
                .toList());
    fields.addAll(1, own.stream().map(FormField::column).toList());
    if (form.isPresent()) {
      fields.add(allFields(Trait.SEARCH, Trait.HIDDEN, Trait.SYSTEM));
    } else if (query.type() == RecordQuery.RecordType.CODE_EDIT) {
      fields.add(1, Field.of(SystemColumns.EDITS, FieldKind.EDITS.type(), Trait.SEARCH));
      fields.add(allFields(Trait.SEARCH, Trait.HIDDEN, Trait.SYSTEM));
    } else {
      fields.add(1, allFields(Trait.SEARCH));
    }
    String learnt =
        "Units and the members of matrices and OCR results come from the latest 50"
            + " records; older ones may have others.";
    return new ObjectSchema(
        object.name(),
        object.label(),
        fields,
        SystemColumns.CODE_NAME,
        sampled ? List.of(learnt, JOINING) : List.of(JOINING),
        examples(query, own),
        new CaoliaoObject(
            query,
            own.stream().collect(toMap(field -> field.column().name(), field -> field)),
            new HiddenFields(api),
            fallbacks));
  }

  /** Reads a request's columns. Its object is one of these. */
  static CaoliaoRowReader rowReader(ScanRequest request, Call call) {
    CaoliaoObject object = (CaoliaoObject) request.object().handle();
    return new CaoliaoRowReader(request, object.formFields(), object.hidden(), call);
  }

  private static Field systemField(SystemColumns.Column column) {
    Field field = column.field().with(Trait.SYSTEM);
    return field.name().equals(FilterKey.FORM.column)
        ? field.linkedTo(FormList.NAME, ObjectSchema.ID)
        : field;
  }

  private static Field allFields(Trait... traits) {
    return Field.of(SystemColumns.FIELDS, Scalar.JSON, traits)
        .withNote("what was filled in, by title");
  }

  private static List<String> examples(RecordQuery query, List<FormField> own) {
    String first =
        switch (query.type()) {
          case STATE_CHANGE -> latestChanges("_state_changes", "state");
          case CODE_EDIT -> latestChanges(SystemColumns.EDITS, "field");
          case ANY ->
              own.stream()
                  .filter(field -> field.kind() == FieldKind.CHECKLIST)
                  .filter(field -> !field.column().has(Trait.HIDDEN))
                  .findFirst()
                  .map(CaoliaoObject::failedItems)
                  .orElse(
                      "SELECT %s, count(*) AS records FROM {table} WHERE %s GROUP BY _qrcode_id ORDER BY records DESC"
                          .formatted(LATEST_NAME, LAST_MONTH));
        };
    return List.of(first, LATEST_FOR_EACH_CODE);
  }

  private static String latestChanges(String column, String subject) {
    return "SELECT _submitted_at, _qrcode_name, c.%s, c.before, c.after FROM {table} t, unnest(t.%s) u(c) WHERE _submitted_at >= now() - INTERVAL 7 DAY ORDER BY _submitted_at DESC"
        .formatted(subject, column);
  }

  /** Where no result that was seen reads as a failure, the example counts each result. */
  private static String failedItems(FormField checklist) {
    String failures =
        checklist.seen().stream()
            .filter(FAILED.asMatchPredicate())
            .filter(result -> !result.matches("(?i)(无|no ).*"))
            .map(SqlText::literal)
            .collect(joining(", "));
    return "SELECT %s, c.item, c.result, count(*) AS times FROM {table} t, unnest(t.%s) u(c) WHERE %s%s GROUP BY _qrcode_id, c.item, c.result ORDER BY times DESC"
        .formatted(
            LATEST_NAME,
            SqlText.name(checklist.column().name()),
            failures.isEmpty() ? "" : "c.result IN (" + failures + ") AND ",
            LAST_MONTH);
  }
}
