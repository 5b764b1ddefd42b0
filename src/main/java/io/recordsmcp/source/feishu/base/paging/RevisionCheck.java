package io.recordsmcp.source.feishu.base.paging;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.source.feishu.base.client.BaseClient;
import io.recordsmcp.source.feishu.base.metadata.BaseObject;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.TokenPaging;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Tells whether a table stood still during a scan. One that did not is read again, once. */
public final class RevisionCheck {
  private final BaseClient client;
  private final Cache<ScanRequest, Boolean> startedAgain;

  public RevisionCheck(BaseClient client, Clock clock) {
    this.client = client;
    this.startedAgain =
        Caffeine.newBuilder()
            .maximumSize(100)
            .expireAfterWrite(Duration.ofMinutes(5))
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();
  }

  /** After the last page. Throws to have the scan read again, or else gives its caveat, if any. */
  Optional<String> since(String revision, ScanRequest request, Call call) {
    if (client.revision(BaseObject.of(request.object()).table(), call).equals(revision)) {
      startedAgain.invalidate(request);
      return Optional.empty();
    }
    if (startedAgain.asMap().putIfAbsent(request, true) == null) {
      throw TokenPaging.listChanged(BaseClient.VENDOR);
    }
    return Optional.of(
        "%s kept changing while it was read, so a record may be missing or out of date."
            .formatted(request.object().name()));
  }
}
