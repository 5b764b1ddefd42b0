package io.recordsmcp.source.caoliao.client;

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
public record RecordQuery(RecordType type, Map<FilterKey, Object> filters, String searchKey)
    implements Handle {
  public static final RecordQuery EVERYTHING = of(RecordType.ANY);

  /** Caoliao numbers these one way in a request, and another way in a record's form. */
  public enum RecordType {
    ANY(0, -1),
    STATE_CHANGE(3, 7),
    CODE_EDIT(7, 13);

    private final int parameter;
    private final int formType;

    RecordType(int parameter, int formType) {
      this.parameter = parameter;
      this.formType = formType;
    }
  }

  public RecordQuery {
    filters = Map.copyOf(filters);
  }

  public static RecordQuery of(RecordType type) {
    return new RecordQuery(type, Map.of(), "");
  }

  public RecordQuery with(FilterKey filter, Object value) {
    Map<FilterKey, Object> more = new HashMap<>(filters);
    more.put(filter, value);
    return new RecordQuery(type, more, searchKey);
  }

  public RecordQuery searching(String word) {
    return new RecordQuery(type, filters, word);
  }

  public ObjectNode parameters() {
    ObjectNode parameters = Json.object();
    filters.forEach(
        (filter, value) -> put(parameters.withObjectProperty("filters"), filter, value));
    if (type != RecordType.ANY) {
      parameters.put("record_type", type.parameter);
    }
    return searchKey.isEmpty() ? parameters : parameters.put("search_key", searchKey);
  }

  /** Whether nothing that the record shows speaks against the filters. */
  public boolean admits(JsonNode record) {
    return filters.entrySet().stream()
        .allMatch(
            filter -> {
              JsonNode shown = filter.getKey().valueIn(record);
              return isOmitted(filter.getKey(), record)
                  || (shown.isArray() ? shown.valueStream() : Stream.of(shown))
                      .anyMatch(value -> Json.text(value).equals(filter.getValue().toString()));
            });
  }

  /** Whether the record alone shows that it is selected. */
  public boolean isProvedBy(JsonNode record) {
    boolean ofType =
        type == RecordType.ANY
            || Json.wholeNumber(record.at("/record_template/type")).orElse(-1) == type.formType;
    return ofType
        && admits(record)
        && filters.keySet().stream().noneMatch(filter -> isOmitted(filter, record));
  }

  /** Gives a record that Caoliao selected the values that it was selected by. */
  public JsonNode filledIn(JsonNode record) {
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
