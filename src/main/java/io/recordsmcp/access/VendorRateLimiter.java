package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.Comparator.comparing;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.RateLimiter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a credential within its rate in every stretch of time, and still lets it use all of it.
 *
 * <p>One bucket cannot do both: it lets through its capacity plus its refill, so either the burst
 * or the steady rate must be cut. Here a window of N requests is N permits, each a bucket that
 * admits one request and then needs a whole window to refill. Requests take the permits in turn.
 */
public final class VendorRateLimiter implements RateLimiter {
  /** Requests that leave a window apart may arrive a little closer. */
  private static final Duration MARGIN = Duration.ofMillis(50);

  private static final int MOST_PERMITS = 1_000;

  /** A permit refills in this many steps, so that emptying it starts its cooldown anew. */
  private static final int STEPS = 10_000;

  private record Permit(String name, Bandwidth limit) {}

  private final BucketStore buckets;

  public VendorRateLimiter(BucketStore buckets) {
    this.buckets = buckets;
  }

  @Override
  public void acquire(String credential, List<RateLimit> limits, Call call) {
    List<Permit> taken = new ArrayList<>();
    for (RateLimit window :
        limits.stream().sorted(comparing(RateLimit::length).reversed()).toList()) {
      Permit permit = nextPermit(credential, window);
      if (take(permit, call)) {
        taken.forEach(this::restartCooldown);
      }
      taken.add(permit);
    }
  }

  private Permit nextPermit(String credential, RateLimit window) {
    int usesPerWindow = (window.requests() - 1) / MOST_PERMITS + 1;
    int permits = window.requests() / usesPerWindow;
    Duration cooldown = window.length().plus(MARGIN).dividedBy(usesPerWindow);
    // Sources that give one credential different rates share one set of permits.
    String set = "vendor:" + credential + ":" + cooldown.toNanos();
    return new Permit(
        set + ":" + buckets.nextTicket(set + ":of-" + permits) % permits,
        Bandwidth.builder().capacity(STEPS).refillGreedy(STEPS, cooldown).build());
  }

  /** Tells whether it had to wait. */
  private boolean take(Permit permit, Call call) {
    for (boolean waited = false; ; waited = true) {
      ConsumptionProbe probe =
          buckets.use(
              permit.name(), permit.limit(), bucket -> bucket.tryConsumeAndReturnRemaining(STEPS));
      if (probe.isConsumed()) {
        return waited;
      }
      Duration wait = Duration.ofNanos(probe.getNanosToWaitForRefill());
      if (wait.compareTo(call.remaining()) >= 0) {
        throw new RecordsException(
            TIMED_OUT,
            "The vendor's request rate leaves no turn within this call's %d s. Wait %d s, or ask for less."
                .formatted(call.timeLimit().toSeconds(), wait.plusMillis(999).toSeconds()));
      }
      call.pause(wait);
    }
  }

  private void restartCooldown(Permit permit) {
    buckets.<Long>use(permit.name(), permit.limit(), Bucket::tryConsumeAsMuchAsPossible);
  }
}
