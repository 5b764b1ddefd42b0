package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.recordsmcp.call.Call;
import io.recordsmcp.engine.duckdb.EngineException.Kind;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * All statements share one process and its memory, so one that fails may only have had a bad
 * neighbour.
 *
 * <ul>
 *   <li>If the process was replaced for another statement's fault, it runs again at once.
 *   <li>If the process crashed, it runs again once.
 *   <li>If memory ran out and it did not run alone, it runs again after those neighbours, twice at
 *       most.
 * </ul>
 *
 * The last two kinds take turns, so that the one at fault does not take the others with it again.
 */
final class Reruns {
  private static final int MEMORY_TRIES = 3;
  private static final Duration TURN = Duration.ofMillis(20);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

  private final int megabytes;
  private final Map<Long, CompletableFuture<Boolean>> running = new ConcurrentHashMap<>();
  private final AtomicLong started = new AtomicLong();
  private final Semaphore turn = new Semaphore(1);

  Reruns(int megabytes) {
    this.megabytes = megabytes;
  }

  <T, E extends Exception> T run(Call call, Database.Work<T, E> work) throws E {
    int crashes = 0;
    int shortages = 0;
    while (true) {
      boolean hasTurn = crashes + shortages > 0 && takeTurn(call);
      long number = started.incrementAndGet();
      running.put(number, new CompletableFuture<>());
      boolean first = running.size() == 1;
      boolean shortOfMemory;
      try {
        return work.run();
      } catch (EngineException e) {
        shortOfMemory = e.kind() == Kind.OUT_OF_MEMORY;
        if (shortOfMemory && first && started.get() == number) {
          throw tooLarge("The statement");
        }
        if (shortOfMemory && ++shortages == MEMORY_TRIES) {
          throw tooLarge("The statement, with those that ran beside it,");
        }
        if (!shortOfMemory
            && e.kind() != Kind.REPLACED
            && (e.kind() != Kind.CRASHED || ++crashes > 1)) {
          throw e;
        }
      } finally {
        requireNonNull(running.remove(number)).complete(true);
        turn.release(hasTurn ? 1 : 0);
      }
      call.checkActive();
      if (shortOfMemory) {
        awaitNeighbours(call);
      }
    }
  }

  /** Gives up in the end: the holder may be a statement that waits for this very work. */
  private boolean takeTurn(Call call) {
    for (long tries = 2 * patience(call).dividedBy(TURN); tries > 0; tries--) {
      if (turn.tryAcquire()) {
        return true;
      }
      call.pause(TURN);
    }
    return false;
  }

  /** Not for long: a neighbour may only be waiting for its vendor. */
  private void awaitNeighbours(Call call) {
    call.await(
        CompletableFuture.allOf(running.values().toArray(CompletableFuture<?>[]::new))
            .thenApply(all -> true)
            .completeOnTimeout(false, patience(call).toMillis(), MILLISECONDS));
  }

  private static Duration patience(Call call) {
    return Collections.min(List.of(call.remaining().dividedBy(4), LONGEST_WAIT));
  }

  private EngineException tooLarge(String subject) {
    return new EngineException(
        Kind.OUT_OF_MEMORY, "%s needs more than the engine's %d MB".formatted(subject, megabytes));
  }
}
