package io.recordsmcp.engine.stored;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Rows on their way to Parquet, as CSV that only DuckDB will read. Each line begins with its
 * number. Values inside a list or a struct are JSON strings, so that none passes through a double.
 *
 * @param longestLine in characters
 * @param longDecimals whether any needs more than 18 digits. DuckDB parses such a type ten times
 *     slower
 */
public record StagedRows(long rows, long bytes, int longestLine, boolean longDecimals) {
  public static final StagedRows NONE = new StagedRows(0, 0, 0, false);

  /** The column that holds a line's number, counted from 1. */
  public static final String NUMBER = LocalTable.NUMBER;

  private static final int SHORT_DECIMAL = 18;

  /** Writes rows behind these, and gives them all. */
  public StagedRows append(List<Row> more, List<Field> fields, OutputStream out)
      throws IOException {
    StringBuilder text = new StringBuilder(64 * more.size());
    DataType[] types = fields.stream().map(Field::type).toArray(DataType[]::new);
    long line = rows;
    int longest = longestLine;
    boolean anyLong = longDecimals;
    for (Row row : more) {
      int start = text.length();
      text.append(++line);
      for (int column = 0; column < types.length; column++) {
        Object value = row.get(column);
        write(text.append(','), types[column], value);
        anyLong |=
            value instanceof BigDecimal number
                && types[column] instanceof DataType.Decimal decimal
                && number.precision() - number.scale() + decimal.scale() > SHORT_DECIMAL;
      }
      longest = Math.max(longest, text.append('\n').length() - start);
    }
    byte[] encoded = text.toString().getBytes(UTF_8);
    out.write(encoded);
    return new StagedRows(line, bytes + encoded.length, longest, anyLong);
  }

  /** For another file, whose numbers follow these. */
  StagedRows continued() {
    return new StagedRows(rows, 0, 0, false);
  }

  /** A statement that reads the file as these fields, then {@link #NUMBER}. */
  public String select(Path file, List<Field> fields) {
    StringJoiner columns = new StringJoiner(", ", "{n: 'BIGINT', ", "}");
    StringJoiner values = new StringJoiner(", ");
    for (int index = 0; index < fields.size(); index++) {
      DataType type = fields.get(index).type();
      columns.add("c%d: '%s'".formatted(index, writtenType(type)));
      values.add(typed("c" + index, type) + " AS " + SqlText.quoted(fields.get(index).name()));
    }
    long lineBytes = 3L * longestLine + 1_024;
    return """
    SELECT %s, n AS %s FROM read_csv(%s, columns = %s, auto_detect = false, header = false, \
    delim = ',', quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, \
    hive_partitioning = false, parallel = false, max_line_size = %d, buffer_size = %d)\
    """
        .formatted(
            values,
            NUMBER,
            SqlText.pathPattern(file.toString()),
            columns,
            lineBytes,
            Math.max(2 * lineBytes, Math.min(bytes + 1, 4 << 20)));
  }

  /** How many such rows DuckDB may hold at once while it writes them. */
  public long rowsAGroup() {
    return LocalTable.rowsAGroup(rows, bytes);
  }

  private static void write(StringBuilder text, DataType type, @Nullable Object value) {
    if (value == null) {
      return;
    }
    if (value instanceof Long number) {
      text.append(number.longValue());
    } else if (value instanceof Instant instant) {
      text.append(instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1_000);
    } else if (type == Scalar.VARCHAR || type == Scalar.JSON) {
      quote(text, value.toString());
    } else if (isNested(type)) {
      quote(text, nested(type, value).toString());
    } else {
      text.append(spell(value));
    }
  }

  private static void quote(StringBuilder text, String value) {
    text.append('"')
        .append(value.indexOf('"') < 0 ? value : value.replace("\"", "\"\""))
        .append('"');
  }

  private static String spell(Object value) {
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    String text = value.toString();
    // Java writes a sign before a year of five digits.
    return value instanceof Temporal && text.charAt(0) == '+' ? text.substring(1) : text;
  }

  private static JsonNode nested(DataType type, @Nullable Object value) {
    if (value == null) {
      return NullNode.getInstance();
    }
    if (type instanceof ListOf list) {
      ArrayNode elements = Json.array();
      ((List<?>) value).forEach(element -> elements.add(nested(list.element(), element)));
      return elements;
    }
    if (type instanceof Struct struct) {
      ObjectNode members = Json.object();
      struct
          .members()
          .forEach(
              member ->
                  members.set(
                      member.name(),
                      nested(member.type(), ((Map<?, ?>) value).get(member.name()))));
      return members;
    }
    return Json.MAPPER.stringNode(spell(value));
  }

  private String writtenType(DataType type) {
    if (type == Scalar.TIMESTAMPTZ) {
      return "BIGINT";
    }
    if (type instanceof DataType.Decimal decimal
        && !longDecimals
        && decimal.scale() <= SHORT_DECIMAL) {
      return "DECIMAL(%d,%d)".formatted(SHORT_DECIMAL, decimal.scale());
    }
    return isNested(type) || type == Scalar.JSON ? "VARCHAR" : type.sql();
  }

  private static String typed(String column, DataType type) {
    if (type == Scalar.TIMESTAMPTZ) {
      return "make_timestamptz(" + column + ")";
    }
    return isNested(type)
        ? "%s::JSON::%s::%s".formatted(column, ofTexts(type).sql(), type.sql())
        : column + "::" + type.sql();
  }

  private static DataType ofTexts(DataType type) {
    if (type instanceof Struct struct) {
      return new Struct(
          struct.members().stream()
              .map(member -> new Member(member.name(), ofTexts(member.type())))
              .toList());
    }
    return type instanceof ListOf list ? new ListOf(ofTexts(list.element())) : Scalar.VARCHAR;
  }

  private static boolean isNested(DataType type) {
    return type instanceof ListOf || type instanceof Struct;
  }
}
