package io.recordsmcp.source.files.format;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Decimal;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * How one of DuckDB's types becomes one of ours. Values travel as text, also inside lists and
 * structs, because JSON numbers would round decimals and JDBC would apply the JVM's zone.
 *
 * @param asText DuckDB's type of the same shape, with VARCHAR at its leaves
 */
record ParquetType(
    DataType type, String asText, Function<JsonNode, @Nullable Object> value, String note) {
  static final ParquetType TEXT = leaf(Scalar.VARCHAR);

  private static final Pattern LIST = Pattern.compile("(?s)(.*)\\[\\d*]");
  private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\(\\d+, ?(\\d+)\\)");
  private static final Pattern MEMBER =
      Pattern.compile("(?s) ?(?:\"((?:[^\"]|\"\")*+)\"|(\\S+)) (.*)");

  /** Reads a type as DESCRIBE writes it. */
  static ParquetType parse(String sql, ZoneId zone) {
    Matcher list = LIST.matcher(sql);
    if (list.matches()) {
      ParquetType element = parse(list.group(1), zone);
      return new ParquetType(
          new ListOf(element.type),
          element.asText + "[]",
          node -> JsonValues.list(node, element::read),
          element.note);
    }
    if (sql.startsWith("STRUCT(")) {
      return struct(sql.substring("STRUCT(".length(), sql.length() - 1), zone);
    }
    Matcher decimal = DECIMAL.matcher(sql);
    if (decimal.matches()) {
      return leaf(new Decimal(Integer.parseInt(decimal.group(1))));
    }
    return switch (sql.replaceFirst("(?s)\\(.*", "")) {
      case "BOOLEAN" -> leaf(Scalar.BOOLEAN);
      case "TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER" ->
          leaf(Scalar.BIGINT);
      case "UBIGINT", "HUGEINT", "UHUGEINT" -> leaf(new Decimal(0));
      case "FLOAT", "DOUBLE" ->
          new ParquetType(Scalar.DOUBLE, "VARCHAR", ParquetType::floating, "");
      case "DATE" -> leaf(Scalar.DATE);
      case "TIMESTAMP WITH TIME ZONE" -> time(ZoneOffset.UTC, "");
      case "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS" ->
          time(zone, "Times are in " + zone.getId() + ".");
      case "MAP", "JSON", "VARIANT" -> new ParquetType(Scalar.JSON, "JSON", node -> node, "");
      default -> TEXT;
    };
  }

  boolean isNested() {
    return !asText.equals("VARCHAR");
  }

  /** SQL for a column's text, which is JSON if it {@link #isNested}. */
  String select(String column) {
    String cast = "CAST(%s AS %s)".formatted(column, asText);
    return isNested() ? "to_json(" + cast + ")::VARCHAR" : cast;
  }

  @Nullable Object read(JsonNode node) {
    return Json.isAbsent(node) ? null : value.apply(node);
  }

  private static ParquetType leaf(DataType type) {
    return new ParquetType(type, "VARCHAR", node -> JsonValues.read(node, type), "");
  }

  private static ParquetType time(ZoneId zone, String note) {
    return new ParquetType(
        Scalar.TIMESTAMPTZ, "VARCHAR", node -> instant(node.asString(), zone), note);
  }

  private static Instant instant(String text, ZoneId zone) {
    try {
      return LocalDateTime.parse(text.replace(' ', 'T').replace("+00", ""))
          .atZone(zone)
          .toInstant();
    } catch (DateTimeException e) {
      throw new UnreadableValueException();
    }
  }

  private static Double floating(JsonNode node) {
    return Double.valueOf(node.asString().replace("inf", "Infinity").replace("nan", "NaN"));
  }

  private static ParquetType struct(String declarations, ZoneId zone) {
    Map<String, ParquetType> members = new LinkedHashMap<>();
    for (String declaration : split(declarations)) {
      Matcher member = MEMBER.matcher(declaration);
      if (!member.matches()) {
        return parse("JSON", zone);
      }
      String name =
          member.group(1) == null ? member.group(2) : member.group(1).replace("\"\"", "\"");
      members.put(name, parse(member.group(3), zone));
    }
    return new ParquetType(
        new Struct(
            members.entrySet().stream()
                .map(member -> new Member(member.getKey(), member.getValue().type))
                .toList()),
        members.entrySet().stream()
            .map(member -> SqlText.quoted(member.getKey()) + " " + member.getValue().asText)
            .collect(joining(", ", "STRUCT(", ")")),
        node -> {
          Map<String, @Nullable Object> values = new LinkedHashMap<>();
          members.forEach((name, member) -> values.put(name, member.read(node.path(name))));
          return values;
        },
        "");
  }

  /** At the commas that stand outside all quotes and brackets. */
  private static List<String> split(String declarations) {
    List<String> parts = new ArrayList<>();
    int start = 0;
    int depth = 0;
    boolean quoted = false;
    for (int index = 0; index < declarations.length(); index++) {
      char next = declarations.charAt(index);
      if (next == '"') {
        quoted = !quoted;
      } else if (!quoted && (next == '(' || next == ')')) {
        depth += next == '(' ? 1 : -1;
      } else if (!quoted && depth == 0 && next == ',') {
        parts.add(declarations.substring(start, index));
        start = index + 1;
      }
    }
    parts.add(declarations.substring(start));
    return parts;
  }
}
