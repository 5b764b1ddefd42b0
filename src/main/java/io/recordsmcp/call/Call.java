package io.recordsmcp.call;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The deadline and cancellation of one call. All waiting goes through it, so both take effect. */
public final class Call {
  private final Clock clock;
  private final Duration timeLimit;
  private final Duration span;
  private final Instant deadline;
  private final Progress progress;
  private final Set<String> objects;
  private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();

  public Call(Clock clock, Duration timeLimit, Progress progress) {
    this.clock = clock;
    this.timeLimit = timeLimit;
    this.span = timeLimit;
    this.deadline = clock.instant().plus(timeLimit);
    this.progress = progress;
    this.objects = new ConcurrentSkipListSet<>();
  }

  private Call(Call whole, Duration span, Instant deadline, Progress progress) {
    this.clock = whole.clock;
    this.timeLimit = whole.timeLimit;
    this.span = span;
    this.deadline = deadline;
    this.progress = progress;
    this.objects = whole.objects;
  }

  /** A part of this call that can be cancelled alone, and must end {@code reserve} sooner. */
  public Call child(Duration reserve) {
    return part(span, deadline.minus(reserve), progress);
  }

  /** A part of this call that ends after this long at the latest. */
  public Call limitedTo(Duration time) {
    return time.compareTo(remaining()) < 0
        ? part(time, clock.instant().plus(time), progress)
        : child(Duration.ZERO);
  }

  /** A part of this call that reports its progress to nobody. */
  public Call withoutProgress() {
    return part(span, deadline, Progress.UNHEARD);
  }

  private Call part(Duration ownSpan, Instant end, Progress heard) {
    Call part = new Call(this, ownSpan, end, heard);
    onCancel(part::cancel);
    return part;
  }

  /** How long before the deadline to stop waiting, so that an answer can still be given. */
  public Duration timeToAnswer() {
    return span.dividedBy(10);
  }

  public Duration timeLimit() {
    return timeLimit;
  }

  public Duration remaining() {
    Duration left = Duration.between(clock.instant(), deadline);
    return left.isNegative() ? Duration.ZERO : left;
  }

  public Progress progress() {
    return progress;
  }

  /** Notes an object that the call reaches for, which the audit log names if the call fails. */
  public void reach(String object) {
    objects.add(object);
  }

  public List<String> reached() {
    return List.copyOf(objects);
  }

  public void cancel() {
    cancelled.complete(true);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a listener.
  public void onCancel(Runnable listener) {
    cancelled.thenRun(listener);
  }

  public boolean isActive() {
    return !cancelled.isDone() && !remaining().isZero();
  }

  public void checkActive() {
    if (cancelled.isDone()) {
      throw cancellation();
    }
    if (remaining().isZero()) {
      throw timeout();
    }
  }

  /** Fails at once if the pause would outlast the call. */
  public void pause(Duration duration) {
    if (duration.compareTo(remaining()) >= 0) {
      throw timeout();
    }
    await(
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, duration.toNanos(), TimeUnit.NANOSECONDS));
  }

  /** The future's value, or the unchecked exception that it failed with. It is never cancelled. */
  public <T> T await(CompletableFuture<T> future) {
    try {
      CompletableFuture.anyOf(future, cancelled).get(remaining().toNanos(), TimeUnit.NANOSECONDS);
      if (cancelled.isDone()) {
        throw cancellation();
      }
      return future.get();
    } catch (TimeoutException e) {
      throw timeout();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw cancellation();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new CompletionException(e.getCause());
    }
  }

  public RecordsException timeout() {
    return new RecordsException(
        TIMED_OUT,
        "The call ran out of its %d s. Ask for less, or raise limits.call_seconds."
            .formatted(timeLimit.toSeconds()));
  }

  private static RecordsException cancellation() {
    return new RecordsException(CANCELLED, "The call was cancelled.");
  }
}
