package io.recordsmcp.source.adobe.schema;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.source.DataType.Scalar;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Handle;
import io.recordsmcp.source.JsonValues;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.ObjectSummary.Searched;
import io.recordsmcp.source.adobe.api.Resource;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A resource type as a table.
 *
 * @param history whether it holds snapshots and deleted items as well
 */
public record ReactorObject(ResourceType type, boolean history) implements Handle {
  private static final Map<ResourceType, Map<String, Column>> COLUMNS =
      Arrays.stream(ResourceType.values()).collect(toMap(type -> type, ReactorObject::byName));

  public static List<ObjectSummary> summaries() {
    return Stream.concat(
            Arrays.stream(ResourceType.values()).map(type -> new ReactorObject(type, false)),
            Arrays.stream(ResourceType.values())
                .filter(ResourceType::hasRevisions)
                .map(type -> new ReactorObject(type, true)))
        .map(
            object ->
                new ObjectSummary(
                    object.name(),
                    "",
                    List.of(),
                    object.history() ? Searched.WHEN_NAMED : Searched.ALWAYS,
                    object))
        .toList();
  }

  public ObjectSchema schema() {
    List<Field> fields = columns().values().stream().map(Column::field).toList();
    return new ObjectSchema(
        name(), "", fields, type.titleField(), notes(), Examples.of(this), this);
  }

  public Column column(String name) {
    return Objects.requireNonNull(columns().get(name));
  }

  /** Whether some resources of its type are none of its records. */
  public boolean onlyLiveHeads() {
    return type.hasRevisions() && !history;
  }

  public boolean holds(Resource resource) {
    return !onlyLiveHeads() || resource.isLiveHead();
  }

  /** The value of any column but those of a component's rules, which may take requests. */
  public @Nullable Object value(Resource resource, String name) {
    Column column = column(name);
    return switch (column.kind()) {
      case ID -> resource.id();
      case PROPERTY, RELATIONSHIP -> resource.relatedId(column.relationship()).orElse(null);
      case OTHER_ATTRIBUTES -> otherAttributes(resource);
      case META -> JsonValues.read(resource.json().path("meta"), Scalar.JSON);
      case REFERENCES -> References.in(resource.attribute("settings"));
      default -> JsonValues.read(resource.attribute(name), column.field().type());
    };
  }

  private @Nullable JsonNode otherAttributes(Resource resource) {
    ObjectNode others = Json.object();
    resource.json().path("attributes").properties().stream()
        .filter(attribute -> !columns().containsKey(attribute.getKey()))
        .forEach(attribute -> others.set(attribute.getKey(), attribute.getValue()));
    return others.isEmpty() ? null : others;
  }

  private String name() {
    return type.apiName() + (history ? "_history" : "");
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (type == ResourceType.RULE_COMPONENTS) {
      notes.add(
          "rule_ids and rule_id take extra requests: narrow by property_id, or by settings LIKE.");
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
    Columns.of(type).forEach(column -> columns.put(column.name(), column));
    return columns;
  }
}
