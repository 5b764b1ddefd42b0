package io.recordsmcp.service;

import io.recordsmcp.access.Caller;
import io.recordsmcp.access.CallerLimits;
import io.recordsmcp.audit.CallReport;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.service.RecordsService.Result;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs the tool calls and resource reads of MCP clients within their limits, and reports each. */
public final class CallExecutor {
  private final CallerLimits limits;
  private final Function<Progress, Call> calls;
  private final Clock clock;
  private final Consumer<CallReport> reports;

  public CallExecutor(
      CallerLimits limits,
      Function<Progress, Call> calls,
      Clock clock,
      Consumer<CallReport> reports) {
    this.limits = limits;
    this.calls = calls;
    this.clock = clock;
    this.reports = reports;
  }

  /**
   * Never blocks. A refusal is a result like any other, and cancelling the future cancels the call.
   *
   * @param characters the size of the arguments
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a listener.
  public CompletableFuture<Result> submit(
      String tool, int characters, Caller caller, Progress progress, Function<Call, Result> work) {
    Instant start = clock.instant();
    Call call = calls.apply(progress);
    CompletableFuture<Result> answer =
        limits
            .submit(caller, call, characters, () -> work.apply(call))
            .exceptionallyCompose(CallExecutor::refusal)
            .thenApply(
                result -> {
                  Duration time = Duration.between(start, clock.instant());
                  List<String> objects =
                      result.error().isPresent() ? call.reached() : result.objects();
                  reports.accept(
                      new CallReport(
                          start, time, caller, tool, objects, result.rows(), result.error()));
                  return result;
                })
            // Cancelling a stage skips its work, and a cancelled call must still be reported.
            .copy();
    answer.whenComplete(
        (result, failure) -> {
          if (answer.isCancelled()) {
            call.cancel();
          }
        });
    return answer;
  }

  private static CompletableFuture<Result> refusal(Throwable failure) {
    return failure.getCause() instanceof RecordsException refusal
        ? CompletableFuture.completedFuture(Result.failure(refusal))
        : CompletableFuture.failedFuture(failure);
  }
}
