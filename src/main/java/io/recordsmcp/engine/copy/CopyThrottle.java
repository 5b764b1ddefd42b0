package io.recordsmcp.engine.copy;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Scan;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/**
 * Keeps all copying from one source within a share of the vendor's rate, so that live calls get the
 * rest.
 */
final class CopyThrottle {
  private static final double SHARE = 0.75;

  /** What was not used within this time cannot be used later, all at once. */
  private static final Duration WINDOW = Duration.ofMinutes(1);

  private static final Duration TURN = Duration.ofMillis(20);

  private final Clock clock;
  private Instant windowStart = Instant.MIN;
  private long records;

  CopyThrottle(Clock clock) {
    this.clock = clock;
  }

  /** The least time that reading so many records takes. */
  static Duration timeFor(long records, Scan scan) {
    Duration hour = Duration.ofHours(1);
    return Duration.ofSeconds(
        (long) (records * hour.toSeconds() / (SHARE * Math.max(1, scan.mostRecordsIn(hour)))));
  }

  /**
   * Waits for one request's turn. A short page costs a request too, so each counts as a full one.
   */
  void await(Scan scan, int pageSize, Call call) {
    while (!admit(scan, pageSize)) {
      call.pause(TURN);
    }
  }

  private synchronized boolean admit(Scan scan, int pageSize) {
    Instant now = clock.instant();
    if (!now.minus(WINDOW).isBefore(windowStart)) {
      windowStart = now;
      records = 0;
    }
    if (records > 0
        && records + pageSize > SHARE * scan.mostRecordsIn(Duration.between(windowStart, now))) {
      return false;
    }
    records += pageSize;
    return true;
  }
}
