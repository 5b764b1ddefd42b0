package io.recordsmcp.source.feishu.apaas;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/**
 * An object in the fake Feishu. Values are Long, Double, BigDecimal, Boolean, String, LocalDate and
 * Instant; an option is its API name, a lookup its target's id, and a JsonNode is sent as it is.
 */
public record FakeObject(
    String name,
    String label,
    List<FakeField> fields,
    ConcurrentSkipListMap<Long, Map<String, Object>> records,
    Map<Long, Map<String, Object>> deleted) {
  private static final FakeField DELETED = FakeField.of("_isDeleted", "boolean");

  /** The options are labels by API name. */
  public record FakeField(
      String name,
      String type,
      boolean multiple,
      boolean searchable,
      Map<String, String> options,
      String target) {
    public static FakeField of(String name, String type) {
      return new FakeField(
          name, type, false, type.equals("text") || type.equals("multilingual"), Map.of(), "");
    }

    public String label() {
      return name.startsWith("_") ? name.substring(1) : name + "字段";
    }
  }

  public static FakeObject of(String name, FakeField... fields) {
    return new FakeObject(
        name,
        name + "表",
        Stream.concat(Stream.of(FakeField.of("_id", "bigint")), Arrays.stream(fields)).toList(),
        new ConcurrentSkipListMap<>(),
        new ConcurrentSkipListMap<>());
  }

  /** The values are in the order of the fields after _id. */
  public FakeObject add(long id, Object... values) {
    Map<String, Object> record = new HashMap<>(Map.of("_id", id));
    for (int index = 0; index < values.length; index++) {
      record.put(fields.get(index + 1).name(), values[index]);
    }
    records.put(id, record);
    return this;
  }

  /** Adds a deleted copy of a record. The gateway gives it unless a filter says not to. */
  public void addDeleted(long id, long like) {
    Map<String, Object> record = new HashMap<>(records.get(like));
    record.putAll(Map.of("_id", id, DELETED.name(), true));
    deleted.put(id, record);
  }

  static Object valueOf(Map<String, Object> record, FakeField field) {
    Object value = record.get(field.name());
    return value == null && field.name().equals(DELETED.name()) ? false : value;
  }

  Collection<Map<String, Object>> stored() {
    if (deleted.isEmpty()) {
      return records.values();
    }
    Map<Long, Map<String, Object>> all = new TreeMap<>(records);
    all.putAll(deleted);
    return all.values();
  }

  FakeField field(String fieldName) {
    return Stream.concat(fields.stream(), Stream.of(DELETED))
        .filter(field -> field.name().equals(fieldName))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no field " + fieldName + " in " + name));
  }
}
