package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.time.Duration;
import java.util.List;

/**
 * A planned read, as a function from a position to a page.
 *
 * <p>A position is short text that holds all the state there is: it travels in cursors, and may
 * come back after a restart, on another instance, with another page size, or forged. Pages are read
 * from several threads. The engine drops a record whose {@code _id} a remote scan has already
 * given, so pages may overlap; they must not leave a gap.
 */
public interface Scan {
  String START = "";

  Pushdown pushdown();

  /**
   * Where reading begins. Several starts, such as one for each value of an IN list, follow in turn.
   */
  default List<String> starts() {
    return List.of(START);
  }

  Page read(String position, Call call);

  /** For a scan whose positions each begin with their start: that start. */
  default String startOf(String position) {
    return starts().stream()
        .filter(position::startsWith)
        .findFirst()
        .orElseThrow(Scan::foreignPosition);
  }

  /** The error for a position that this scan cannot have given. */
  static RecordsException foreignPosition() {
    return new RecordsException(
        INVALID_REQUEST, "The cursor does not fit this object. Start again without it.");
  }

  /** The most records that the vendor's rate lets through in this time. */
  default long mostRecordsIn(Duration time) {
    return Long.MAX_VALUE;
  }
}
