package io.recordsmcp.catalog;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps object lists and schemas for all callers. An entry outlives its time to be reloaded, so
 * that it can still serve while the vendor is down.
 */
public final class MetadataCache {
  private static final int MOST_ENTRIES = 5_000;
  private static final Duration KEPT_FOR_OUTAGES = Duration.ofDays(1);

  /**
   * @param outage why this could not be reloaded, when it is served past its time
   */
  record Loaded<T>(T value, Instant at, Optional<String> outage) {}

  final Region<String, List<ObjectSummary>> objectLists;
  final Region<String, ObjectSchema> schemas;

  private final Clock clock;
  private final Duration timeToLive;
  private final Consumer<Boolean> hits;

  /**
   * @param hits hears of each look-up whether the cache answered it
   */
  public MetadataCache(Clock clock, Duration timeToLive, Consumer<Boolean> hits) {
    this.clock = clock;
    this.timeToLive = timeToLive;
    this.hits = hits;
    this.objectLists = new Region<>();
    this.schemas = new Region<>();
  }

  Duration timeToLive() {
    return timeToLive;
  }

  Duration age(Loaded<?> loaded) {
    return Duration.between(loaded.at(), clock.instant());
  }

  final class Region<K, V> {
    private final SingleFlight<K, Loaded<V>> loads = new SingleFlight<>();
    private final Cache<K, Loaded<V>> entries =
        Caffeine.newBuilder()
            .maximumSize(MOST_ENTRIES)
            .expireAfterWrite(timeToLive.plus(KEPT_FOR_OUTAGES))
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();

    Optional<Loaded<V>> peek(K key) {
      return Optional.ofNullable(entries.getIfPresent(key));
    }

    Loaded<V> get(K key, Duration maxAge, Call call, Supplier<V> loader) {
      Optional<Loaded<V>> young = youngerThan(maxAge, key);
      hits.accept(young.isPresent());
      try {
        return young.orElseGet(
            () ->
                loads.load(
                    key,
                    call,
                    () -> youngerThan(maxAge, key).orElseGet(() -> store(key, loader.get()))));
      } catch (RecordsException e) {
        boolean passing = e.code() == SOURCE_UNAVAILABLE || e.code() == RATE_LIMITED;
        Loaded<V> old = peek(key).filter(entry -> passing).orElseThrow(() -> e);
        return new Loaded<>(old.value(), old.at(), Optional.of(e.getMessage()));
      }
    }

    private Optional<Loaded<V>> youngerThan(Duration maxAge, K key) {
      return peek(key).filter(entry -> !maxAge.isZero() && age(entry).compareTo(maxAge) < 0);
    }

    private Loaded<V> store(K key, V value) {
      Loaded<V> loaded = new Loaded<>(value, clock.instant(), Optional.empty());
      if (!timeToLive.isZero()) {
        entries.put(key, loaded);
      }
      return loaded;
    }
  }
}
