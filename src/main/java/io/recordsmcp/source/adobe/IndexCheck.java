package io.recordsmcp.source.adobe;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Tells whether Reactor's search index lacks resources of a property, by comparing its total with
 * that of the property's own list. One for a source; a comparison stands for ten minutes.
 */
final class IndexCheck {
  private static final Duration STANDS = Duration.ofMinutes(10);

  private final AdobeClient api;
  private final Cache<List<Object>, Boolean> lagging;

  IndexCheck(AdobeClient api, Clock clock) {
    this.api = api;
    this.lagging =
        Caffeine.newBuilder()
            .maximumSize(1_000)
            .expireAfterWrite(STANDS)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();
  }

  /**
   * For a type that a property lists. The index may hold more, since deleted items can stay in it.
   */
  boolean lags(ResourceType type, String property, PageFetcher fetcher, Call call) {
    List<Object> key = List.of(type, property);
    Boolean known = lagging.getIfPresent(key);
    if (known != null) {
      return known;
    }
    long listed =
        RecordsException.unlessRefused(
                () -> api.countRelated("properties", property, type.apiName(), call))
            .orElse(0L);
    boolean lags =
        listed > 0
            && fetcher.first(fetcher.inProperty(type, property), call).total().orElse(listed)
                < listed;
    lagging.put(key, lags);
    return lags;
  }
}
