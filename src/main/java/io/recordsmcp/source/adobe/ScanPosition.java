package io.recordsmcp.source.adobe;

import io.recordsmcp.kit.paging.Position;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;

/**
 * How far a {@link OverlapPager} has come.
 *
 * @param last the last hit given; absent before the first
 * @param given how many hits were given
 * @param offset where the next one stood when last seen
 * @param total how many hits there were then
 * @param firstTotal how many there were at the start
 */
record ScanPosition(
    Optional<SortValues> last, long given, long offset, long total, long firstTotal, Ties ties) {
  static final ScanPosition START = new ScanPosition(Optional.empty(), 0, 0, 0, 0, Ties.SHORT);

  enum Ties {
    /** The overlap of two pages holds them, so that no order within them is needed. */
    SHORT,
    /** Worth asking Reactor to sort them by id. */
    LONG,
    /** As above, and the last hit given may stand in the middle of one. */
    CUT
  }

  static ScanPosition parse(String position, SortOrder order) {
    Position at = Position.read(position);
    List<Long> keys =
        at.json(5)
            .valueStream()
            .map(key -> Json.wholeNumber(key).orElseThrow(Scan::foreignPosition))
            .toList();
    Optional<SortValues> last =
        Optional.of(new SortValues(keys, at.text(6))).filter(given -> at.json(5).isArray());
    if (last.isPresent() && keys.size() != order.keys().size()) {
      throw Scan.foreignPosition();
    }
    return new ScanPosition(
        last, at.count(0), at.count(1), at.count(2), at.count(3), at.constant(Ties.class, 4));
  }

  String position() {
    return Position.write(
        given,
        offset,
        total,
        firstTotal,
        ties,
        last.map(SortValues::keys),
        last.map(SortValues::id));
  }

  boolean wantsIdOrder() {
    return ties != Ties.SHORT;
  }
}
