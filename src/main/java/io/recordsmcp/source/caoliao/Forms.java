package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.DataType.Scalar;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Handle;
import io.recordsmcp.source.JsonValues;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.PageBuilder;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The list of forms: as objects, and as the rows of the object {@code forms}. */
final class Forms {
  static final String NAME = "forms";

  private static final List<RecordParts.Part> COLUMNS =
      List.of(
          RecordParts.at(ObjectSchema.ID, Scalar.BIGINT, "/id").noted("a record's _form_id"),
          RecordParts.text("name", "/name"),
          RecordParts.text("number", "/number"),
          RecordParts.at("type", Scalar.BIGINT, "/type"),
          RecordParts.text("type_text", "/type_text"),
          RecordParts.text("note", "/note"),
          RecordParts.at("project_id", Scalar.BIGINT, "/project/id"),
          RecordParts.text("project_name", "/project/name"),
          time("created_at"),
          time("updated_at"),
          time("active_at"));

  private final CaoliaoApi api;

  Forms(CaoliaoApi api) {
    this.api = api;
  }

  /** A title that is not the form's alone leaves the form its number. */
  List<ObjectSummary> objects(List<String> reserved, Call call) {
    List<JsonNode> forms = all(call);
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
              Selection.EVERYTHING.with(Filter.FORM, id(form))));
    }
    return objects;
  }

  static ObjectSchema schema(ObjectSummary object) {
    return new ObjectSchema(
        NAME,
        object.label(),
        COLUMNS.stream().map(RecordParts.Part::field).toList(),
        "name",
        List.of(),
        List.of("SELECT name, number, active_at FROM {table} ORDER BY active_at DESC"),
        Handle.NONE);
  }

  /** Forms are few, and only the whole list can be checked for gaps, so it is one page. */
  Scan scan(ScanRequest request) {
    return new Scan() {
      @Override
      public Pushdown pushdown() {
        return Pushdown.NOTHING;
      }

      @Override
      public Page read(String position, Call call) {
        List<JsonNode> forms = all(call);
        PageBuilder page = new PageBuilder(request);
        forms.forEach(form -> page.add(field -> JsonValues.read(value(form, field), field.type())));
        return page.build(OptionalLong.of(forms.size()), List.of());
      }
    };
  }

  private List<JsonNode> all(Call call) {
    Batch forms = Sweep.read(token -> api.forms(token, call), Forms::id, items -> false);
    if (forms.endsEarly()) {
      throw CaoliaoApi.unreliable("counts more forms than it lists");
    }
    return forms.items().stream().sorted(Comparator.comparingLong(Forms::id)).toList();
  }

  private static JsonNode value(JsonNode form, Field field) {
    return COLUMNS.stream()
        .filter(column -> column.field().equals(field))
        .findFirst()
        .orElseThrow()
        .value()
        .apply(form);
  }

  private static long id(JsonNode form) {
    return Json.wholeNumber(form.path("id"))
        .orElseThrow(() -> CaoliaoApi.unreliable("sent a form without a readable id"));
  }

  private static String title(JsonNode form) {
    return FormField.title(form.path("name"));
  }

  private static String number(JsonNode form) {
    String number = FormField.title(form.path("number"));
    return number.isEmpty() ? "form_" + id(form) : number;
  }

  private static RecordParts.Part time(String name) {
    return new RecordParts.Part(
        Field.of(name, Scalar.TIMESTAMPTZ), form -> RecordParts.instant(form.path(name)));
  }
}
