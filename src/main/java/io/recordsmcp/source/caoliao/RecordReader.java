package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.DataType;
import io.recordsmcp.source.DataType.ListOf;
import io.recordsmcp.source.DataType.Member;
import io.recordsmcp.source.DataType.Struct;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Field.Trait;
import io.recordsmcp.source.JsonValues;
import io.recordsmcp.source.PageBuilder;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns records into the rows of one page, and says where a reply leaves a column in doubt. */
final class RecordReader {
  private static final Set<String> SOMETIMES_LEFT_OUT =
      Set.of(Filter.CODE_TEMPLATE.column, Filter.CODE_CATEGORY.column, RecordParts.CODE_NUMBER);

  private final ScanRequest request;
  private final RecordObject object;
  private final Call call;
  private final PageBuilder page;

  RecordReader(ScanRequest request, Call call) {
    this.request = request;
    this.object = (RecordObject) request.object().handle();
    this.call = call;
    this.page = new PageBuilder(request);
  }

  PageBuilder read(List<JsonNode> records) {
    for (JsonNode record : records) {
      Map<String, JsonNode> filled = new HashMap<>();
      RecordParts.fields(record).forEach(field -> filled.putIfAbsent(FormField.idOf(field), field));
      page.add(column -> JsonValues.read(value(column, record, filled), column.type()));
    }
    return page;
  }

  private JsonNode value(Field column, JsonNode record, Map<String, JsonNode> filled) {
    FormField own = object.formFields().get(column.name());
    if (own != null) {
      return formValue(own, filled.getOrDefault(own.id(), MissingNode.getInstance()));
    }
    RecordParts.Part part = RecordParts.BY_NAME.get(column.name());
    if (part != null) {
      return partValue(part, record);
    }
    return column.name().equals(RecordParts.EDITS) ? edits(record) : allFields(record);
  }

  private JsonNode formValue(FormField own, JsonNode field) {
    JsonNode value = PlainValues.of(field);
    String unit = PlainValues.unit(field.path("field_value"));
    if (!value.isMissingNode()
        && !unit.isEmpty()
        && !own.unit().isEmpty()
        && !unit.equals(own.unit())) {
      page.caveat(
          "Some values of %s are in %s, not %s.".formatted(name(own.column()), unit, own.unit()));
    }
    if (own.kind().hasCells() && hasUnlistedMember(value, own.column().type())) {
      page.caveat(
          "Some values of %s have members that its type lacks: read those from _fields."
              .formatted(name(own.column())));
    }
    return value.isArray() && value.isEmpty() && !(own.column().type() instanceof ListOf)
        ? MissingNode.getInstance()
        : value;
  }

  private JsonNode partValue(RecordParts.Part part, JsonNode record) {
    JsonNode value = part.value().apply(record);
    String column = part.field().name();
    if (!PlainValues.isBlank(record.path("qrcode"))) {
      if (SOMETIMES_LEFT_OUT.contains(column) && value.isMissingNode()) {
        page.caveat(
            "Caoliao's replies leave out %s, so NULL there may stand for any value.%s"
                .formatted(
                    name(part.field()),
                    part.field().has(Trait.FILTER) ? " Ask for each value with = or IN." : ""));
      }
      boolean joinsByUrl = column.equals(RecordParts.CODING) || column.equals(RecordParts.CODE_URL);
      if (joinsByUrl && value.isMissingNode()) {
        throw new RecordsException(
            SOURCE_REFUSED,
            "Caoliao's replies leave out the code's URL, so %s is unknown, and a join on it would miss every code. get-schema for qrcodes shows a join that works."
                .formatted(name(part.field())));
      }
    }
    return value.isString() && PlainValues.isBlank(value) ? MissingNode.getInstance() : value;
  }

  private JsonNode allFields(JsonNode record) {
    List<JsonNode> fields = RecordParts.fields(record);
    List<String> names = FormField.names(fields);
    ObjectNode all = Json.object();
    for (int index = 0; index < fields.size(); index++) {
      JsonNode value = PlainValues.of(fields.get(index));
      if (!PlainValues.isBlank(value)
          && !object.hidden().isHidden(fields.get(index), record, call)) {
        all.set(names.get(index), value);
      }
    }
    return all;
  }

  private static JsonNode edits(JsonNode record) {
    return Json.array()
        .addAll(
            RecordParts.fields(record).stream()
                .filter(field -> FieldKind.of(field) == FieldKind.EDITS)
                .flatMap(field -> PlainValues.of(field).valueStream())
                .toList());
  }

  private static boolean hasUnlistedMember(JsonNode value, DataType type) {
    if (type instanceof ListOf list) {
      return value.valueStream().anyMatch(row -> hasUnlistedMember(row, list.element()));
    }
    return type instanceof Struct struct
        && !struct.members().stream().map(Member::name).toList().containsAll(value.propertyNames());
  }

  private String name(Field column) {
    return request.object().name() + "." + column.name();
  }
}
