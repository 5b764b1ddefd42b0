package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Spaces requests out once a vendor refuses the configured rate. Each refusal doubles the gap, and
 * each accepted request narrows it a little. A gap that the vendor's rules name holds for a minute.
 */
final class AdaptivePace {
  private static final double NARROWING = 0.95;
  private static final Duration NAMED_GAP_HOLDS = Duration.ofMinutes(1);

  private final Clock clock;
  private final Duration narrowest;
  private final Duration widest;
  private Duration gap = Duration.ZERO;
  private Instant nextTurn = Instant.MIN;
  private Instant widenedAt = Instant.MIN;
  private Instant namedUntil = Instant.MIN;
  private String cause = "";

  AdaptivePace(Clock clock, RetryPolicy retryPolicy) {
    this.clock = clock;
    this.narrowest = retryPolicy.firstBackoff().dividedBy(4);
    this.widest = retryPolicy.firstBackoff().multipliedBy(10);
  }

  /** Waits for a turn, and returns its time. */
  Instant awaitTurn(String source, Call call) {
    // A turn is taken only when it has come, so that a call that ends leaves none unused.
    for (Duration wait = tryTurn(); !wait.isZero(); wait = tryTurn()) {
      if (wait.compareTo(call.remaining()) >= 0) {
        throw new RecordsException(
            TIMED_OUT,
            "%s: %s Ask for less."
                .formatted(source, slowdown().orElse("The vendor limits the rate.")));
      }
      call.pause(wait);
    }
    return clock.instant();
  }

  /** Requests that were under way together are refused together, and count once. */
  synchronized void throttled(Instant sentAt, Outcome.Throttled outcome) {
    Instant now = clock.instant();
    if (outcome.quota().isPresent()) {
      gap = Collections.max(List.of(gap, outcome.quota().get().gap()));
      cause = outcome.quota().get().explanation();
      namedUntil = now.plus(NAMED_GAP_HOLDS);
    } else if (!sentAt.isBefore(widenedAt) && gap.compareTo(widest) < 0) {
      gap = Collections.max(List.of(narrowest, gap.multipliedBy(2)));
    }
    widenedAt = sentAt.isBefore(widenedAt) ? widenedAt : now;
    nextTurn = Collections.max(List.of(nextTurn, sentAt.plus(gap)));
  }

  synchronized void accepted() {
    if (clock.instant().isAfter(namedUntil)) {
      gap = Duration.ofNanos((long) (gap.toNanos() * NARROWING));
      // After a quiet minute, the vendor's state is no longer known.
      if (gap.compareTo(narrowest.dividedBy(2)) < 0
          || clock.instant().minus(NAMED_GAP_HOLDS).isAfter(widenedAt)) {
        gap = Duration.ZERO;
        cause = "";
      }
    }
  }

  synchronized long mostRequestsIn(Duration time) {
    return isSlow() ? time.dividedBy(gap) + 1 : Long.MAX_VALUE;
  }

  /** A sentence, while requests are far apart. */
  synchronized Optional<String> slowdown() {
    if (!isSlow()) {
      return Optional.empty();
    }
    return Optional.of(
        cause.isEmpty()
            ? "The vendor now accepts only about %d requests a minute, so its quota may be spent."
                .formatted(Duration.ofMinutes(1).dividedBy(gap))
            : cause);
  }

  private boolean isSlow() {
    return gap.toMillis() >= 500 && clock.instant().minus(NAMED_GAP_HOLDS).isBefore(widenedAt);
  }

  private synchronized Duration tryTurn() {
    Instant now = clock.instant();
    if (!gap.isZero() && now.isBefore(nextTurn)) {
      return Duration.between(now, nextTurn);
    }
    nextTurn = now.plus(gap);
    return Duration.ZERO;
  }
}
