package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duck.EngineException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * All statements share the engine's memory, so one that runs out may only have met a greedy
 * neighbour. If it did not run alone it is tried again, and such retries take turns.
 */
final class SharedMemory {
  private static final int TRIES = 3;
  private static final Duration TURN = Duration.ofMillis(50);

  private final int megabytes;
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicLong started = new AtomicLong();
  private final Semaphore retrying = new Semaphore(1);

  SharedMemory(int megabytes) {
    this.megabytes = megabytes;
  }

  /** The statement throws an EngineException only for lack of memory. */
  <T> T run(Call call, Supplier<T> statement) {
    Optional<T> result = attempt(statement);
    for (int tries = 1; result.isEmpty() && tries < TRIES; tries++) {
      do {
        call.pause(TURN);
      } while (!retrying.tryAcquire());
      try {
        result = attempt(statement);
      } finally {
        retrying.release();
      }
    }
    return result.orElseThrow(this::refusal);
  }

  private <T> Optional<T> attempt(Supplier<T> statement) {
    long number = started.incrementAndGet();
    boolean first = running.incrementAndGet() == 1;
    try {
      return Optional.of(statement.get());
    } catch (EngineException outOfMemory) {
      if (first && started.get() == number) {
        throw refusal();
      }
      return Optional.empty();
    } finally {
      running.decrementAndGet();
    }
  }

  private RecordsException refusal() {
    return new RecordsException(
        LIMIT_EXCEEDED,
        "The statement needs more than the engine's %d MB. Join on a key, filter sooner, or build smaller values; or raise limits.engine_megabytes."
            .formatted(megabytes));
  }
}
