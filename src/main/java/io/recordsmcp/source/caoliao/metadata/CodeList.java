package io.recordsmcp.source.caoliao.metadata;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.caoliao.client.CaoliaoClient;
import io.recordsmcp.source.caoliao.client.RecordQuery;
import io.recordsmcp.source.caoliao.client.TokenPager;
import io.recordsmcp.source.caoliao.value.SystemColumns;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/**
 * The object {@code qrcodes}, by what joins it to records. Only Caoliao's replies can tell which.
 */
public enum CodeList implements Handle {
  BY_ID(ObjectSchema.ID, SystemColumns.CODE_ID),
  BY_CODING("coding", SystemColumns.CODING),
  BY_NAME("name", SystemColumns.CODE_NAME);

  static final String NAME = "qrcodes";

  private final String ownColumn;
  private final String recordColumn;

  CodeList(String ownColumn, String recordColumn) {
    this.ownColumn = ownColumn;
    this.recordColumn = recordColumn;
  }

  static ObjectSchema describe(ObjectSummary object, CaoliaoClient api, Call call) {
    List<JsonNode> codes = TokenPager.firstItems(token -> api.codes(token, call));
    boolean numbered =
        codes.stream().allMatch(code -> Json.wholeNumber(code.path("id")).isPresent());
    CodeList join = numbered ? BY_ID : withoutIds(codes, api.sample(RecordQuery.EVERYTHING, call));
    List<Field> fields = new ArrayList<>();
    fields.add(
        numbered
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
        "SELECT q.name FROM {table} q WHERE NOT EXISTS (SELECT 1 FROM {source}.records r WHERE r.%s = q.%s AND r._submitted_at >= date_trunc('week', now())) ORDER BY q.name"
            .formatted(join.recordColumn, join.ownColumn);
    return new ObjectSchema(
        NAME,
        object.label(),
        fields,
        "name",
        List.of(join.advice()),
        List.of(missedThisWeek),
        join);
  }

  /** Refuses a statement that reads the codes beside a column of records that cannot match them. */
  public void checkJoin(List<Field> fields) {
    Set<String> unmatched =
        switch (this) {
          case BY_ID -> Set.of();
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
  }

  private String advice() {
    String how = "Join records on qrcodes.%s = %s".formatted(ownColumn, recordColumn);
    return switch (this) {
      case BY_ID -> how + ".";
      case BY_CODING -> "Caoliao's code list carries no numeric id. " + how + ".";
      case BY_NAME ->
          "Caoliao's code list carries no numeric id, and its records do not show a code's coding. "
              + how
              + ", which is exact only where no two codes share a name.";
    };
  }

  /** That a code's URL ends in its coding is unverified, so codes that both lists name test it. */
  private static CodeList withoutIds(List<JsonNode> codes, List<JsonNode> records) {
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
    return named.stream().allMatch(code -> code.has("qrcode_url"))
            && (inBoth.isEmpty() || inBoth.stream().anyMatch(codings::contains))
        ? BY_CODING
        : BY_NAME;
  }
}
