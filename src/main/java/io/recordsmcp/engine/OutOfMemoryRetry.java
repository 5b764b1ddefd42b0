package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.EngineException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * All statements share the engine's memory, so one that runs out may only have met a greedy
 * neighbour. If it did not run alone it is tried again once those neighbours have ended, and such
 * retries take turns.
 */
final class OutOfMemoryRetry {
  private static final int TRIES = 3;
  private static final Duration TURN = Duration.ofMillis(50);

  private final int megabytes;
  private final Map<Long, CompletableFuture<Boolean>> running = new ConcurrentHashMap<>();
  private final AtomicLong started = new AtomicLong();
  private final Semaphore retrying = new Semaphore(1);

  OutOfMemoryRetry(int megabytes) {
    this.megabytes = megabytes;
  }

  /** The statement throws an EngineException only for lack of memory. */
  <T> T run(Call call, Supplier<T> statement) {
    Optional<T> result = attempt(statement);
    for (int tries = 1; result.isEmpty() && tries < TRIES; tries++) {
      awaitNeighbours(call);
      while (!retrying.tryAcquire()) {
        call.pause(TURN);
      }
      try {
        result = attempt(statement);
      } finally {
        retrying.release();
      }
    }
    return result.orElseThrow(() -> refusal("The statement, with those that ran beside it,"));
  }

  private <T> Optional<T> attempt(Supplier<T> statement) {
    long number = started.incrementAndGet();
    running.put(number, new CompletableFuture<>());
    boolean first = running.size() == 1;
    try {
      return Optional.of(statement.get());
    } catch (EngineException outOfMemory) {
      if (first && started.get() == number) {
        throw refusal("The statement");
      }
      return Optional.empty();
    } finally {
      requireNonNull(running.remove(number)).complete(true);
    }
  }

  /** Not for long: a neighbour may only be waiting for its vendor. */
  private void awaitNeighbours(Call call) {
    call.await(
        CompletableFuture.allOf(running.values().toArray(CompletableFuture<?>[]::new))
            .thenApply(all -> true)
            .completeOnTimeout(false, call.remaining().toMillis() / 4, MILLISECONDS));
  }

  private RecordsException refusal(String subject) {
    return new RecordsException(
        LIMIT_EXCEEDED,
        "%s needs more than the engine's %d MB. Join on a key, filter sooner, or build smaller values; or raise limits.engine_megabytes, or store.megabytes for a large join or sort."
            .formatted(subject, megabytes));
  }
}
