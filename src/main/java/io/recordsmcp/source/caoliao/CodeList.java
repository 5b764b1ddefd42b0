package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The object {@code qrcodes}, by what joins it to records. Only Caoliao's replies can tell which.
 */
enum CodeList implements Handle {
  BY_ID(ObjectSchema.ID, SystemColumns.CODE_ID),
  /** By ids that the list leaves out, and that are asked for one by one. */
  BY_RESOLVED_ID(ObjectSchema.ID, SystemColumns.CODE_ID),
  BY_CODING("coding", SystemColumns.CODING),
  BY_NAME("name", SystemColumns.CODE_NAME);

  static final String NAME = "qrcodes";

  private final String ownColumn;
  private final String recordColumn;

  CodeList(String ownColumn, String recordColumn) {
    this.ownColumn = ownColumn;
    this.recordColumn = recordColumn;
  }

  static ObjectSchema describe(ObjectSummary object, CaoliaoClient api, CodeIds ids, Call call) {
    List<JsonNode> codes = CaoliaoClient.CODES.firstItems(token -> api.codes(token, call));
    boolean numbered =
        codes.stream().allMatch(code -> Json.wholeNumber(code.path("id")).isPresent());
    CodeList join =
        numbered ? BY_ID : withoutIds(codes, api.sample(RecordQuery.EVERYTHING, call), ids, call);
    List<Field> fields = new ArrayList<>();
    fields.add(
        numbered || join == BY_RESOLVED_ID
            ? Field.of(ObjectSchema.ID, Scalar.BIGINT)
            : Field.of(ObjectSchema.ID, Scalar.VARCHAR).withNote("its coding, not a _qrcode_id"));
    fields.add(Field.of("name", Scalar.VARCHAR));
    fields.add(Field.of("coding", Scalar.VARCHAR));
    if (codes.stream().anyMatch(code -> code.has("tpl_id"))) {
      fields.add(Field.of("template_id", Scalar.BIGINT));
    }
    fields.replaceAll(
        field ->
            field.name().equals(join.ownColumn)
                ? field.linkedTo("records", join.recordColumn)
                : field);
    String missedThisWeek =
        "SELECT q.name FROM {table} q WHERE NOT EXISTS (SELECT 1 FROM {source}.records r WHERE r.%s = q.%s AND r._form_id IN (SELECT _id FROM {source}.forms WHERE type NOT IN (7, 13)) AND r._submitted_at >= date_trunc('week', now())) ORDER BY q.name"
            .formatted(join.recordColumn, join.ownColumn);
    return new ObjectSchema(
        NAME,
        object.label(),
        fields,
        "name",
        List.of(
            join.advice(),
            "The example lists codes for which no form was filled in: a change of state or content"
                + " is a record too. For inspections, name their form in place of records."),
        List.of(missedThisWeek),
        join);
  }

  /**
   * Refuses a statement that reads the codes beside a column of records that cannot match them, and
   * doubts one that can only pair them by name.
   */
  List<String> checkJoin(List<Field> fields, Set<String> compared) {
    Set<String> unmatched =
        switch (this) {
          case BY_ID, BY_RESOLVED_ID -> Set.of();
          case BY_CODING -> Set.of(SystemColumns.CODE_ID);
          case BY_NAME ->
              Set.of(SystemColumns.CODE_ID, SystemColumns.CODING, SystemColumns.CODE_URL);
        };
    for (Field field : fields) {
      if (unmatched.contains(field.name())) {
        throw new RecordsException(
            INVALID_REQUEST,
            "qrcodes cannot be joined on %s: every code would seem to have no record. %s Leave %s out of the statement, also from any *."
                .formatted(field.name(), advice(), field.name()));
      }
    }
    boolean byName =
        compared.containsAll(List.of(BY_NAME.ownColumn, BY_NAME.recordColumn))
            && Stream.of(BY_ID, BY_CODING)
                .noneMatch(
                    join -> compared.containsAll(List.of(join.ownColumn, join.recordColumn)));
    String cure = this == BY_NAME ? "Caoliao gives nothing else to pair them by." : advice();
    return byName
        ? List.of(
            "Codes are paired with records by name, which hides a code that shares its name and"
                + " misses one that was renamed. "
                + cure)
        : List.of();
  }

  private String advice() {
    String how = "Join records on qrcodes.%s = %s".formatted(ownColumn, recordColumn);
    return switch (this) {
      case BY_ID -> how + ".";
      case BY_RESOLVED_ID ->
          how
              + ". Caoliao's code list carries no ids, so the first read takes a request for each"
              + " code.";
      case BY_CODING -> "Caoliao's code list carries no numeric id. " + how + ".";
      case BY_NAME ->
          "Caoliao's code list carries no numeric id, and its records do not show a code's coding. "
              + how
              + ". Such an answer says PARTIAL, since codes can share a name.";
    };
  }

  /** That a code's URL ends in its coding is unverified, so codes that both lists name test it. */
  private static CodeList withoutIds(
      List<JsonNode> codes, List<JsonNode> records, CodeIds ids, Call call) {
    List<JsonNode> named =
        records.stream()
            .map(record -> record.path("qrcode"))
            .filter(code -> !Json.isBlank(code))
            .toList();
    Set<JsonNode> names = codes.stream().map(code -> code.path("name")).collect(toSet());
    Set<JsonNode> codings = codes.stream().map(code -> code.path("coding")).collect(toSet());
    List<JsonNode> inBoth =
        named.stream()
            .filter(code -> names.contains(code.path("name")))
            .map(code -> SystemColumns.coding(code.path("qrcode_url")))
            .toList();
    if (named.stream().allMatch(code -> code.has("qrcode_url"))
        && (inBoth.isEmpty() || inBoth.stream().anyMatch(codings::contains))) {
      return BY_CODING;
    }
    // A name that only one code has shows whether the id found is the one that records hold.
    Function<JsonNode, Set<Long>> idsInRecords =
        code ->
            named.stream()
                .filter(
                    other ->
                        other.path("name").equals(code.path("name"))
                            && codes.stream()
                                    .filter(listed -> listed.path("name").equals(code.path("name")))
                                    .count()
                                == 1)
                .flatMap(other -> Json.wholeNumber(other.path("id")).stream().boxed())
                .collect(toSet());
    JsonNode tried =
        codes.stream()
            .filter(code -> !idsInRecords.apply(code).isEmpty())
            .findFirst()
            .orElse(codes.get(0));
    return ids.resolves(tried, idsInRecords.apply(tried), call) ? BY_RESOLVED_ID : BY_NAME;
  }

  /** For doctor. */
  List<String> differences() {
    String lack = "the code list has no numeric ids, so records are joined ";
    return switch (this) {
      case BY_ID -> List.of();
      case BY_RESOLVED_ID -> List.of(lack + "by ids that are asked for one by one.");
      case BY_CODING -> List.of(lack + "by coding.");
      case BY_NAME -> List.of(lack + "by name, and such answers say PARTIAL.");
    };
  }
}
