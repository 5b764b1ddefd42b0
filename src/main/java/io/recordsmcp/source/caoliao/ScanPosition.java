package io.recordsmcp.source.caoliao;

import io.recordsmcp.kit.paging.Position;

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
    Position at = Position.read(position);
    return new ScanPosition(
        at.below(queries, 0),
        at.constant(Stage.class, 1),
        new TimeRange(at.number(2), at.number(3)),
        at.count(4));
  }

  ScanPosition then(Stage nextStage, TimeRange rest) {
    return new ScanPosition(query, nextStage, rest, slicePages);
  }

  String position() {
    return Position.write(query, stage, range.from(), range.until(), slicePages);
  }
}
