package io.recordsmcp.source;

import io.recordsmcp.call.Call;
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

  /** The most records that the vendor's rate lets through in this time. */
  default long mostRecordsIn(Duration time) {
    return Long.MAX_VALUE;
  }
}
