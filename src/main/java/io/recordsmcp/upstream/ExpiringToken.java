package io.recordsmcp.upstream;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.SingleFlight;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A token that is fetched on first use, and again, once for all waiting calls, when it ends. */
public final class ExpiringToken implements Credentials {
  private static final Duration EARLY = Duration.ofMinutes(3);

  /** The headers that carry a token, and how long it lives. */
  public record Grant(Map<String, String> headers, Duration life) {
    @Override
    public String toString() {
      return "Grant for " + life;
    }
  }

  private record Held(Grant grant, Instant renewAt) {}

  private final Clock clock;
  private final Function<Call, Grant> issuer;
  private final AtomicReference<@Nullable Held> held = new AtomicReference<>();
  private final SingleFlight<ExpiringToken, Grant> loads = new SingleFlight<>();

  public ExpiringToken(Clock clock, Function<Call, Grant> issuer) {
    this.clock = clock;
    this.issuer = issuer;
  }

  @Override
  public Map<String, String> headers(Call call) {
    return current()
        .orElseGet(() -> loads.load(this, call, () -> current().orElseGet(() -> fetch(call))))
        .headers();
  }

  @Override
  public boolean renew(Map<String, String> rejected) {
    Held seen = held.get();
    if (seen != null && seen.grant().headers().equals(rejected)) {
      held.compareAndSet(seen, null);
    }
    return true;
  }

  private Optional<Grant> current() {
    return Optional.ofNullable(held.get())
        .filter(token -> clock.instant().isBefore(token.renewAt()))
        .map(Held::grant);
  }

  private Grant fetch(Call call) {
    Grant grant = issuer.apply(call);
    Duration margin = Collections.min(List.of(EARLY, grant.life().dividedBy(2)));
    held.set(new Held(grant, clock.instant().plus(grant.life()).minus(margin)));
    return grant;
  }
}
