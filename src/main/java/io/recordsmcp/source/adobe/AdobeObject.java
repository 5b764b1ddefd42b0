package io.recordsmcp.source.adobe;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A resource type as a table.
 *
 * @param history whether it holds snapshots and deleted items as well
 */
record AdobeObject(ResourceType type, boolean history) implements Handle {
  private static final Map<ResourceType, Map<String, Column>> COLUMNS =
      Arrays.stream(ResourceType.values()).collect(toMap(type -> type, AdobeObject::byName));

  ObjectSchema schema() {
    List<Field> fields = columns().values().stream().map(Column::linkedField).toList();
    return new ObjectSchema(
        name(), "", fields, type.titleField(), notes(), Examples.of(this), this);
  }

  Column column(String name) {
    return Objects.requireNonNull(columns().get(name));
  }

  boolean hasColumn(String name) {
    return columns().containsKey(name);
  }

  /** Whether some resources of its type are none of its records. */
  boolean onlyLiveHeads() {
    return type.hasRevisions() && !history;
  }

  boolean holds(Resource resource) {
    return !onlyLiveHeads() || resource.isLiveHead();
  }

  String name() {
    return type.apiName() + (history ? "_history" : "");
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (type == ResourceType.RULE_COMPONENTS) {
      notes.add(
          "rule_ids and rule_id take extra requests: narrow by property_id, or by settings LIKE.");
    }
    if (type == ResourceType.RULES && !history) {
      notes.add(
          "The example finds every place that sets eVar5: extensions and XDM data elements can,"
              + " with no rule naming it.");
    }
    if (type == ResourceType.DATA_ELEMENTS && !history) {
      notes.add("The example lists unused ones. It cannot see a name that code builds as it runs.");
    }
    return notes;
  }

  private Map<String, Column> columns() {
    return Objects.requireNonNull(COLUMNS.get(type));
  }

  private static Map<String, Column> byName(ResourceType type) {
    Map<String, Column> columns = new LinkedHashMap<>();
    ColumnDefinitions.of(type).forEach(column -> columns.put(column.name(), column));
    return columns;
  }
}
