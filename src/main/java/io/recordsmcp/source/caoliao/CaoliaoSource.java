package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Handle;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.Source;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class CaoliaoSource implements Source {
  private static final List<ObjectSummary> BUILT_IN =
      List.of(
          ObjectSummary.of("records", "the records of all forms", Selection.EVERYTHING),
          whenNamed(
              "state_changes",
              "records that changed a code's state",
              Selection.of(Selection.RecordType.STATE_CHANGE)),
          whenNamed(
              "code_edits",
              "records of edits to a code's content",
              Selection.of(Selection.RecordType.CODE_EDIT)),
          whenNamed(Forms.NAME, "the list of forms", Handle.NONE),
          whenNamed(Codes.NAME, "the list of QR codes", Handle.NONE));

  private final CaoliaoApi api;
  private final Timeline timeline;
  private final Forms forms;

  CaoliaoSource(CaoliaoApi api) {
    this.api = api;
    this.timeline = new Timeline(api);
    this.forms = new Forms(api);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    List<String> reserved = BUILT_IN.stream().map(ObjectSummary::name).toList();
    return Stream.concat(BUILT_IN.stream(), forms.objects(reserved, call).stream()).toList();
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    if (object.handle() instanceof Selection selection) {
      return RecordObject.describe(object, selection, api, call);
    }
    return object.name().equals(Forms.NAME)
        ? Forms.schema(object)
        : Codes.describe(object, api, call);
  }

  @Override
  public void checkTogether(List<ObjectSchema> objects, List<Field> fields) {
    for (ObjectSchema object : objects) {
      if (object.handle() instanceof Codes codes) {
        codes.checkJoin(fields);
      }
    }
  }

  @Override
  public Scan plan(ScanRequest request) {
    if (request.object().handle() instanceof RecordObject object) {
      Criteria criteria = Criteria.of(object.selection(), request.conditions());
      return LookupScan.keys(request.conditions())
          .<Scan>map(keys -> new LookupScan(api, timeline, request, criteria, keys))
          .orElseGet(() -> new ListScan(api, timeline, request, criteria));
    }
    return request.object().handle() instanceof Codes
        ? new CodeScan(api, request)
        : forms.scan(request);
  }

  @Override
  public Optional<String> markdown(ObjectSchema object, Object id, Call call) {
    // Caoliao's own sample escapes its line breaks twice.
    return whole(object, id, "markdown", call)
        .filter(JsonNode::isString)
        .map(JsonNode::asString)
        .map(text -> text.contains("\n") ? text : text.replace("\\n", "\n"));
  }

  @Override
  public Optional<ObjectNode> jsonLd(ObjectSchema object, Object id, Call call) {
    return whole(object, id, "json-ld", call)
        .filter(JsonNode::isObject)
        .map(ObjectNode.class::cast);
  }

  private Optional<JsonNode> whole(ObjectSchema object, Object id, String format, Call call) {
    return object.handle() instanceof RecordObject
        ? api.record(id, format, call)
        : Optional.empty();
  }

  private static ObjectSummary whenNamed(String name, String label, Handle handle) {
    return new ObjectSummary(name, label, List.of(), ObjectSummary.Searched.WHEN_NAMED, handle);
  }
}
