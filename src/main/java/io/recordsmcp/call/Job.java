package io.recordsmcp.call;

import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Work that goes on when the calls that wait for it have ended. */
public final class Job<V> implements Progress {
  private static final Duration REPORT_EVERY = Duration.ofMillis(200);

  /** How far it has come, in records. */
  private record Extent(long done, OptionalLong total) {}

  final CompletableFuture<V> result = new CompletableFuture<>();
  private final Runnable onLongWait;
  private volatile Extent extent = new Extent(0, OptionalLong.empty());

  Job(Runnable onLongWait) {
    this.onLongWait = onLongWait;
  }

  @Override
  public void report(long records, OptionalLong total) {
    extent = new Extent(records, total);
  }

  public long done() {
    return extent.done();
  }

  public OptionalLong total() {
    return extent.total();
  }

  /** "12,000 of 25,000 records (48%)". */
  public String describe(String noun) {
    Extent now = extent;
    long total = Math.max(now.done(), now.total().orElse(0));
    return now.total().isEmpty() || total == 0
        ? Texts.count(now.done(), noun)
        : "%s of %s (%d%%)"
            .formatted(
                Texts.number(now.done()), Texts.count(total, noun), 100 * now.done() / total);
  }

  /**
   * Waits while the call has time to give an answer, and tells it the progress. Throws the job's
   * failure.
   */
  public Optional<V> await(Call call) {
    return await(call, call.timeToAnswer());
  }

  /** Empty if the job is still running when the call has only {@code reserve} left. */
  public Optional<V> await(Call call, Duration reserve) {
    long reported = 0;
    while (!result.isDone() && call.remaining().compareTo(reserve) > 0) {
      Duration turn = Collections.min(List.of(REPORT_EVERY, call.remaining().minus(reserve)));
      boolean ended =
          call.await(
              result
                  .handle((value, failure) -> true)
                  .completeOnTimeout(false, turn.toNanos(), TimeUnit.NANOSECONDS));
      Extent now = extent;
      if (!ended && now.done() > reported) {
        reported = now.done();
        call.progress().report(now.done(), now.total());
      }
    }
    if (reported > 0 || !result.isDone()) {
      onLongWait.run();
    }
    return result.isDone() ? Optional.of(call.await(result)) : Optional.empty();
  }
}
