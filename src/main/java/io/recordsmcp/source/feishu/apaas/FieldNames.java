package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.ObjectSchema;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/**
 * The names of an object's fields: from a whole record, then from OQL's columns, then from the
 * configuration.
 *
 * @param records the whole records that were read
 * @param complete false if there may be other fields
 * @param fallbacks a sentence for each way that did not serve
 */
record FieldNames(
    Set<String> names, List<JsonNode> records, boolean complete, List<String> fallbacks) {
  private static final int MOST_WHOLE_RECORDS = 10;

  /** The ids are those of some of the object's records. */
  static FieldNames learn(
      ApaasClient api, String object, List<String> ids, List<String> configured, Call call) {
    Function<String, Optional<JsonNode>> whole =
        id ->
            RecordsException.unlessRefused(() -> api.wholeRecord(object, id, call))
                .filter(record -> record.size() > 1);
    List<JsonNode> records =
        new ArrayList<>(ids.stream().findFirst().flatMap(whole).stream().toList());
    List<String> fallbacks = new ArrayList<>();
    // Only a record that shows an empty field shows that empty fields are not left out.
    boolean complete = records.stream().anyMatch(FieldNames::showsAnEmptyField);
    List<String> columns =
        complete
            ? List.of()
            : RecordsException.unlessRefused(() -> api.columns(object, call))
                .filter(names -> names.size() > 1)
                .orElse(List.of());
    if (!complete && columns.isEmpty() && (!records.isEmpty() || configured.isEmpty())) {
      int step = Math.max(1, ids.size() / MOST_WHOLE_RECORDS);
      List<String> others =
          IntStream.iterate(step, index -> index < ids.size(), index -> index + step)
              .limit(MOST_WHOLE_RECORDS - 1)
              .mapToObj(ids::get)
              .toList();
      Workers.map(others, 3, call, whole).forEach(record -> record.ifPresent(records::add));
      complete =
          records.stream().anyMatch(FieldNames::showsAnEmptyField)
              || records.stream()
                      .map(record -> Set.copyOf(record.propertyNames()))
                      .distinct()
                      .count()
                  == 1;
    }
    Set<String> names = new LinkedHashSet<>(List.of(ObjectSchema.ID));
    names.addAll(columns);
    records.forEach(record -> names.addAll(record.propertyNames()));
    names.addAll(configured);
    names.removeAll(List.of("_isDeleted", "unauth_permission_info"));
    complete |= !columns.isEmpty() || !configured.isEmpty();
    if (!ids.isEmpty()
        && (records.isEmpty() || !records.get(0).propertyNames().containsAll(names))) {
      String way =
          !columns.isEmpty()
              ? "the names come from OQL's columns"
              : !configured.isEmpty()
                  ? "the names come from the key fields"
                  : "OQL gives no columns either: list them under the key fields";
      fallbacks.add(
          "a whole record %s, so %s."
              .formatted(
                  records.isEmpty() ? "is refused or holds no fields" : "leaves some fields out",
                  way));
    }
    return new FieldNames(names, records, complete, fallbacks);
  }

  private static boolean showsAnEmptyField(JsonNode record) {
    return record.valueStream().anyMatch(JsonNode::isNull);
  }
}
