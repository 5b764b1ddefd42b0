package io.recordsmcp.source.adobe;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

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

  private static final Pattern POSITION =
      Pattern.compile(
          "(\\d{1,9}),(\\d{1,9}),(\\d{1,9}),(\\d{1,9}),(SHORT|LONG|CUT),([-\\w ]*),(.*)",
          Pattern.DOTALL);

  enum Ties {
    /** The overlap of two pages holds them, so that no order within them is needed. */
    SHORT,
    /** Worth asking Reactor to sort them by id. */
    LONG,
    /** As above, and the last hit given may stand in the middle of one. */
    CUT
  }

  /** Empty if it is no position of a scan in this order. */
  static Optional<ScanPosition> parse(String position, SortOrder order) {
    Matcher parts = POSITION.matcher(position);
    if (!parts.matches()) {
      return Optional.empty();
    }
    try {
      Optional<SortValues> last =
          Optional.of(parts.group(6))
              .filter(keys -> !keys.isEmpty())
              .map(keys -> Arrays.stream(keys.split(" ", -1)).map(Long::valueOf).toList())
              .map(keys -> new SortValues(keys, parts.group(7)));
      return Optional.of(
              new ScanPosition(
                  last,
                  Long.parseLong(parts.group(1)),
                  Long.parseLong(parts.group(2)),
                  Long.parseLong(parts.group(3)),
                  Long.parseLong(parts.group(4)),
                  Ties.valueOf(parts.group(5))))
          .filter(
              at ->
                  last.stream()
                      .allMatch(sortValues -> sortValues.keys().size() == order.keys().size()));
    } catch (NumberFormatException e) {
      return Optional.empty();
    }
  }

  String position() {
    String keys =
        last.stream()
            .flatMap(sortValues -> sortValues.keys().stream())
            .map(String::valueOf)
            .collect(joining(" "));
    return Stream.of(
            given, offset, total, firstTotal, ties, keys, last.map(SortValues::id).orElse(""))
        .map(String::valueOf)
        .collect(joining(","));
  }

  boolean wantsIdOrder() {
    return ties != Ties.SHORT;
  }
}
