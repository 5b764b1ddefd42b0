package io.recordsmcp.source.feishu.search;

import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
import java.util.Map;
import java.util.Objects;
import tools.jackson.databind.JsonNode;

/** Reads an item as a row. */
final class ConnectorRowReader {
  /** A schema may declare these, but an item keeps them beside its structured data. */
  private static final Map<String, String> OUTSIDE_THE_DATA =
      Map.of(
          "_title",
          "/metadata/title",
          "_create_time",
          "/metadata/create_time",
          "_update_time",
          "/metadata/update_time",
          "_item_id",
          "/id");

  private final ConnectorObject object;

  ConnectorRowReader(ConnectorObject object) {
    this.object = object;
  }

  PageBuilder.Cells cells(JsonNode item) {
    JsonNode stored = item.path("structured_data");
    JsonNode data = stored.isString() ? Json.tryParse(stored.asString()) : stored;
    JsonNode metadata = item.path("metadata");
    return field ->
        switch (field.name()) {
          case ObjectSchema.ID -> Json.text(item.path("id"));
          case "_title" -> JsonValues.read(metadata.path("title"), field.type());
          case "_url" -> JsonValues.read(metadata.path("source_url"), field.type());
          case "_created_at" -> Property.instant(metadata.path("create_time"));
          case "_updated_at" -> Property.instant(metadata.path("update_time"));
          case "_content" ->
              JsonValues.read(item.path("content").path("content_data"), field.type());
          case "_content_format" ->
              JsonValues.read(item.path("content").path("format"), field.type());
          case "_acl" -> JsonValues.read(item.path("acl"), field.type());
          case "_structured_data" -> JsonValues.read(data.isObject() ? data : stored, field.type());
          default -> {
            Property property = Objects.requireNonNull(object.properties().get(field.name()));
            String pointer = OUTSIDE_THE_DATA.get(property.name());
            if (pointer != null && !data.hasNonNull(property.name())) {
              yield property.read(item.at(pointer));
            }
            if (!data.isObject() && !Json.text(stored).isBlank()) {
              throw new UnreadableValueException();
            }
            yield property.read(data.path(property.name()));
          }
        };
  }
}
