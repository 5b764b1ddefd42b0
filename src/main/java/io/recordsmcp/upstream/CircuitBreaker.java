package io.recordsmcp.upstream;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Fails calls at once while a vendor stays down, and lets one through now and then to find out. */
final class CircuitBreaker {
  private static final int FAILED_REQUESTS_TO_OPEN = 2;

  private final Clock clock;
  private final Duration rest;
  private int failedInARow;
  private Instant retryAt = Instant.MIN;
  private String lastReason = "";

  CircuitBreaker(Clock clock, Duration rest) {
    this.clock = clock;
    this.rest = rest;
  }

  synchronized void admit(String source) {
    Instant now = clock.instant();
    if (failedInARow >= FAILED_REQUESTS_TO_OPEN && now.isBefore(retryAt)) {
      throw new OutageException(
          "%s is down: %s Try again in %d s."
              .formatted(source, lastReason, Duration.between(now, retryAt).toSeconds() + 1));
    }
  }

  synchronized void answered() {
    failedInARow = 0;
  }

  synchronized void failed(String reason) {
    failedInARow++;
    lastReason = reason;
    retryAt = clock.instant().plus(rest);
  }
}
