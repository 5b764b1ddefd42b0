package io.recordsmcp.access;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.recordsmcp.access.FifoQueues.Ticket;
import io.recordsmcp.call.Call;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Decides when a call may run. It passes up to three queues:
 *
 * <ol>
 *   <li>Its caller's, which lets a few calls run at a time.
 *   <li>If it had to wait there and other callers are about, a narrower one of the same caller. The
 *       first width suits scans, which mostly wait for vendors; as many quick calls would fill
 *       every core. A call keeps its place here for a cooldown after its work, and leaves early if
 *       it proves to be a slow one.
 *   <li>The server's, since every running call costs memory in the SQL engine. Callers with little
 *       in flight have a queue of their own here, so that busy ones cannot take every place.
 * </ol>
 */
final class CallScheduler {
  /** How many calls each queue lets run, and after what time a call counts as slow. */
  record Concurrency(int caller, int backlog, int server, Duration slow) {}

  private static final Duration STILL_ABOUT = Duration.ofSeconds(2);
  private static final int LITTLE_IN_FLIGHT = 2;
  private static final int COOLDOWN_PER_WORK = 2;

  /** The latest call that did not have to wait in its caller's queue. */
  private record LastCall(String caller, Instant at) {}

  private final Concurrency concurrency;
  private final FifoQueues callers;
  private final FifoQueues backlogs;
  private final FifoQueues server;
  private final Clock clock;
  private volatile LastCall latest = new LastCall("", Instant.EPOCH);

  CallScheduler(Concurrency concurrency, Clock clock) {
    String sendFewer =
        "Send fewer at once: %d of yours run at a time.".formatted(concurrency.caller());
    this.concurrency = concurrency;
    this.callers = new FifoQueues(concurrency.caller(), sendFewer);
    this.backlogs = new FifoQueues(concurrency.backlog(), sendFewer);
    this.server = new FifoQueues(concurrency.server(), "The server is busy. Try again shortly.");
    this.clock = clock;
  }

  <T> T schedule(Caller caller, Call call, Supplier<T> work) {
    try (Ticket ticket = callers.join(caller.name())) {
      ticket.awaitTurn(call);
      int ahead = ticket.aheadAtJoining();
      Supplier<T> onServer = () -> queued(ahead < LITTLE_IN_FLIGHT ? "light" : "busy", call, work);
      if (ahead < concurrency.caller()) {
        latest = new LastCall(caller.name(), clock.instant());
      }
      return ahead >= concurrency.caller() && othersAreActive(caller)
          ? atLowPriority(caller, call, onServer)
          : onServer.get();
    }
  }

  private boolean othersAreActive(Caller caller) {
    LastCall seen = latest;
    return !seen.caller().equals(caller.name())
        && seen.at().plus(STILL_ABOUT).isAfter(clock.instant());
  }

  private <T> T atLowPriority(Caller caller, Call call, Supplier<T> work) {
    Ticket ticket = backlogs.join(caller.name());
    Duration cooldown = Duration.ZERO;
    try {
      ticket.awaitTurn(call);
      leaveAfter(concurrency.slow(), ticket);
      Instant start = clock.instant();
      T result = work.get();
      cooldown = Duration.between(start, clock.instant()).multipliedBy(COOLDOWN_PER_WORK);
      return result;
    } finally {
      leaveAfter(cooldown, ticket);
    }
  }

  private static void leaveAfter(Duration delay, Ticket ticket) {
    CompletableFuture.delayedExecutor(delay.toMillis(), MILLISECONDS, Runnable::run)
        .execute(ticket::close);
  }

  private <T> T queued(String serverQueue, Call call, Supplier<T> work) {
    try (Ticket ticket = server.join(serverQueue)) {
      ticket.awaitTurn(call);
      return work.get();
    }
  }
}
