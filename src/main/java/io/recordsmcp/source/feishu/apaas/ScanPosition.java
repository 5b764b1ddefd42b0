package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.kit.paging.Position;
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
    Position at = Position.read(position);
    return new ScanPosition(
        at.constant(Part.class, 0),
        Optional.of(at.json(1)).filter(value -> value.isValueNode() && !value.isNull()),
        at.optionalNumber(2),
        at.optionalNumber(3));
  }

  String position() {
    return Position.write(part, value, afterId, untilId);
  }
}
