package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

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

  /**
   * Its reader calls this after the last page. Gives the caveats, if some records may be missing.
   *
   * @param records how many different ones the pages held
   * @param total the sum of the totals at its starts
   */
  default List<String> finish(long records, OptionalLong total, Call call) {
    return List.of();
  }

  /**
   * A few records from just before the end that a total names.
   *
   * @param offset of the first
   * @param total as it stood in that same reply
   */
  record Tail(long offset, int records, long total) {
    /** How many to ask for. */
    public static final int SIZE = 5;

    public static long offsetFor(long total) {
      return Math.max(0, total - 2);
    }

    public boolean isConfirmed() {
      return records > 0 && records < SIZE && offset + records == total;
    }
  }

  /** For a vendor that takes offsets: the end of the one start, by its total if that is known. */
  default Optional<Tail> tail(OptionalLong total, Call call) {
    return Optional.empty();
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
