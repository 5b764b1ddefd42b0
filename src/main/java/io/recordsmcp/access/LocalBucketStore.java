package io.recordsmcp.access;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.TimeMeter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Buckets in this process's memory. Making one loads no library; its first use does. */
public final class LocalBucketStore implements BucketStore {
  /** Longer than any limit's window, so a forgotten bucket was full anyway. */
  static final Duration FORGET_AFTER = Duration.ofMinutes(5);

  private final Clock clock;
  private final Map<String, AtomicLong> tickets = new ConcurrentHashMap<>();
  private @Nullable Cache<String, Bucket> buckets;

  public LocalBucketStore(Clock clock) {
    this.clock = clock;
  }

  @Override
  public <T> T use(String name, Bandwidth limit, Function<Bucket, T> action) {
    return action.apply(buckets().get(name, unknown -> ClockTimeMeter.bucket(clock, limit)));
  }

  @Override
  public long nextTicket(String name) {
    return tickets.computeIfAbsent(name, unknown -> new AtomicLong()).incrementAndGet();
  }

  private synchronized Cache<String, Bucket> buckets() {
    if (buckets == null) {
      buckets = Caffeine.newBuilder().expireAfterAccess(FORGET_AFTER).build();
    }
    return buckets;
  }

  /** The injected clock, as Bucket4j reads it. */
  record ClockTimeMeter(Clock clock) implements TimeMeter {
    static Bucket bucket(Clock clock, Bandwidth limit) {
      return Bucket.builder()
          .addLimit(limit)
          .withCustomTimePrecision(new ClockTimeMeter(clock))
          .build();
    }

    @Override
    public long currentTimeNanos() {
      return ChronoUnit.NANOS.between(Instant.EPOCH, clock.instant());
    }

    @Override
    public boolean isWallClockBased() {
      return true;
    }
  }
}
