package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.Scan;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * A position in a {@link CaoliaoScan}: a range of one query.
 *
 * @param query its index in the scan
 * @param slicePages how many pages a slice was meant to have; 0 before the first cut
 */
record ScanPosition(int query, Stage stage, TimeRange range, int slicePages) {
  enum Stage {
    START,
    NEXT,
    /** Read from the oldest end, to find where the records end before cutting slices. */
    FROM_OLDEST
  }

  static ScanPosition parse(String position, int queries) {
    String[] parts = position.split(",", -1);
    try {
      return new ScanPosition(
          Objects.checkIndex(Integer.parseInt(parts[0]), queries),
          Stage.values()[Integer.parseInt(parts[1])],
          new TimeRange(Long.parseLong(parts[2]), Long.parseLong(parts[3])),
          Integer.parseInt(parts[4]));
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw Scan.foreignPosition();
    }
  }

  ScanPosition then(Stage nextStage, TimeRange rest) {
    return new ScanPosition(query, nextStage, rest, slicePages);
  }

  @SuppressWarnings("EnumOrdinal") // A position lives no longer than a cursor.
  String position() {
    return LongStream.of(query, stage.ordinal(), range.from(), range.until(), slicePages)
        .mapToObj(Long::toString)
        .collect(joining(","));
  }
}
