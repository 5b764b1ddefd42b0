package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.Json;
import java.util.Optional;
import java.util.OptionalLong;
import tools.jackson.databind.JsonNode;

/**
 * A position in a {@link ApaasScan}: the records after the last one read.
 *
 * @param value the sort field's value in that record, as a filter constant
 * @param untilId the last id of a slice
 */
record ScanPosition(
    Part part, Optional<JsonNode> value, OptionalLong afterId, OptionalLong untilId) {
  /** Where Feishu sorts empty values is unverified, so a sorted scan reads those records apart. */
  enum Part {
    ALL,
    FILLED,
    EMPTY
  }

  static ScanPosition start(Part part) {
    return new ScanPosition(part, Optional.empty(), OptionalLong.empty(), OptionalLong.empty());
  }

  static ScanPosition parse(String position) {
    String[] parts = position.split(",", 4);
    try {
      return new ScanPosition(
          Part.values()[Integer.parseInt(parts[0])],
          Optional.of(Json.tryParse(parts[3])).filter(JsonNode::isValueNode),
          id(parts[1]),
          id(parts[2]));
    } catch (NumberFormatException | ArrayIndexOutOfBoundsException e) {
      throw Scan.foreignPosition();
    }
  }

  @SuppressWarnings("EnumOrdinal") // A position lives no longer than a cursor.
  String position() {
    return String.join(
        ",",
        String.valueOf(part.ordinal()),
        text(afterId),
        text(untilId),
        value.map(JsonNode::toString).orElse(""));
  }

  private static OptionalLong id(String text) {
    return text.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(Long.parseLong(text, Character.MAX_RADIX));
  }

  private static String text(OptionalLong id) {
    return id.isPresent() ? Long.toString(id.getAsLong(), Character.MAX_RADIX) : "";
  }
}
