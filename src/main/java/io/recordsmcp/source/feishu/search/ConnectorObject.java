package io.recordsmcp.source.feishu.search;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The items of a connector or a schema, as a table.
 *
 * @param properties by the name of their column
 */
record ConnectorObject(
    String schemaId, Map<String, Property> properties, JsonNode display, List<Connector> connectors)
    implements Handle {
  private static final Field ID = Field.of(ObjectSchema.ID, Scalar.VARCHAR, Trait.FILTER);
  private static final List<Field> OF_EVERY_ITEM =
      List.of(
          Field.of("_title", Scalar.VARCHAR),
          Field.of("_url", Scalar.VARCHAR),
          Field.of("_created_at", Scalar.TIMESTAMPTZ),
          Field.of("_updated_at", Scalar.TIMESTAMPTZ),
          Field.of("_content", Scalar.VARCHAR),
          Field.of("_content_format", Scalar.VARCHAR, Trait.HIDDEN),
          Field.of("_acl", Scalar.JSON, Trait.HIDDEN),
          Field.of("_structured_data", Scalar.JSON, Trait.HIDDEN));

  static ConnectorObject of(String schemaId, JsonNode schema, List<Connector> connectors) {
    UniqueNames names = new UniqueNames();
    Stream.concat(Stream.of(ID), OF_EVERY_ITEM.stream()).map(Field::name).forEach(names::claim);
    Map<String, Property> properties = new LinkedHashMap<>();
    schema
        .path("properties")
        .valueStream()
        .map(Property::new)
        .filter(property -> !property.name().isEmpty())
        .forEach(property -> properties.put(names.claim(property.name()), property));
    return new ConnectorObject(schemaId, properties, schema.path("display"), connectors);
  }

  ObjectSchema schema(ObjectSummary object) {
    List<Field> fields = new ArrayList<>(List.of(ID));
    properties.forEach((column, property) -> fields.add(property.field(column)));
    fields.addAll(OF_EVERY_ITEM);
    String example =
        "SELECT * FROM {table} " + (connectors.size() == 1 ? "WHERE _id = 'ITEM_ID'" : "LIMIT 0");
    return new ObjectSchema(
        object.name(), object.label(), fields, "_title", notes(), List.of(example), this);
  }

  /** Why there is no one connector to read items from; empty if there is one. */
  Optional<String> obstacle() {
    if (connectors.isEmpty()) {
      return Optional.of(
          "No connector uses the schema %s, so it has no items.".formatted(schemaId));
    }
    List<String> ids = connectors.stream().map(connector -> SqlText.name(connector.id())).toList();
    return Optional.of(
            "Several connectors use the schema %s. To read items, name one as the object: %s."
                .formatted(schemaId, Texts.list(ids, 10)))
        .filter(sentence -> ids.size() > 1);
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    connectors.forEach(connector -> notes.add(connector.describe()));
    obstacle().ifPresent(notes::add);
    notes.add(
        schemaId.isEmpty()
            ? "It has no schema."
            : "Schema %s. The flags in note govern Feishu's own search box; sort priority 0 is the highest."
                .formatted(schemaId));
    properties.values().forEach(property -> property.tagNote().ifPresent(notes::add));
    if (display.isObject()) {
      notes.add("Display card %s: %s.".formatted(Json.text(display.path("card_key")), mapping()));
    }
    return notes;
  }

  private String mapping() {
    String mapping =
        display
            .path("fields_mapping")
            .valueStream()
            .map(
                pair ->
                    Json.text(pair.path("display_field"))
                        + " shows "
                        + Json.text(pair.path("data_field")))
            .collect(joining(", "));
    return mapping.isEmpty() ? "each of its fields shows the property of the same name" : mapping;
  }
}
