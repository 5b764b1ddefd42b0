package io.recordsmcp.engine;

import io.recordsmcp.engine.scan.Segment;
import java.util.OptionalInt;

/**
 * Where the next page starts. The server keeps nothing: it runs the statement again, and goes on
 * only if the rows before the bookmark are still the ones that it gave.
 *
 * @param rowsGiven on all earlier pages
 * @param digest of the rows before the next one, within its segment
 * @param whole whether the table was read whole, which may order ties differently than reading a
 *     part
 * @param rowsBefore how many rows earlier segments matched
 */
public record Bookmark(
    long rowsGiven, OptionalInt digest, boolean whole, Segment segment, long rowsBefore) {
  public static final Bookmark START =
      new Bookmark(0, OptionalInt.empty(), false, Segment.FIRST, 0);
}
