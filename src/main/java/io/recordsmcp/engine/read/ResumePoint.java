package io.recordsmcp.engine.read;

import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Digests;
import java.util.List;
import java.util.OptionalLong;

/**
 * Where a scan that one call could not finish goes on.
 *
 * @param positions from which the rest is read; empty for the scan's own starts
 * @param skip how many records from there were read already
 * @param lastSkipped a fingerprint of the last of those, to notice that they have moved
 * @param recordsBefore how many records earlier calls read
 * @param records how many the whole scan has, if the vendor said
 */
public record ResumePoint(
    List<String> positions, int skip, int lastSkipped, long recordsBefore, OptionalLong records) {
  public static final ResumePoint FIRST = new ResumePoint(List.of(), 0, 0, 0, OptionalLong.empty());

  public ResumePoint {
    positions = List.copyOf(positions);
  }

  static int fingerprint(Row row) {
    return Digests.fingerprint(String.valueOf(row.get(0)));
  }
}
