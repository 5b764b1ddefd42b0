package io.recordsmcp.service;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import io.recordsmcp.text.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether a statement can run now. Anyone may ask, so a verdict is shared for a second. */
public final class Readiness {
  private static final Logger LOG = LoggerFactory.getLogger(Readiness.class);
  private static final Duration VERDICT_LIFE = Duration.ofSeconds(1);
  private static final Duration TIME_LIMIT = Duration.ofSeconds(5);

  private record Verdict(boolean ready, Instant at) {}

  private final RecordsService service;
  private final Clock clock;
  private CompletableFuture<Verdict> latest =
      CompletableFuture.completedFuture(new Verdict(true, Instant.EPOCH));

  public Readiness(RecordsService service, Clock clock) {
    this.service = service;
    this.clock = clock;
  }

  public synchronized CompletableFuture<Boolean> check() {
    if (latest.isDone() && latest.join().at().plus(VERDICT_LIFE).isBefore(clock.instant())) {
      boolean wasReady = latest.join().ready();
      latest = Workers.start(() -> probe(wasReady));
    }
    // An engine that hangs as it starts does not notice the call's deadline.
    return latest
        .thenApply(Verdict::ready)
        .completeOnTimeout(false, TIME_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
  }

  private Verdict probe(boolean wasReady) {
    RecordsService.Result result =
        service.callTool(
            "query",
            Json.object().put("sql", "SELECT 1"),
            Caller.LOCAL,
            new Call(clock, TIME_LIMIT, Progress.UNHEARD));
    if (wasReady && result.error().isPresent()) {
      LOG.warn("Not ready: {}", result.text());
    }
    return new Verdict(result.error().isEmpty(), clock.instant());
  }
}
