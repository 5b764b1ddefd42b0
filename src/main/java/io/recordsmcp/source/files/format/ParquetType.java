package io.recordsmcp.source.files.format;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.files.cell.LocalTimes;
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
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * How one of DuckDB's types becomes one of ours. Values travel as text, also inside lists and
 * structs, because JSON numbers would round decimals and JDBC would apply the JVM's zone.
 *
 * @param asText DuckDB's type of the same shape, with VARCHAR at its leaves
 * @param cast makes SQL that gives the same value without the text, or fails
 */
record ParquetType(
    DataType type,
    String asText,
    Function<JsonNode, @Nullable Object> value,
    Optional<UnaryOperator<String>> cast,
    String note) {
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
          element.cast.map(
              cast ->
                  elements ->
                      "list_transform(%s, lambda x: %s)".formatted(elements, cast.apply("x"))),
          element.note);
    }
    if (sql.startsWith("STRUCT(")) {
      return struct(sql.substring("STRUCT(".length(), sql.length() - 1), zone);
    }
    Matcher decimal = DECIMAL.matcher(sql);
    if (decimal.matches()) {
      return leaf(new Decimal(Integer.parseInt(decimal.group(1))), UnaryOperator.identity());
    }
    return switch (sql.replaceFirst("(?s)\\(.*", "")) {
      case "BOOLEAN" -> leaf(Scalar.BOOLEAN);
      case "TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER" ->
          leaf(Scalar.BIGINT);
      case "UBIGINT", "HUGEINT", "UHUGEINT" -> leaf(new Decimal(0));
      case "FLOAT", "DOUBLE" ->
          new ParquetType(
              Scalar.DOUBLE,
              "VARCHAR",
              ParquetType::floating,
              Optional.of(number -> number + (sql.equals("FLOAT") ? "::VARCHAR::DOUBLE" : "")),
              "");
      case "DATE" -> leaf(Scalar.DATE, day -> inUsualYears(day, day));
      case "TIMESTAMP WITH TIME ZONE" -> time(ZoneOffset.UTC, "", time -> inUsualYears(time, time));
      case "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS" ->
          time(
              zone,
              "Times are in " + zone.getId() + ".",
              time ->
                  LocalTimes.inZone(
                      inUsualYears(
                          time, time + (sql.endsWith("NS") ? "::VARCHAR" : "") + "::TIMESTAMP"),
                      zone));
      case "MAP", "JSON", "VARIANT" ->
          new ParquetType(Scalar.JSON, "JSON", node -> node, Optional.empty(), "");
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
    return leaf(type, value -> value + "::" + type.sql());
  }

  private static ParquetType leaf(DataType type, UnaryOperator<String> cast) {
    return new ParquetType(
        type, "VARCHAR", node -> JsonValues.read(node, type), Optional.of(cast), "");
  }

  private static ParquetType time(ZoneId zone, String note, UnaryOperator<String> cast) {
    return new ParquetType(
        Scalar.TIMESTAMPTZ,
        "VARCHAR",
        node -> instant(node.asString(), zone),
        Optional.of(cast),
        note);
  }

  /** Any other, such as infinity, counts as NULL, which only a scan reports. */
  private static String inUsualYears(String time, String value) {
    return "CASE WHEN %s NOT BETWEEN '0001-01-01' AND '9999-12-31' THEN error('The year is unusual') ELSE %s END"
        .formatted(time + "::DATE", value);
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
        members.values().stream().allMatch(member -> member.cast.isPresent())
            ? Optional.of(struct -> packed(struct, members))
            : Optional.empty(),
        "");
  }

  private static String packed(String struct, Map<String, ParquetType> members) {
    List<String> values = new ArrayList<>();
    members.forEach(
        (name, member) ->
            values.add(
                SqlText.quoted(name)
                    + " := "
                    + member
                        .cast
                        .orElseThrow()
                        .apply("struct_extract_at(%s, %s)".formatted(struct, values.size() + 1))));
    return "CASE WHEN %s IS NOT NULL THEN struct_pack(%s) END"
        .formatted(struct, String.join(", ", values));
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
