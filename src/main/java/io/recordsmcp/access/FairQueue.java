package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Decides when a call may run. Callers take turns, and each one's calls keep their order. A waiting
 * call holds no thread, so only memory limits how many may wait.
 *
 * <p>A caller's full width suits scans, which mostly wait for vendors, but as many quick calls fill
 * every core. So while other callers are active, its backlog runs only a few calls at a time, with
 * a pause after each. A call that proves slow no longer counts for that.
 */
final class FairQueue {
  /**
   * @param perCaller how many of one caller's calls may run
   * @param perBacklog how many of its backlog may, while they are younger than {@code slow}
   * @param running how many calls may run. Once half of them do, a caller may run only two, so that
   *     a few busy callers cannot take every place
   * @param bytes the memory for all calls, running or waiting
   */
  record Capacity(int perCaller, int perBacklog, Duration slow, int running, long bytes) {}

  private static final int PER_CALLER_WHEN_BUSY = 2;
  private static final int PAUSE_PER_WORK = 2;
  private static final Duration ACTIVE_FOR = Duration.ofSeconds(2);

  private static final class Line {
    private final String caller;
    private final Deque<Ticket> waiting = new ArrayDeque<>();
    private final Map<Ticket, Instant> pacing = new HashMap<>();
    private int running;
    private long bytes;

    Line(String caller) {
      this.caller = caller;
    }
  }

  /**
   * One call.
   *
   * @param backlog whether it came when its caller had a full width in flight
   * @param turn completes when the call may run, or fails when it never will
   */
  private record Ticket(Line line, long bytes, boolean backlog, CompletableFuture<Boolean> turn) {}

  /** The latest call that was not backlog. */
  private record Arrival(String caller, Instant at) {}

  private final Capacity capacity;
  private final Clock clock;

  /** In the order of their next turns. */
  private final Map<String, Line> lines = new LinkedHashMap<>();

  private final Set<Ticket> running = new HashSet<>();
  private long bytes;

  private Arrival latest = new Arrival("", Instant.EPOCH);

  FairQueue(Capacity capacity, Clock clock) {
    this.capacity = capacity;
    this.clock = clock;
  }

  /**
   * Does the work on a worker in its turn, or fails with a RecordsException without starting it.
   */
  <T> CompletableFuture<T> submit(String caller, long size, Call call, Supplier<T> work) {
    Ticket ticket;
    List<Ticket> evicted;
    synchronized (this) {
      ticket = join(caller, size);
      evicted = evict();
    }
    evicted.forEach(other -> other.turn().completeExceptionally(full()));
    call.onCancel(
        () ->
            ticket
                .turn()
                .completeExceptionally(new RecordsException(CANCELLED, "The call was cancelled.")));
    advance();
    return ticket
        .turn()
        .orTimeout(call.remaining().toNanos(), NANOSECONDS)
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    failure instanceof TimeoutException ? waitedTooLong(call) : failure))
        .thenApplyAsync(turn -> work.get(), Workers::execute)
        .whenComplete(
            (result, failure) -> {
              leave(ticket);
              advance();
            });
  }

  private Ticket join(String caller, long size) {
    Line line = lines.computeIfAbsent(caller, Line::new);
    Ticket ticket =
        new Ticket(
            line,
            size,
            line.running + line.waiting.size() >= capacity.perCaller(),
            new CompletableFuture<>());
    if (!ticket.backlog()) {
      latest = new Arrival(caller, clock.instant());
    }
    line.waiting.add(ticket);
    line.bytes += size;
    bytes += size;
    return ticket;
  }

  /** While memory is short, the caller that holds the most loses its newest waiting call. */
  private List<Ticket> evict() {
    List<Ticket> evicted = new ArrayList<>();
    while (bytes > capacity.bytes()) {
      Ticket newest =
          lines.values().stream()
              .filter(line -> !line.waiting.isEmpty())
              .max(Comparator.comparingLong(line -> line.bytes))
              .orElseThrow()
              .waiting
              .getLast();
      leave(newest);
      evicted.add(newest);
    }
    return evicted;
  }

  /** Turns are given outside the lock, since what waits for them runs on this thread. */
  private void advance() {
    for (Optional<Ticket> next = next(); next.isPresent(); next = next()) {
      next.get().turn().complete(true);
    }
  }

  private synchronized Optional<Ticket> next() {
    if (running.size() >= capacity.running()) {
      return Optional.empty();
    }
    int most =
        running.size() < capacity.running() / 2 ? capacity.perCaller() : PER_CALLER_WHEN_BUSY;
    return lines.values().stream()
        .filter(line -> !line.waiting.isEmpty() && line.running < most && !mustYield(line))
        .findFirst()
        .map(this::start);
  }

  private boolean mustYield(Line line) {
    return line.pacing.size() >= capacity.perBacklog()
        && !latest.caller().equals(line.caller)
        && latest.at().plus(ACTIVE_FOR).isAfter(clock.instant());
  }

  private Ticket start(Line line) {
    Ticket ticket = line.waiting.remove();
    running.add(ticket);
    line.running++;
    lines.remove(line.caller);
    lines.put(line.caller, line);
    if (ticket.backlog()) {
      line.pacing.put(ticket, clock.instant());
      stopPacingAfter(capacity.slow(), ticket);
    }
    return ticket;
  }

  private void stopPacingAfter(Duration delay, Ticket ticket) {
    CompletableFuture.delayedExecutor(delay.toNanos(), NANOSECONDS, Runnable::run)
        .execute(
            () -> {
              synchronized (this) {
                ticket.line().pacing.remove(ticket);
              }
              advance();
            });
  }

  private synchronized void leave(Ticket ticket) {
    Line line = ticket.line();
    if (running.remove(ticket)) {
      line.running--;
      Instant start = line.pacing.get(ticket);
      if (start != null) {
        stopPacingAfter(
            Duration.between(start, clock.instant()).multipliedBy(PAUSE_PER_WORK), ticket);
      }
    } else if (!line.waiting.remove(ticket)) {
      return;
    }
    line.bytes -= ticket.bytes();
    bytes -= ticket.bytes();
    if (line.running == 0 && line.waiting.isEmpty()) {
      lines.remove(line.caller);
    }
  }

  private static RecordsException full() {
    return new RecordsException(
        RATE_LIMITED,
        "The server's queue is full. Send fewer or smaller calls at once, and try again shortly.");
  }

  private RecordsException waitedTooLong(Call call) {
    return new RecordsException(
        TIMED_OUT,
        "The call's %d s passed while it waited its turn. Send fewer at once: at most %d of yours run at a time, and fewer while the server is busy."
            .formatted(call.timeLimit().toSeconds(), capacity.perCaller()));
  }
}
