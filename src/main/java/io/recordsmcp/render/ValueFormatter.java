package io.recordsmcp.render;

import io.recordsmcp.text.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** One spelling for each value, shared by all formats. */
public final class ValueFormatter {
  private static final BigDecimal LARGEST_EXACT_IN_JSON = BigDecimal.valueOf((1L << 53) - 1);
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int LAST_YEAR = 200_000;

  private final ZoneId zone;

  public ValueFormatter(ZoneId zone) {
    this.zone = zone;
  }

  static boolean isNested(@Nullable Object value) {
    return value instanceof List || value instanceof Map || value instanceof JsonNode;
  }

  public String text(Object value) {
    if (value instanceof String text) {
      return text;
    }
    if (value instanceof Instant instant) {
      OffsetDateTime time = instant.atZone(zone).toOffsetDateTime();
      return unlessInfinite(time.getYear(), DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time));
    }
    if (value instanceof LocalDateTime time) {
      return unlessInfinite(time.getYear(), DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time));
    }
    if (value instanceof LocalDate date) {
      return unlessInfinite(date.getYear(), date.toString());
    }
    if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    }
    if (value instanceof Double number && isPlain(number)) {
      return text(BigDecimal.valueOf(number));
    }
    return isNested(value) ? json(value, false).toString() : value.toString();
  }

  /** A number that a JSON reader would round is a string. */
  JsonNode json(@Nullable Object value, boolean isId) {
    if (value == null) {
      return NODES.nullNode();
    }
    if (value instanceof JsonNode node) {
      return node;
    }
    if (value instanceof Boolean flag) {
      return NODES.booleanNode(flag);
    }
    if (value instanceof List<?> list) {
      ArrayNode array = Json.array();
      list.forEach(element -> array.add(json(element, isId)));
      return array;
    }
    if (value instanceof Map<?, ?> map) {
      ObjectNode object = Json.object();
      map.forEach(
          (key, member) ->
              object.set(key.toString(), json(member, Answer.Column.namesId(key.toString()))));
      return object;
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      return isPlain(number)
          ? NODES.numberNode(new BigDecimal(text(number)))
          : NODES.numberNode(number);
    }
    String text = text(value);
    boolean exactNumber = value instanceof Number && !(value instanceof Double);
    return exactNumber && !isId && survivesAsDouble(new BigDecimal(text))
        ? NODES.numberNode(new BigDecimal(text))
        : NODES.stringNode(text);
  }

  private static boolean survivesAsDouble(BigDecimal number) {
    return number.abs().compareTo(LARGEST_EXACT_IN_JSON) <= 0
        && (number.scale() == 0 || BigDecimal.valueOf(number.doubleValue()).compareTo(number) == 0);
  }

  private static boolean isPlain(double number) {
    return number == 0 || (Math.abs(number) >= 1e-7 && Math.abs(number) < 1e16);
  }

  /** The driver gives DuckDB's infinite times as dates at the end of its range. */
  private static String unlessInfinite(int year, String text) {
    if (Math.abs(year) < LAST_YEAR) {
      return text;
    }
    return year > 0 ? "infinity" : "-infinity";
  }
}
