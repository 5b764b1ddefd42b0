package io.recordsmcp.doctor;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Checks what the configuration defines for a source: its views and its notes. It reads no record.
 */
public record DefinitionCheck(RecordsService service, Supplier<Call> calls) {
  public List<Finding> of(NamedSource source) {
    Stream<Finding> notes =
        source.notes().byName().entrySet().stream()
            .filter(note -> note.getKey().contains(".") && !isShown(note.getKey(), note.getValue()))
            .map(
                note ->
                    Finding.note(
                        "notes: %s names no object or field that can be described, so it is never shown"
                            .formatted(note.getKey())));
    return Stream.concat(views(source).map(this::check), notes).toList();
  }

  private Stream<ObjectRef> views(NamedSource source) {
    try {
      return source.source().isLocal()
          ? source.source().objects(calls.get()).stream()
              .map(object -> new ObjectRef(source, object))
              .filter(ObjectRef::isView)
          : Stream.empty();
    } catch (RecordsException reportedBySourceCheck) {
      return Stream.empty();
    }
  }

  private Finding check(ObjectRef view) {
    RecordsService.Result schema = describe(view.sqlName(), "");
    return schema.error().isPresent()
        ? Finding.fail(schema.text())
        : Finding.ok(
            view.summary().name()
                + ": a view of "
                + Texts.count(Json.tryParse(schema.text()).path("total").asLong(), "field"));
  }

  /** The key names an object, or after its last dot a field. */
  private boolean isShown(String key, String note) {
    int dot = key.lastIndexOf('.');
    String start =
        Json.MAPPER.stringNode(Texts.prefix(note, 30)).toString().replaceAll("^\"|\"$", "");
    return describe(key, "").text().contains(start)
        || (dot > key.indexOf('.')
            && describe(key.substring(0, dot), key.substring(dot + 1)).text().contains(start));
  }

  private RecordsService.Result describe(String object, String field) {
    return service.callTool(
        "get-schema",
        Json.object().put("object", object).put("name_contains", field).put("format", "json"),
        Caller.LOCAL,
        calls.get());
  }
}
