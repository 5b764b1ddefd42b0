package io.recordsmcp.call;

import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Runs one job at a time for each key. */
public final class BackgroundJobs implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundJobs.class);
  private static final Duration NO_LIMIT = Duration.ofDays(3_650);

  private record Running(Job<?> job, Call call) {}

  private final Clock clock;
  private final Map<Object, Running> running = new HashMap<>();
  private final AtomicBoolean waitedFor = new AtomicBoolean();
  private boolean closed;

  public BackgroundJobs(Clock clock) {
    this.clock = clock;
  }

  /**
   * Starts the work, or joins the job that has this key. Equal keys must mean results of one type.
   *
   * @param work gets a call without a deadline, whose progress is the job's
   */
  @SuppressWarnings({"unchecked", "FutureReturnValueIgnored"})
  public synchronized <V> Job<V> start(Object key, Function<Call, V> work) {
    Running earlier = running.get(key);
    if (earlier != null) {
      return (Job<V>) earlier.job();
    }
    Job<V> job = new Job<>(() -> waitedFor.set(true));
    Call call = new Call(clock, NO_LIMIT, job);
    if (closed) {
      call.cancel();
    }
    running.put(key, new Running(job, call));
    Workers.start(() -> work.apply(call))
        .whenComplete(
            (value, failure) -> {
              forget(key);
              if (failure == null) {
                job.result.complete(value);
              } else {
                LOG.atLevel(
                        failure.getCause() instanceof RecordsException ? Level.DEBUG : Level.ERROR)
                    .setCause(failure)
                    .log("A background job failed");
                job.result.completeExceptionally(failure);
              }
            });
    return job;
  }

  /** Whether a job has taken much of a call's time since this was last asked. */
  public boolean delayedACall() {
    return waitedFor.getAndSet(false);
  }

  /** Cancels the jobs, and gives them a moment to release what they hold. */
  @Override
  public void close() {
    List<Running> jobs;
    synchronized (this) {
      closed = true;
      jobs = List.copyOf(running.values());
    }
    jobs.forEach(job -> job.call().cancel());
    CompletableFuture.allOf(
            jobs.stream().map(job -> job.job().result).toArray(CompletableFuture<?>[]::new))
        .handle((all, failure) -> true)
        .completeOnTimeout(false, 1, TimeUnit.SECONDS)
        .join();
  }

  private synchronized void forget(Object key) {
    running.remove(key);
  }
}
