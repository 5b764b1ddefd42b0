package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns records into the rows of one page, and says where a reply leaves a column in doubt. */
final class CaoliaoRowReader {
  private static final Set<String> SOMETIMES_LEFT_OUT =
      Set.of(
          FilterKey.CODE_TEMPLATE.column,
          FilterKey.CODE_CATEGORY.column,
          SystemColumns.CODE_NUMBER);

  private final ScanRequest request;
  private final Map<String, FormField> formFields;
  private final Set<String> formsIds;
  private final HiddenFields hidden;
  private final Call call;
  private final PageBuilder page;
  private final Map<String, String> unitsMet = new HashMap<>();

  CaoliaoRowReader(
      ScanRequest request, Map<String, FormField> formFields, HiddenFields hidden, Call call) {
    this.request = request;
    this.formFields = formFields;
    this.formsIds = formFields.values().stream().map(FormField::id).collect(toSet());
    this.hidden = hidden;
    this.call = call;
    this.page = new PageBuilder(request);
  }

  PageBuilder read(List<JsonNode> records) {
    for (JsonNode record : records) {
      List<JsonNode> filled = SystemColumns.fields(record);
      page.add(column -> JsonValues.read(value(column, record, filled), column.type()));
    }
    return page;
  }

  private JsonNode value(Field column, JsonNode record, List<JsonNode> filled) {
    FormField own = formFields.get(column.name());
    if (own != null) {
      return formValue(own, FormField.find(own.id(), own.title(), formsIds, filled));
    }
    SystemColumns.Column part = SystemColumns.BY_NAME.get(column.name());
    if (part != null) {
      return partValue(part, record);
    }
    return column.name().equals(SystemColumns.EDITS) ? edits(record) : allFields(record);
  }

  private JsonNode formValue(FormField own, JsonNode field) {
    JsonNode value = FieldValues.of(field);
    JsonNode given = field.path("field_value");
    if (!value.isMissingNode()) {
      checkUnit(name(own.column()), own.unit(), given);
      FieldValues.cells(given)
          .forEach(
              (member, cell) -> {
                if (!Json.isBlank(FieldValues.cellValue(cell))) {
                  checkUnit(
                      name(own.column()) + "." + member,
                      own.memberUnits().getOrDefault(member, ""),
                      cell);
                }
              });
      if (!FormField.idOf(field).equals(own.id())
          && formFields.values().stream().filter(other -> other.title().equals(own.title())).count()
              > 1) {
        page.caveat(
            "Older records hold a deleted field with the title of %s, which several fields have, so its values may belong to another."
                .formatted(name(own.column())));
      }
      if (!own.column().has(Trait.MASKED)
          && FormField.hasFlag(field, "is_masked")
          && value.toString().contains("*")) {
        page.caveat(
            "Caoliao masks some values of %s, so comparing or counting them can be wrong."
                .formatted(name(own.column())));
      }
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

  /**
   * The schema names the unit of the latest records. Where those had none, the first one met
   * stands.
   */
  private void checkUnit(String column, String usual, JsonNode value) {
    String unit = FieldValues.unit(value);
    String expected =
        unit.isEmpty() || !usual.isEmpty()
            ? usual
            : unitsMet.computeIfAbsent(column, first -> unit);
    if (!unit.isEmpty() && !unit.equals(expected)) {
      page.caveat("Some values of %s are in %s, not %s.".formatted(column, unit, expected));
    }
  }

  private JsonNode partValue(SystemColumns.Column part, JsonNode record) {
    JsonNode value = part.value().apply(record);
    String column = part.field().name();
    if (!Json.isBlank(record.path("qrcode"))) {
      if (SOMETIMES_LEFT_OUT.contains(column) && value.isMissingNode()) {
        page.caveat(
            "Caoliao's replies leave out %s, so NULL there may stand for any value.%s"
                .formatted(
                    name(part.field()),
                    part.field().has(Trait.FILTER) ? " Ask for each value with = or IN." : ""));
      }
      boolean joinsByUrl =
          column.equals(SystemColumns.CODING) || column.equals(SystemColumns.CODE_URL);
      if (joinsByUrl && value.isMissingNode()) {
        throw new RecordsException(
            SOURCE_REFUSED,
            "Caoliao's replies leave out the code's URL, so %s is unknown, and a join on it would miss every code. get-schema for qrcodes shows a join that works."
                .formatted(name(part.field())));
      }
    }
    return value.isString() && Json.isBlank(value) ? MissingNode.getInstance() : value;
  }

  private JsonNode allFields(JsonNode record) {
    List<JsonNode> fields = SystemColumns.fields(record);
    List<String> names = FormField.names(fields);
    ObjectNode all = Json.object();
    for (int index = 0; index < fields.size(); index++) {
      JsonNode value = FieldValues.of(fields.get(index));
      if (!Json.isBlank(value) && !hidden.isHidden(fields.get(index), record, call)) {
        all.set(names.get(index), value);
      }
    }
    return all;
  }

  private static JsonNode edits(JsonNode record) {
    return Json.array()
        .addAll(
            SystemColumns.fields(record).stream()
                .filter(field -> FieldKind.of(field) == FieldKind.EDITS)
                .flatMap(field -> FieldValues.of(field).valueStream())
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
