package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.databind.JsonNode;

/** JSON and JSON Lines. */
public final class JsonText {
  private JsonText() {}

  /** JSON pointers to the lists of records, where the file wraps them in one object. */
  static List<String> lists(Content content, ReadSettings settings, Call call) throws IOException {
    Encoding encoding = Encoding.detect(content, settings.encoding(), call);
    try (JsonRecords records = new JsonRecords(encoding.open(content), "")) {
      return records.lists();
    } catch (JacksonException e) {
      throw explained(e);
    }
  }

  /**
   * Reads the whole file.
   *
   * @param list one of {@link #lists}, or empty
   */
  public static ParsedTable analyze(Content content, String list, ReadSettings settings, Call call)
      throws IOException {
    Encoding encoding = Encoding.detect(content, settings.encoding(), call);
    Map<String, JsonShape> shapes = new LinkedHashMap<>();
    long rowCount = 0;
    try (JsonRecords records = new JsonRecords(encoding.open(content), list)) {
      for (JsonNode record = records.next(); record != null; record = records.next()) {
        if (rowCount++ % 1_024 == 0) {
          call.checkActive();
          call.progress().report(rowCount, OptionalLong.empty());
        }
        for (Map.Entry<String, JsonNode> member : record.properties()) {
          shapes
              .computeIfAbsent(member.getKey(), key -> new JsonShape(key, 0))
              .see(member.getValue(), rowCount);
          FileLimit.COLUMNS.check(shapes.size());
        }
      }
      if (records.isBlank()) {
        throw new UnreadableFileException("it is empty.");
      }
    } catch (JacksonException e) {
      throw explained(e);
    }
    Conventions conventions =
        settings
            .conventions()
            .provenBy(shapes.values().stream().flatMap(JsonShape::surveys).toList());
    List<String> keys = List.copyOf(shapes.keySet());
    List<String> names = ColumnNames.of(keys);
    List<JsonShape.Reader> readers = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (JsonShape shape : shapes.values()) {
      String name = names.get(columns.size());
      JsonShape.Reader reader = reader(shape, name, conventions);
      readers.add(reader);
      columns.add(
          new Column(
              name, reader.type(), shape.options(reader.type()), reader.note(), reader.doubt()));
    }
    return new ParsedTable(
        columns,
        rowCount,
        list.isEmpty()
            ? List.of()
            : List.of("The records are the list at " + Texts.oneLine(list, 100) + "."),
        encoding.doubt().isEmpty() ? List.of() : List.of(encoding.doubt()),
        () -> new JsonRows(new JsonRecords(encoding.open(content), list), keys, readers));
  }

  private static JsonShape.Reader reader(JsonShape shape, String name, Conventions conventions) {
    JsonShape.Reader reader = shape.reader(conventions, SqlText.name(name));
    boolean nestedId =
        name.equalsIgnoreCase(ObjectSchema.ID)
            && reader.type() != Scalar.BIGINT
            && reader.type() != Scalar.VARCHAR;
    // MongoDB exports an id as {"$oid": "…"}.
    return nestedId
        ? new JsonShape.Reader(
            Scalar.VARCHAR,
            node -> JsonValues.read(node.has("$oid") ? node.path("$oid") : node, Scalar.VARCHAR),
            "",
            "")
        : reader;
  }

  private static IOException explained(JacksonException e) {
    if (e.getCause() instanceof IOException cause) {
      return cause;
    }
    TokenStreamLocation place = e.getLocation();
    String where =
        place == null || place.getLineNr() < 1
            ? ""
            : " at line %d, column %d".formatted(place.getLineNr(), place.getColumnNr());
    // What follows the first words quotes the file, and doctor's report must hold no values.
    String problem = String.valueOf(e.getOriginalMessage()).replaceFirst("(?s) ?[:('\"].*", "");
    return new UnreadableFileException(
        "it is not valid JSON%s (%s).".formatted(where, Texts.oneLine(problem, 100)));
  }

  private static final class JsonRows implements ParsedTable.Rows {
    private final JsonRecords records;
    private final List<String> keys;
    private final List<JsonShape.Reader> readers;
    private @Nullable JsonNode record;

    JsonRows(JsonRecords records, List<String> keys, List<JsonShape.Reader> readers) {
      this.records = records;
      this.keys = keys;
      this.readers = readers;
    }

    @Override
    public boolean next() throws IOException {
      record = records.next();
      return record != null;
    }

    @Override
    public @Nullable Object value(int column) {
      return record == null ? null : readers.get(column).read(record.path(keys.get(column)));
    }

    @Override
    public void close() throws IOException {
      records.close();
    }
  }
}
