package io.recordsmcp.service;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.access.CallerLimits;
import io.recordsmcp.access.LocalBucketStore;
import io.recordsmcp.access.ManualClock;
import io.recordsmcp.audit.AuditLog;
import io.recordsmcp.audit.CallReport;
import io.recordsmcp.call.Progress;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.Configurations;
import io.recordsmcp.mcp.EchoService;
import io.recordsmcp.service.RecordsService.Result;
import io.recordsmcp.text.Json;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;

@Timeout(60)
class CallExecutorTest {
  private static final Caller ANN = new Caller("ann", Optional.empty());
  private static final Configuration CONFIGURATION =
      Configurations.withTwoSources(
          "limits: {calls_per_minute: 20000}\n"
              + "tokens: [{name: ann, token: a, calls_per_minute: 3}]");

  private final ManualClock clock = new ManualClock();
  private final EchoService echo = new EchoService();
  private CallExecutor executor = reportingTo(report -> {});

  @Test
  void eachCallerHasItsOwnRate() {
    assertThat(IntStream.range(0, 3).mapToObj(each -> call("echo", ANN)))
        .allMatch(result -> result.error().isEmpty());
    // It would never return if it reached the service.
    assertThat(call("hold", ANN).text())
        .isEqualTo("Rate limit reached: 3 calls a minute. Wait 20 s and ask again.");

    assertThat(call("echo", Caller.LOCAL).error()).isEmpty();

    clock.advance(Duration.ofSeconds(20));
    assertThat(call("echo", ANN).error()).isEmpty();
    assertThat(call("echo", ANN).error()).hasValue(RATE_LIMITED);
  }

  @Test
  void aBurstFromAThousandCallersWaitsWithoutThreadsAndIsAnswered() throws Exception {
    int threads = Thread.activeCount();
    List<CompletableFuture<Result>> calls =
        IntStream.range(0, 3_000)
            .mapToObj(
                each -> submit("hold", new Caller("caller" + each / 3, Optional.empty()), 100))
            .toList();
    for (int running = 0; running < 48; running++) {
      assertThat(echo.nextEvent()).isEqualTo("held");
    }

    assertThat(Thread.activeCount()).isLessThan(threads + 100);
    echo.release();
    assertThat(calls).allMatch(call -> call.join().text().equals("released"));
  }

  @Test
  void largeArgumentsFillTheQueueSooner() {
    List<CompletableFuture<Result>> calls =
        IntStream.range(0, 25).mapToObj(each -> submit("hold", Caller.LOCAL, 1 << 20)).toList();

    Result first = (Result) CompletableFuture.anyOf(calls.toArray(CompletableFuture[]::new)).join();
    echo.release();

    assertThat(first.text()).startsWith("The server's queue is full.");
    assertThat(calls).filteredOn(call -> call.join().error().isEmpty()).hasSize(24);
  }

  @Test
  void aCancelledCallStopsAndIsReported() throws Exception {
    CompletableFuture<CallReport> report = new CompletableFuture<>();
    executor = reportingTo(report::complete);
    CompletableFuture<Result> held = submit("hold", ANN, 1);
    assertThat(echo.nextEvent()).isEqualTo("held");

    held.cancel(true);

    assertThat(report.get().error()).hasValue(CANCELLED);
  }

  @Test
  void auditsEachCallInOneLineWithoutItsValues() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    try (AuditLog audit = new AuditLog(new PrintStream(log, false, UTF_8))) {
      executor = reportingTo(audit);
      call("echo", new Caller("oauth:李\nforged", Optional.empty()));
    }

    assertThat(log.toString(UTF_8))
        .isEqualTo(
            """
            {"audit":"2026-01-01T00:00:00Z","caller":"oauth:李\\nforged","tool":"echo",\
            "objects":["demo.echo"],"rows":1,"ms":0,"outcome":"ok"}
            """);
  }

  @Test
  void aLogThatNobodyReadsStopsNoCallAndOwnsUpToItsGap() throws Exception {
    CompletableFuture<Boolean> reader = new CompletableFuture<>();
    CompletableFuture<String> gap = new CompletableFuture<>();
    ByteArrayOutputStream pipe =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] line, int offset, int length) {
            reader.join();
            String text = new String(line, offset, length, UTF_8);
            if (text.contains("lines_lost")) {
              gap.complete(text);
            }
          }
        };
    try (AuditLog audit = new AuditLog(new PrintStream(pipe, false, UTF_8))) {
      executor = reportingTo(audit);

      assertThat(
              IntStream.range(0, AuditLog.BACKLOG + 6).mapToObj(each -> call("echo", Caller.LOCAL)))
          .allMatch(result -> result.error().isEmpty());
      reader.complete(true);

      assertThat(Json.tryParse(gap.get()).path("lines_lost").asInt()).isBetween(1, 5);
    }
  }

  private CallExecutor reportingTo(Consumer<CallReport> reports) {
    CallerLimits limits = new CallerLimits(CONFIGURATION, new LocalBucketStore(clock), clock);
    return new CallExecutor(limits, EchoService::newCall, clock, reports);
  }

  private Result call(String tool, Caller caller) {
    return submit(tool, caller, 1).join();
  }

  private CompletableFuture<Result> submit(String tool, Caller caller, int characters) {
    JsonNode arguments = Json.object().put("name", "a record value");
    return executor.submit(
        tool,
        characters,
        caller,
        Progress.UNHEARD,
        call -> echo.callTool(tool, arguments, caller, call));
  }
}
