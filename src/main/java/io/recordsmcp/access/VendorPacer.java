package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.Comparator.comparing;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.upstream.Pacer;
import io.recordsmcp.upstream.RateWindow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a credential within its rate in every stretch of time, and still lets it use all of it.
 *
 * <p>One bucket cannot do both: it lets through its capacity plus its refill, so either the burst
 * or the steady rate must be cut. Here a window of N requests is N seats, each a bucket that admits
 * one request and then needs a whole window to refill. Requests take the seats in turn.
 */
public final class VendorPacer implements Pacer {
  /** Requests that leave a window apart may arrive a little closer. */
  private static final Duration MARGIN = Duration.ofMillis(50);

  private static final int MOST_SEATS = 1_000;

  /** A seat refills in this many steps, so that emptying it starts its rest anew. */
  private static final int STEPS = 10_000;

  private record Seat(String name, Bandwidth limit) {}

  private final Buckets buckets;

  public VendorPacer(Buckets buckets) {
    this.buckets = buckets;
  }

  @Override
  public void awaitTurn(String credential, List<RateWindow> windows, Call call) {
    List<Seat> taken = new ArrayList<>();
    for (RateWindow window :
        windows.stream().sorted(comparing(RateWindow::length).reversed()).toList()) {
      Seat seat = nextSeat(credential, window);
      if (take(seat, call)) {
        taken.forEach(this::restartRest);
      }
      taken.add(seat);
    }
  }

  private Seat nextSeat(String credential, RateWindow window) {
    int usesPerWindow = (window.requests() - 1) / MOST_SEATS + 1;
    int seats = window.requests() / usesPerWindow;
    Duration rest = window.length().plus(MARGIN).dividedBy(usesPerWindow);
    // Sources that give one credential different rates sit in the same row of seats.
    String row = "vendor:" + credential + ":" + rest.toNanos();
    return new Seat(
        row + ":" + buckets.nextTicket(row + ":of-" + seats) % seats,
        Bandwidth.builder().capacity(STEPS).refillGreedy(STEPS, rest).build());
  }

  /** Tells whether it had to wait. */
  private boolean take(Seat seat, Call call) {
    for (boolean waited = false; ; waited = true) {
      ConsumptionProbe probe =
          buckets.use(
              seat.name(), seat.limit(), bucket -> bucket.tryConsumeAndReturnRemaining(STEPS));
      if (probe.isConsumed()) {
        return waited;
      }
      Duration wait = Duration.ofNanos(probe.getNanosToWaitForRefill());
      if (wait.compareTo(call.remaining()) >= 0) {
        throw new RecordsException(
            TIMED_OUT,
            "The vendor's request rate leaves no turn within this call's %d s. Wait %d s, or ask for less."
                .formatted(call.allowed().toSeconds(), wait.plusMillis(999).toSeconds()));
      }
      call.pause(wait);
    }
  }

  private void restartRest(Seat seat) {
    buckets.<Long>use(seat.name(), seat.limit(), Bucket::tryConsumeAsMuchAsPossible);
  }
}
