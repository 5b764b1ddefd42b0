package io.recordsmcp.kit.paging;

import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.Json;
import java.util.OptionalLong;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The text of a scan's position: a JSON list of its parts. It may come back forged, so each way of
 * reading a part throws {@link Scan#foreignPosition} if the part does not fit.
 */
public final class Position {
  private final JsonNode parts;

  private Position(JsonNode parts) {
    this.parts = parts;
  }

  /** The parts are texts, numbers, enums, JSON, lists and optionals of those. */
  public static String write(Object... parts) {
    return Json.MAPPER.writeValueAsString(parts);
  }

  public static Position read(String text) {
    JsonNode parts = Json.tryParse(text);
    if (!parts.isArray()) {
      throw Scan.foreignPosition();
    }
    return new Position(parts);
  }

  public JsonNode json(int index) {
    return parts.path(index);
  }

  public String text(int index) {
    return Json.text(parts.path(index));
  }

  public OptionalLong optionalNumber(int index) {
    return Json.wholeNumber(parts.path(index));
  }

  public long number(int index) {
    return optionalNumber(index).orElseThrow(Scan::foreignPosition);
  }

  /** From 0 up to the limit, which it stays below. */
  public int below(long limit, int index) {
    long number = number(index);
    if (number < 0 || number >= Math.min(limit, Integer.MAX_VALUE)) {
      throw Scan.foreignPosition();
    }
    return (int) number;
  }

  public int count(int index) {
    return below(Integer.MAX_VALUE, index);
  }

  public <E extends Enum<E>> E constant(Class<E> type, int index) {
    return Stream.of(type.getEnumConstants())
        .filter(constant -> constant.name().equals(text(index)))
        .findFirst()
        .orElseThrow(Scan::foreignPosition);
  }
}
