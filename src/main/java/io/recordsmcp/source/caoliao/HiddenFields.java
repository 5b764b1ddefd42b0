package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.text.Json;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.databind.JsonNode;

/**
 * Tells which fields of a record are hidden. A reply may leave out a field's options; then its form
 * is asked, once for as long as the schema that holds this is kept.
 */
final class HiddenFields {
  private final CaoliaoClient api;
  private final Map<Long, Set<String>> byForm = new ConcurrentHashMap<>();
  private final SingleFlight<Long, Set<String>> loads = new SingleFlight<>();

  HiddenFields(CaoliaoClient api) {
    this.api = api;
  }

  boolean isHidden(JsonNode field, JsonNode record, Call call) {
    OptionalLong form = Json.wholeNumber(FilterKey.FORM.valueIn(record));
    if (field.path("options").has("is_hidden") || form.isEmpty()) {
      return FormField.hasFlag(field, "is_hidden");
    }
    long id = form.getAsLong();
    if (!byForm.containsKey(id)) {
      byForm.put(id, loads.load(id, call, () -> load(id, call)));
    }
    return byForm.getOrDefault(id, Set.of()).contains(FormField.idOf(field));
  }

  private Set<String> load(long form, Call call) {
    try {
      return api.formFields(form, call).stream()
          .filter(field -> FormField.hasFlag(field, "is_hidden"))
          .map(FormField::idOf)
          .collect(toSet());
    } catch (RecordsException e) {
      // Deleted forms and Caoliao's own have records, and may have no template to show.
      if (e.code() != NOT_FOUND && e.code() != SOURCE_REFUSED && e.code() != INVALID_REQUEST) {
        throw e;
      }
      return Set.of();
    }
  }
}
