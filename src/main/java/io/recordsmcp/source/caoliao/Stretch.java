package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.Scan;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * A position in a {@link ListScan}: a window of one selection.
 *
 * @param selection its index in the scan
 * @param slicePages how many pages a slice was meant to have; 0 before the first cut
 */
record Stretch(int selection, Stage stage, Window window, int slicePages) {
  enum Stage {
    START,
    ONWARD,
    /** Read from the oldest end, to find where the records end before cutting slices. */
    TURNED
  }

  static Stretch parse(String position, int selections) {
    String[] parts = position.split(",", -1);
    try {
      return new Stretch(
          Objects.checkIndex(Integer.parseInt(parts[0]), selections),
          Stage.values()[Integer.parseInt(parts[1])],
          new Window(Long.parseLong(parts[2]), Long.parseLong(parts[3])),
          Integer.parseInt(parts[4]));
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw Scan.foreignPosition();
    }
  }

  Stretch then(Stage nextStage, Window rest) {
    return new Stretch(selection, nextStage, rest, slicePages);
  }

  @SuppressWarnings("EnumOrdinal") // A position lives no longer than a cursor.
  String position() {
    return LongStream.of(selection, stage.ordinal(), window.from(), window.until(), slicePages)
        .mapToObj(Long::toString)
        .collect(joining(","));
  }
}
