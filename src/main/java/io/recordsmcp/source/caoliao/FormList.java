package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The list of forms: as objects, and as the rows of the object {@code forms}. */
final class FormList {
  static final String NAME = "forms";

  private static final List<SystemColumns.Column> COLUMNS =
      List.of(
          SystemColumns.at(ObjectSchema.ID, Scalar.BIGINT, "/id").noted("a record's _form_id"),
          SystemColumns.text("name", "/name"),
          SystemColumns.text("number", "/number"),
          SystemColumns.at("type", Scalar.BIGINT, "/type"),
          SystemColumns.text("type_text", "/type_text"),
          SystemColumns.text("note", "/note"),
          SystemColumns.at("project_id", Scalar.BIGINT, "/project/id"),
          SystemColumns.text("project_name", "/project/name"),
          time("created_at"),
          time("updated_at"),
          time("active_at"));

  private final CaoliaoClient api;
  private volatile boolean partial;

  FormList(CaoliaoClient api) {
    this.api = api;
  }

  /** A title that is not the form's alone leaves the form its number. */
  List<ObjectSummary> objects(List<String> reserved, Call call) {
    List<JsonNode> forms = listedOrSeen(call);
    Map<String, Long> uses =
        Stream.concat(
                reserved.stream(),
                forms.stream().flatMap(form -> Stream.of(title(form), number(form))))
            .collect(groupingBy(Texts::fold, counting()));
    UniqueNames taken = new UniqueNames();
    reserved.forEach(taken::claim);
    List<ObjectSummary> objects = new ArrayList<>();
    for (JsonNode form : forms) {
      String title = title(form);
      String number = taken.claim(number(form));
      boolean titled = !title.isEmpty() && uses.getOrDefault(Texts.fold(title), 0L) == 1;
      objects.add(
          new ObjectSummary(
              titled ? taken.claim(title) : number,
              titled ? "" : title,
              titled ? List.of(number) : List.of(),
              ObjectSummary.Searched.WHEN_NAMED,
              RecordQuery.EVERYTHING.with(FilterKey.FORM, id(form))));
    }
    return objects;
  }

  static ObjectSchema schema(ObjectSummary object) {
    return new ObjectSchema(
        NAME,
        object.label(),
        COLUMNS.stream().map(SystemColumns.Column::field).toList(),
        "name",
        List.of(),
        List.of("SELECT name, number, active_at FROM {table} ORDER BY active_at DESC"),
        Handle.NONE);
  }

  /** Whether the objects are only those forms that the latest records name. */
  boolean isPartial() {
    return partial;
  }

  private List<JsonNode> listedOrSeen(Call call) {
    List<JsonNode> listed = List.of();
    try {
      listed = all(call);
    } catch (RecordsException e) {
      if (CaoliaoErrors.isWrongKey(e) || !(e.mayBeRefusal() || e.code() == SOURCE_REFUSED)) {
        throw e;
      }
    }
    List<JsonNode> forms = listed.isEmpty() ? inLatestRecords(call) : listed;
    partial = forms.size() > listed.size();
    return forms;
  }

  /** The forms that the latest records name, for a key that may not list them. */
  private List<JsonNode> inLatestRecords(Call call) {
    return api.sample(RecordQuery.EVERYTHING, call).stream()
        .filter(record -> !RecordQuery.of(RecordQuery.RecordType.CODE_EDIT).selects(record))
        .map(record -> record.path("record_template"))
        .filter(form -> Json.wholeNumber(form.path("id")).isPresent())
        .collect(toMap(FormList::id, form -> form, (latest, older) -> latest, TreeMap::new))
        .values()
        .stream()
        .toList();
  }

  List<JsonNode> all(Call call) {
    ListPage forms =
        new TokenList("Caoliao", FormList::id)
            .read(token -> api.forms(token, call), items -> false);
    // A list that ends within a page is whole, whatever its total says.
    if (forms.endsEarly() && forms.items().size() % CaoliaoClient.FORMS_PAGE == 0) {
      throw CaoliaoClient.unreliable("counts more forms than it lists");
    }
    return forms.items().stream().sorted(Comparator.comparingLong(FormList::id)).toList();
  }

  static JsonNode value(JsonNode form, Field field) {
    return COLUMNS.stream()
        .filter(column -> column.field().equals(field))
        .findFirst()
        .orElseThrow()
        .value()
        .apply(form);
  }

  private static long id(JsonNode form) {
    return Json.wholeNumber(form.path("id"))
        .orElseThrow(() -> CaoliaoClient.unreliable("sent a form without a readable id"));
  }

  private static String title(JsonNode form) {
    return FormField.title(form.path("name"));
  }

  private static String number(JsonNode form) {
    String number = FormField.title(form.path("number"));
    return number.isEmpty() ? "form_" + id(form) : number;
  }

  private static SystemColumns.Column time(String name) {
    return new SystemColumns.Column(
        Field.of(name, Scalar.TIMESTAMPTZ), form -> SystemColumns.instant(form.path(name)));
  }
}
