package io.recordsmcp.engine;

import io.recordsmcp.engine.read.ResumePoint;
import java.util.OptionalInt;

/**
 * Where the next page starts. The server keeps nothing: it runs the statement again, and goes on
 * only if the rows before the position are still the ones that it gave.
 *
 * @param rowsGiven on all earlier pages
 * @param digest of the rows before the next one, since the resume point
 * @param whole whether the table was read whole, which may order ties differently than reading a
 *     part
 * @param rowsBefore how many rows earlier calls matched
 */
public record ResultPosition(
    long rowsGiven, OptionalInt digest, boolean whole, ResumePoint resumePoint, long rowsBefore) {
  public static final ResultPosition START =
      new ResultPosition(0, OptionalInt.empty(), false, ResumePoint.FIRST, 0);
}
