package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import java.util.List;
import java.util.stream.Stream;

/** Lists the objects that every account has, and one for each form. */
final class CaoliaoMetadata {
  private static final List<ObjectSummary> BUILT_IN =
      List.of(
          ObjectSummary.of("records", "the records of all forms", RecordQuery.EVERYTHING),
          whenNamed(
              "state_changes",
              "records that changed a code's state",
              RecordQuery.of(RecordQuery.RecordType.STATE_CHANGE)),
          whenNamed(
              "code_edits",
              "records of edits to a code's content",
              RecordQuery.of(RecordQuery.RecordType.CODE_EDIT)),
          whenNamed(FormList.NAME, "the list of forms", Handle.NONE),
          whenNamed(CodeList.NAME, "the list of QR codes", Handle.NONE));

  private final CaoliaoClient api;
  private final FormList forms;
  private final CodeIds codeIds;

  CaoliaoMetadata(CaoliaoClient api, CodeIds codeIds) {
    this.codeIds = codeIds;
    this.api = api;
    this.forms = new FormList(api);
  }

  List<ObjectSummary> objects(Call call) {
    List<String> reserved = BUILT_IN.stream().map(ObjectSummary::name).toList();
    return Stream.concat(BUILT_IN.stream(), forms.objects(reserved, call).stream()).toList();
  }

  ObjectSchema describe(ObjectSummary object, Call call) {
    if (object.handle() instanceof RecordQuery query) {
      return CaoliaoObject.describe(object, query, api, call);
    }
    return object.name().equals(FormList.NAME)
        ? FormList.schema(object)
        : CodeList.describe(object, api, codeIds, call);
  }

  List<String> notes() {
    return forms.isPartial()
        ? List.of(
            "Caoliao refuses the list of forms, so only the forms of the latest records are"
                + " objects. The object records holds those of all forms.")
        : List.of();
  }

  private static ObjectSummary whenNamed(String name, String label, Handle handle) {
    return new ObjectSummary(name, label, List.of(), ObjectSummary.Searched.WHEN_NAMED, handle);
  }
}
