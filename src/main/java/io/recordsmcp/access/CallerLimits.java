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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** How often, and how many at a time, each caller may ask. */
public final class CallerLimits {

  private static final FairQueue.Capacity CAPACITY =
      new FairQueue.Capacity(
          8,
          Math.max(1, Runtime.getRuntime().availableProcessors() / 2),
          Duration.ofMillis(100),
          48,
          100 << 20);

  /** A waiting call keeps its connection and request, and its arguments as text and parsed. */
  private static final int BYTES_PER_CALL = 20 << 10;

  private static final int BYTES_PER_CHARACTER = 4;

  private static final Executor RATE_CHECKS = BlockingChecks.newPool("rate-check");
  private static final int PROMPT_REFUSALS_A_MINUTE = 100;
  private static final int LATE_REFUSAL_MILLIS = 1_000;

  private final int usualRate;
  private final Map<String, Integer> rates;
  private final BucketStore calls;
  private final BucketStore refusals;
  private final FairQueue queue;

  public CallerLimits(Configuration configuration, BucketStore buckets, Clock clock) {
    int usual = configuration.limits().callsPerMinute();
    this.usualRate = usual;
    this.rates =
        configuration.hosting().tokens().stream()
            .collect(
                toUnmodifiableMap(
                    TokenSettings::name, token -> token.callsPerMinute().orElse(usual)));
    this.calls = buckets;
    this.queue = new FairQueue(CAPACITY, clock);
    this.refusals = new LocalBucketStore(clock);
  }

  /**
   * Does the work in the caller's turn, or fails with a RecordsException without starting it.
   *
   * @param characters the size of the arguments, which stay in memory while the call waits
   */
  public <T> CompletableFuture<T> submit(
      Caller caller, Call call, int characters, Supplier<T> work) {
    int rate = rates.getOrDefault(caller.name(), usualRate);
    long bytes = BYTES_PER_CALL + (long) BYTES_PER_CHARACTER * characters;
    return CompletableFuture.supplyAsync(() -> take(calls, caller, rate), RATE_CHECKS)
        .thenCompose(
            probe ->
                probe.isConsumed()
                    ? queue.submit(caller.name(), bytes, call, work)
                    : refuse(caller, rate, Duration.ofNanos(probe.getNanosToWaitForRefill())));
  }

  /**
   * A client that retries in a tight loop would take the processor from others by refusals alone.
   */
  private <T> CompletableFuture<T> refuse(Caller caller, int rate, Duration wait) {
    RecordsException refusal =
        new RecordsException(
            RATE_LIMITED,
            "Rate limit reached: %s a minute. Wait %d s and ask again."
                .formatted(Texts.count(rate, "call"), wait.plusNanos(999_999_999).toSeconds()));
    if (take(refusals, caller, PROMPT_REFUSALS_A_MINUTE).isConsumed()) {
      return CompletableFuture.failedFuture(refusal);
    }
    // Spread out, or the flood's connections would all come back in the same moment.
    int delay = LATE_REFUSAL_MILLIS / 2 + ThreadLocalRandom.current().nextInt(LATE_REFUSAL_MILLIS);
    return CompletableFuture.supplyAsync(
        () -> {
          throw refusal;
        },
        CompletableFuture.delayedExecutor(delay, TimeUnit.MILLISECONDS, RATE_CHECKS));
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
