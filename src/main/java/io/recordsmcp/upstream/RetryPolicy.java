package io.recordsmcp.upstream;

import io.recordsmcp.call.Call;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * How hard a request is tried.
 *
 * @param attempts how often a request that meets faults is sent
 * @param firstBackoff the pause after the first fault; it doubles after each further one
 * @param stall how long a connection may stay silent
 * @param rest how long a vendor that stays down is left alone
 */
public record RetryPolicy(int attempts, Duration firstBackoff, Duration stall, Duration rest) {
  public static final RetryPolicy USUAL =
      new RetryPolicy(5, Duration.ofMillis(200), Duration.ofSeconds(12), Duration.ofSeconds(10));

  /** Jittered, so that calls that failed together do not come back together. */
  Duration backoff(int failuresBefore) {
    long ceiling = firstBackoff.toNanos() << Math.min(failuresBefore, 5);
    return Duration.ofNanos(ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling + 1));
  }

  /** Short calls give up on a silent connection sooner, to leave time for another try. */
  Duration stallWithin(Call call) {
    return Collections.min(List.of(stall, call.timeLimit().dividedBy(3)));
  }
}
