package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Json;
import java.sql.Array;
import java.sql.Blob;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.duckdb.DuckDBStruct;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Turns what the JDBC driver gives into plain values, and counts their text. */
final class ResultValues {
  private long charsRead;

  private ResultValues() {}

  /** Stops, after two rows at least, once it has read this much text. */
  static ResultTable read(ResultSet results, long mostChars) throws SQLException {
    List<ResultTable.Column> columns = columns(results.getMetaData());
    ResultValues reader = new ResultValues();
    List<Row> rows = new ArrayList<>();
    while ((rows.size() < 2 || reader.charsRead < mostChars) && results.next()) {
      rows.add(reader.row(results, columns));
    }
    return new ResultTable(columns, rows, reader.charsRead < mostChars);
  }

  static List<ResultTable.Column> columns(ResultSetMetaData metadata) throws SQLException {
    List<ResultTable.Column> columns = new ArrayList<>();
    for (int index = 1; index <= metadata.getColumnCount(); index++) {
      String type =
          metadata.getColumnTypeName(index).replace("TIMESTAMP WITH TIME ZONE", "TIMESTAMPTZ");
      columns.add(new ResultTable.Column(metadata.getColumnLabel(index), type));
    }
    return columns;
  }

  private Row row(ResultSet results, List<ResultTable.Column> columns) throws SQLException {
    List<@Nullable Object> values = new ArrayList<>(columns.size());
    for (int index = 1; index <= columns.size(); index++) {
      values.add(value(results, index, columns.get(index - 1).type()));
    }
    return new Row(values);
  }

  /**
   * The driver passes times through the JVM's zone, and is an hour out where that changes its
   * clocks.
   */
  private @Nullable Object value(ResultSet results, int index, String type) throws SQLException {
    if (!type.equals("TIMESTAMP") && !type.equals("TIMESTAMPTZ")) {
      return plain(results.getObject(index));
    }
    long micros = results.getLong(index);
    if (results.wasNull()) {
      return null;
    }
    Instant instant =
        Instant.ofEpochSecond(
            Math.floorDiv(micros, 1_000_000L), Math.floorMod(micros, 1_000_000L) * 1_000);
    return type.equals("TIMESTAMP") ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : instant;
  }

  private @Nullable Object plain(@Nullable Object value) throws SQLException {
    charsRead += value instanceof String text ? text.length() : 8;
    if (value == null
        || value instanceof String
        || value instanceof Boolean
        || value instanceof LocalDate) {
      return value;
    }
    if (value instanceof Number number) {
      return number(number);
    }
    if (value instanceof OffsetDateTime time) {
      return time.toInstant();
    }
    if (value instanceof Timestamp time) {
      return time.toLocalDateTime();
    }
    if (value instanceof Array array) {
      return list((Object[]) array.getArray());
    }
    if (value instanceof DuckDBStruct struct) {
      return struct.getMap().containsKey("") ? list(struct.getAttributes()) : map(struct.getMap());
    }
    if (value instanceof Map<?, ?> map) {
      return map(map);
    }
    if (value instanceof Blob blob) {
      return plain(HexFormat.of().formatHex(blob.getBytes(1, (int) blob.length())));
    }
    String text = value.toString();
    charsRead += text.length();
    JsonNode json =
        value instanceof org.duckdb.JsonNode ? Json.tryParse(text) : MissingNode.getInstance();
    return json.isMissingNode() ? text : json;
  }

  private static Number number(Number number) {
    if (number instanceof Float) {
      return Double.valueOf(number.toString());
    }
    if (number instanceof Integer || number instanceof Short || number instanceof Byte) {
      return number.longValue();
    }
    return number;
  }

  private List<@Nullable Object> list(Object[] elements) throws SQLException {
    List<@Nullable Object> list = new ArrayList<>(elements.length);
    for (Object element : elements) {
      list.add(plain(element));
    }
    return list;
  }

  private Map<String, @Nullable Object> map(Map<?, ?> entries) throws SQLException {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : entries.entrySet()) {
      map.put(String.valueOf(plain(entry.getKey())), plain(entry.getValue()));
    }
    return map;
  }
}
