package io.recordsmcp.kit.paging;

import io.recordsmcp.spi.Scan;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The positions of a scan that reads several lists in turn: a list's number, and its own position.
 */
public record Parts(int count) {
  /** One list, and where it stands. */
  public record Place(int part, String position) {
    public List<String> next(Optional<String> own) {
      return own.stream().map(next -> part + ":" + next).toList();
    }
  }

  public List<String> starts() {
    return IntStream.range(0, count).mapToObj(part -> part + ":").toList();
  }

  public Place read(String position) {
    int colon = position.indexOf(':') + 1;
    int part = starts().indexOf(position.substring(0, colon));
    if (part < 0) {
      throw Scan.foreignPosition();
    }
    return new Place(part, position.substring(colon));
  }
}
