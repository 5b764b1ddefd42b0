package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.Handle;
import io.recordsmcp.text.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What one run of getRecords selects, apart from time.
 *
 * @param searchKey empty for none
 */
record RecordQuery(RecordType type, Map<FilterKey, Object> filters, String searchKey)
    implements Handle {
  static final RecordQuery EVERYTHING = of(RecordType.ANY);

  /** Which records, by what they did. */
  enum RecordType {
    ANY,
    /**
     * By hand or through a form. Caoliao's record_type 3 may hold only the former, so it is not
     * sent.
     */
    STATE_CHANGE,
    CODE_EDIT
  }

  /** Caoliao numbers edits one way in a request, and another way in a record's form. */
  private static final int EDITS_IN_A_REQUEST = 7;

  private static final int EDIT_FORM = 13;
  private static final int STATE_FORM = 7;

  RecordQuery {
    filters = Map.copyOf(filters);
  }

  static RecordQuery of(RecordType type) {
    return new RecordQuery(type, Map.of(), "");
  }

  RecordQuery with(FilterKey filter, Object value) {
    Map<FilterKey, Object> more = new HashMap<>(filters);
    more.put(filter, value);
    return new RecordQuery(type, more, searchKey);
  }

  RecordQuery searching(String word) {
    return new RecordQuery(type, filters, word);
  }

  ObjectNode parameters() {
    ObjectNode parameters = Json.object();
    filters.forEach(
        (filter, value) -> put(parameters.withObjectProperty("filters"), filter, value));
    if (type == RecordType.CODE_EDIT) {
      parameters.put("record_type", EDITS_IN_A_REQUEST);
    }
    return searchKey.isEmpty() ? parameters : parameters.put("search_key", searchKey);
  }

  /** Whether nothing that the record shows speaks against the filters. */
  boolean admits(JsonNode record) {
    return filters.entrySet().stream()
        .allMatch(
            filter -> {
              JsonNode shown = filter.getKey().valueIn(record);
              return isOmitted(filter.getKey(), record)
                  || (shown.isArray() ? shown.valueStream() : Stream.of(shown))
                      .anyMatch(value -> Json.text(value).equals(filter.getValue().toString()));
            });
  }

  /** Whether the record alone shows that it meets the filters. */
  boolean isProvedBy(JsonNode record) {
    return admits(record)
        && filters.keySet().stream().noneMatch(filter -> isOmitted(filter, record));
  }

  /** Whether the record shows that it is one of these. */
  boolean selects(JsonNode record) {
    long form = Json.wholeNumber(record.at("/record_template/type")).orElse(-1);
    return isProvedBy(record)
        && switch (type) {
          case ANY -> true;
          case STATE_CHANGE -> form == STATE_FORM || !record.path("state_changes").isEmpty();
          case CODE_EDIT ->
              form == EDIT_FORM
                  || record.findValues("field_type").stream()
                      .map(Json::text)
                      .anyMatch("sub_qrcode_edit_diff"::equals);
        };
  }

  /** Gives a record that Caoliao selected the values that it was selected by. */
  JsonNode filledIn(JsonNode record) {
    filters.forEach(
        (filter, value) -> {
          if (isOmitted(filter, record)) {
            put((ObjectNode) record, filter, value);
          }
        });
    return record;
  }

  private static boolean isOmitted(FilterKey filter, JsonNode record) {
    return filter.mayBeOmitted() && Json.isAbsent(filter.valueIn(record));
  }

  private static void put(ObjectNode parent, FilterKey filter, Object value) {
    ObjectNode group =
        parent.path(filter.group) instanceof ObjectNode present
            ? present
            : parent.putObject(filter.group);
    group.set(filter.key, Json.MAPPER.valueToTree(value));
  }
}
