package io.recordsmcp.access;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.recordsmcp.access.WaitingLines.Place;
import io.recordsmcp.call.Call;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Decides when a call may run. It passes up to three lines:
 *
 * <ol>
 *   <li>Its caller's, which lets a few calls run at a time.
 *   <li>If it had to wait there and other callers are about, a narrower one of the same caller. The
 *       first width suits scans, which mostly wait for vendors; as many quick calls would fill
 *       every core. A call keeps its place here for a rest after its work, and leaves early if it
 *       proves to be a slow one.
 *   <li>The server's, since every running call costs memory in the SQL engine. Callers with little
 *       in flight have a line of their own here, so that busy ones cannot take every place.
 * </ol>
 */
final class Turns {
  /** How many calls each line lets run, and after what time a call counts as slow. */
  record Widths(int caller, int backlog, int server, Duration slow) {}

  private static final Duration STILL_ABOUT = Duration.ofSeconds(2);
  private static final int LITTLE_IN_FLIGHT = 2;
  private static final int REST_PER_WORK = 2;

  /** The latest call that did not have to wait in its caller's line. */
  private record Seen(String caller, Instant at) {}

  private final Widths widths;
  private final WaitingLines callers;
  private final WaitingLines backlogs;
  private final WaitingLines server;
  private final Clock clock;
  private volatile Seen latest = new Seen("", Instant.EPOCH);

  Turns(Widths widths, Clock clock) {
    String sendFewer = "Send fewer at once: %d of yours run at a time.".formatted(widths.caller());
    this.widths = widths;
    this.callers = new WaitingLines(widths.caller(), sendFewer);
    this.backlogs = new WaitingLines(widths.backlog(), sendFewer);
    this.server = new WaitingLines(widths.server(), "The server is busy. Try again shortly.");
    this.clock = clock;
  }

  <T> T inTurn(Caller caller, Call call, Supplier<T> work) {
    try (Place place = callers.join(caller.name())) {
      place.awaitTurn(call);
      int ahead = place.aheadAtJoining();
      Supplier<T> onServer = () -> inLine(ahead < LITTLE_IN_FLIGHT ? "light" : "busy", call, work);
      if (ahead < widths.caller()) {
        latest = new Seen(caller.name(), clock.instant());
      }
      return ahead >= widths.caller() && othersAreAbout(caller)
          ? givingWay(caller, call, onServer)
          : onServer.get();
    }
  }

  private boolean othersAreAbout(Caller caller) {
    Seen seen = latest;
    return !seen.caller().equals(caller.name())
        && seen.at().plus(STILL_ABOUT).isAfter(clock.instant());
  }

  private <T> T givingWay(Caller caller, Call call, Supplier<T> work) {
    Place place = backlogs.join(caller.name());
    Duration rest = Duration.ZERO;
    try {
      place.awaitTurn(call);
      leaveAfter(widths.slow(), place);
      Instant start = clock.instant();
      T result = work.get();
      rest = Duration.between(start, clock.instant()).multipliedBy(REST_PER_WORK);
      return result;
    } finally {
      leaveAfter(rest, place);
    }
  }

  private static void leaveAfter(Duration delay, Place place) {
    CompletableFuture.delayedExecutor(delay.toMillis(), MILLISECONDS, Runnable::run)
        .execute(place::close);
  }

  private <T> T inLine(String serverLine, Call call, Supplier<T> work) {
    try (Place place = server.join(serverLine)) {
      place.awaitTurn(call);
      return work.get();
    }
  }
}
