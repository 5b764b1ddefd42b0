package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.recordsmcp.access.CallerLines.Place;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Runs a few of each caller's calls at a time.
 *
 * <p>The cap suits scans, which mostly wait for vendors. But that many quick calls, one after
 * another, would fill every core. So while other callers are about, a caller's backlog also passes
 * a narrower line, in which a call keeps its place until it ends or proves to be a slow one.
 */
final class Turns {
  private static final Duration STILL_ABOUT = Duration.ofSeconds(2);

  /** The latest call that did not have to wait. */
  private record Seen(String caller, Instant at) {}

  private final int width;
  private final CallerLines running;
  private final CallerLines backlogs;
  private final Duration slow;
  private final Clock clock;
  private volatile Seen latest = new Seen("", Instant.EPOCH);

  Turns(int width, int backlogWidth, Duration slow, Clock clock) {
    this.width = width;
    this.running = new CallerLines(width);
    this.backlogs = new CallerLines(backlogWidth);
    this.slow = slow;
    this.clock = clock;
  }

  <T> T inTurn(Caller caller, Call call, Supplier<T> work) {
    try (Place place = running.join(caller)) {
      boolean backlogged = !place.turn().isDone();
      await(place, call);
      if (!backlogged) {
        latest = new Seen(caller.name(), clock.instant());
      }
      return backlogged && othersAreAbout(caller) ? givingWay(caller, call, work) : work.get();
    }
  }

  private boolean othersAreAbout(Caller caller) {
    Seen seen = latest;
    return !seen.caller().equals(caller.name())
        && seen.at().plus(STILL_ABOUT).isAfter(clock.instant());
  }

  private <T> T givingWay(Caller caller, Call call, Supplier<T> work) {
    try (Place place = backlogs.join(caller)) {
      await(place, call);
      CompletableFuture.delayedExecutor(slow.toMillis(), MILLISECONDS, Runnable::run)
          .execute(place::close);
      return work.get();
    }
  }

  private void await(Place place, Call call) {
    try {
      call.await(place.turn());
    } catch (RecordsException e) {
      throw e.code() == TIMED_OUT
          ? new RecordsException(
              TIMED_OUT,
              "The call waited %d s behind your other calls; %d run at a time. Send fewer at once."
                  .formatted(call.allowed().toSeconds(), width))
          : e;
    }
  }
}
