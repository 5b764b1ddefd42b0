package io.recordsmcp.spi;

import io.recordsmcp.spi.DataType.Decimal;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads JSON as a value of a type, in every spelling that loses nothing. */
public final class JsonValues {
  private JsonValues() {}

  /**
   * Blank text is null for every type but VARCHAR and JSON. An instant is epoch milliseconds or ISO
   * 8601 with an offset. One value counts as a list of one.
   *
   * @throws UnreadableValueException if the value does not fit the type
   */
  public static @Nullable Object read(JsonNode node, DataType type) {
    boolean keepsBlanks = type == Scalar.VARCHAR || type == Scalar.JSON;
    if (Json.isAbsent(node) || (!keepsBlanks && node.isString() && node.asString().isBlank())) {
      return null;
    }
    try {
      if (type instanceof ListOf list) {
        return list(node, element -> read(element, list.element()));
      }
      if (type instanceof Struct struct) {
        return struct(node, struct);
      }
      if (type instanceof Decimal decimal) {
        return decimal(node, decimal);
      }
      return scalar(node, (Scalar) type);
    } catch (NumberFormatException | ArithmeticException | DateTimeException e) {
      throw new UnreadableValueException();
    }
  }

  /** Reads one element of a list. */
  @FunctionalInterface
  public interface ElementReader {
    @Nullable Object read(JsonNode element);
  }

  public static List<@Nullable Object> list(JsonNode node, ElementReader reader) {
    List<@Nullable Object> values = new ArrayList<>();
    for (JsonNode element : node.isArray() ? node : List.of(node)) {
      values.add(reader.read(element));
    }
    return values;
  }

  private static Object scalar(JsonNode node, Scalar type) {
    return switch (type) {
      case VARCHAR -> node.isContainer() ? node.toString() : node.asString();
      case JSON -> node;
      case BOOLEAN -> bool(Json.text(node));
      case BIGINT ->
          node.isInt() || node.isLong() ? node.longValue() : number(node).longValueExact();
      case DOUBLE -> number(node).doubleValue();
      case DATE -> withinSqlYears(LocalDate.parse(Json.text(node)));
      case TIMESTAMPTZ -> instant(node);
    };
  }

  private static boolean bool(String text) {
    return switch (Texts.fold(text)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw new UnreadableValueException();
    };
  }

  private static BigDecimal number(JsonNode node) {
    BigDecimal number =
        node.isNumber() ? node.decimalValue() : new BigDecimal(Json.text(node).strip());
    // Rescaling 1e999999999 would take minutes.
    if (Math.abs(number.scale()) > 400) {
      throw new UnreadableValueException();
    }
    return number;
  }

  private static BigDecimal decimal(JsonNode node, Decimal type) {
    BigDecimal value = number(node).setScale(type.scale(), RoundingMode.UNNECESSARY);
    if (value.precision() > Decimal.PRECISION) {
      throw new UnreadableValueException();
    }
    return value;
  }

  private static Instant instant(JsonNode node) {
    OptionalLong millis =
        Json.text(node).contains(":") ? OptionalLong.empty() : Json.wholeNumber(node);
    Instant instant =
        millis.isPresent()
            ? Instant.ofEpochMilli(millis.getAsLong())
            : OffsetDateTime.parse(Json.text(node)).toInstant();
    withinSqlYears(LocalDate.ofInstant(instant, ZoneOffset.UTC));
    return instant;
  }

  private static LocalDate withinSqlYears(LocalDate date) {
    if (date.getYear() < 0 || date.getYear() > 10_000) {
      throw new UnreadableValueException();
    }
    return date;
  }

  private static Map<String, @Nullable Object> struct(JsonNode node, Struct type) {
    if (!node.isObject()) {
      throw new UnreadableValueException();
    }
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    for (Member member : type.members()) {
      members.put(member.name(), read(node.path(member.name()), member.type()));
    }
    return members;
  }
}
