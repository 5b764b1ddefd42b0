package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static java.util.stream.Collectors.toUnmodifiableMap;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.ConsumptionProbe;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.TokenSettings;
import io.recordsmcp.text.Texts;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** How often, and how many at a time, each caller may ask. */
public final class CallerLimits {
  public static final int CONCURRENT_CALLS = 8;

  private static final int CALLS_PER_SERVER_LINE = 24;
  private static final Duration SLOW_CALL = Duration.ofMillis(100);
  private static final int LARGE_CALL_CHARACTERS = 32_000;
  private static final int LARGE_CALLS_IN_FLIGHT = 16;

  private static final int PROMPT_REFUSALS_A_MINUTE = 100;
  private static final int LATE_REFUSAL_MILLIS = 1_000;

  private final int usualRate;
  private final Map<String, Integer> rates;
  private final BucketStore calls;
  private final BucketStore refusals;
  private final CallScheduler scheduler;
  private final FifoQueues largeCalls =
      new FifoQueues(
          LARGE_CALLS_IN_FLIGHT,
          LARGE_CALLS_IN_FLIGHT,
          "With arguments this large, send fewer at once.");
  private final FifoQueues lateRefusals =
      new FifoQueues(FifoQueues.LONGEST, "You are over your rate limit. Wait 60 s.");

  public CallerLimits(Configuration configuration, BucketStore buckets, Clock clock) {
    int usual = configuration.limits().callsPerMinute();
    this.usualRate = usual;
    this.rates =
        configuration.hosting().tokens().stream()
            .collect(
                toUnmodifiableMap(
                    TokenSettings::name, token -> token.callsPerMinute().orElse(usual)));
    this.calls = buckets;
    this.refusals = new LocalBucketStore(clock);
    int halfTheCores = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    this.scheduler =
        new CallScheduler(
            new CallScheduler.Concurrency(
                CONCURRENT_CALLS, halfTheCores, CALLS_PER_SERVER_LINE, SLOW_CALL),
            clock);
  }

  /**
   * Does the work in the caller's turn, or throws a RecordsException without starting it.
   *
   * @param characters the size of the arguments, which stay in memory while the call waits
   */
  public <T> T within(Caller caller, Call call, int characters, Supplier<T> work) {
    int rate = rates.getOrDefault(caller.name(), usualRate);
    ConsumptionProbe probe = take(calls, caller, rate);
    if (probe.isConsumed()) {
      if (characters <= LARGE_CALL_CHARACTERS) {
        return scheduler.schedule(caller, call, work);
      }
      try (FifoQueues.Ticket memory = largeCalls.join(caller.name())) {
        return scheduler.schedule(caller, call, work);
      }
    }
    Duration wait = Duration.ofNanos(probe.getNanosToWaitForRefill());
    slowDownFlood(caller, call);
    throw new RecordsException(
        RATE_LIMITED,
        "Rate limit reached: %s a minute. Wait %d s and ask again."
            .formatted(Texts.count(rate, "call"), wait.plusNanos(999_999_999).toSeconds()));
  }

  /**
   * A client that retries in a tight loop would take the processor from others by refusals alone.
   */
  private void slowDownFlood(Caller caller, Call call) {
    // Spread out, or the flood's connections would all come back in the same moment.
    Duration delay =
        Duration.ofMillis(
            LATE_REFUSAL_MILLIS / 2 + ThreadLocalRandom.current().nextInt(LATE_REFUSAL_MILLIS));
    if (!take(refusals, caller, PROMPT_REFUSALS_A_MINUTE).isConsumed()
        && call.remaining().compareTo(delay) > 0) {
      try (FifoQueues.Ticket thread = lateRefusals.join(caller.name())) {
        call.pause(delay);
      }
    }
  }

  private static ConsumptionProbe take(BucketStore buckets, Caller caller, int perMinute) {
    return buckets.use(
        "caller:" + caller.name() + ":" + perMinute,
        Bandwidth.builder()
            .capacity(perMinute)
            .refillGreedy(perMinute, Duration.ofMinutes(1))
            .build(),
        bucket -> bucket.tryConsumeAndReturnRemaining(1));
  }
}
