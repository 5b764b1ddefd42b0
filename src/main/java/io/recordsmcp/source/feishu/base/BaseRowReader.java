package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.UnreadableValueException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the records of one scan as rows. */
final class BaseRowReader {
  private final BaseClient client;
  private final BaseMetadata metadata;
  private final ScanRequest request;
  private final BaseObject object;
  private final Map<String, LinkNames> namesByTable = new HashMap<>();

  BaseRowReader(BaseClient client, BaseMetadata metadata, ScanRequest request) {
    this.client = client;
    this.metadata = metadata;
    this.request = request;
    this.object = BaseObject.of(request.object());
  }

  synchronized PageBuilder read(List<JsonNode> records, Call call) {
    PageBuilder page = new PageBuilder(request);
    for (Field field : request.fields()) {
      Optional<Column> column = object.column(field.name());
      String name = request.object().name() + "." + field.name();
      if (column.filter(Column::isWithheld).isPresent()) {
        page.caveat(
            "Base's API never returns the values of %s, so they count as NULL.".formatted(name));
      }
      if (column
          .filter(link -> field.has(Trait.COSTLY_MEMBERS) && !fetchNames(link, records, call))
          .isPresent()) {
        page.caveat(
            "The table that %s links to cannot be read, so its names count as NULL."
                .formatted(name));
      }
    }
    records.forEach(record -> page.add(field -> value(record, field.name())));
    return page;
  }

  private @Nullable Object value(JsonNode record, String name) {
    if (name.equals(ObjectSchema.ID)) {
      return BaseClient.id(record);
    }
    if (name.equals(BaseObject.URL)) {
      return "%s?table=%s&record=%s"
          .formatted(object.base().url(), object.table().table(), BaseClient.id(record));
    }
    Column column = object.columns().get(name);
    if (column == null) {
      Column automatic = requireNonNull(BaseObject.AUTOMATIC.get(name));
      // Every record has its times, so a missing one is not an empty one.
      if (automatic.kind() == FieldKind.TIME && !record.has(automatic.field())) {
        throw new UnreadableValueException();
      }
      return CellReader.read(automatic, record.path(automatic.field()));
    }
    if (column.kind() != FieldKind.LINK) {
      return CellReader.read(column, record.path("fields").path(column.field()));
    }
    LinkNames names = namesByTable.get(column.linkedTable());
    List<Map<String, @Nullable Object>> links = new ArrayList<>();
    for (String id : ids(column, record)) {
      Map<String, @Nullable Object> link = new LinkedHashMap<>(Map.of(ObjectSchema.ID, id));
      link.put("_name", names == null ? null : names.of(id));
      links.add(link);
    }
    return links.isEmpty() ? null : links;
  }

  /** False if the app may not read the linked table, or it is gone. */
  private boolean fetchNames(Column link, List<JsonNode> records, Call call) {
    Set<String> ids = new LinkedHashSet<>();
    try {
      records.forEach(record -> ids.addAll(ids(link, record)));
      if (!ids.isEmpty()) {
        namesByTable
            .computeIfAbsent(link.linkedTable(), table -> names(table, call))
            .fetch(ids, call);
      }
      return true;
    } catch (UnreadableValueException e) {
      return false;
    } catch (RecordsException e) {
      if (e.code() != NOT_FOUND && e.code() != SOURCE_REFUSED && e.code() != INVALID_REQUEST) {
        throw e;
      }
      return false;
    }
  }

  private LinkNames names(String linkedTable, Call call) {
    TableId table = new TableId(object.base().token(), linkedTable);
    Column primary =
        metadata.columns(table, call).stream()
            .filter(Column::isPrimary)
            .findFirst()
            .orElseThrow(UnreadableValueException::new);
    return new LinkNames(client, table, primary);
  }

  private static List<String> ids(Column link, JsonNode record) {
    Object ids =
        CellReader.read(link.as(FieldKind.LINK_ID, true), record.path("fields").path(link.field()));
    return ids instanceof List<?> list ? list.stream().map(String::valueOf).toList() : List.of();
  }
}
