package io.recordsmcp.service;

import static io.recordsmcp.access.CallerLimits.CONCURRENT_CALLS;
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
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.Configurations;
import io.recordsmcp.mcp.EchoService;
import io.recordsmcp.service.RecordsService.Result;
import io.recordsmcp.text.Json;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;

@Timeout(60)
class RateLimitedRecordsServiceTest {
  private static final Caller ANN = new Caller("ann", Optional.empty());
  private static final Configuration CONFIGURATION =
      Configurations.withTwoSources(
          "limits: {calls_per_minute: 20000}\n"
              + "tokens: [{name: ann, token: a, calls_per_minute: 3}]");

  private final ManualClock clock = new ManualClock();
  private final EchoService echo = new EchoService();
  private RecordsService service = reportingTo(report -> {});

  @Test
  void toolCallsAndResourceReadsShareTheirCallersRate() {
    assertThat(call("echo", ANN).error()).isEmpty();
    assertThat(call("echo", ANN).error()).isEmpty();
    assertThat(service.readResource("records://a", ANN, newCall()).error()).isEmpty();

    // It would never return if it reached the service.
    assertThat(call("hold", ANN).text())
        .isEqualTo("Rate limit reached: 3 calls a minute. Wait 20 s and ask again.");
    assertThat(service.readResource("records://a", ANN, newCall()).error()).hasValue(RATE_LIMITED);
    assertThat(call("echo", Caller.LOCAL).error()).isEmpty();

    clock.advance(Duration.ofSeconds(20));
    assertThat(call("echo", ANN).error()).isEmpty();
    assertThat(call("echo", ANN).error()).hasValue(RATE_LIMITED);
  }

  @Test
  void callsOverTheCapWaitTheirTurnAndHoldUpNobodyElse() throws Exception {
    List<CompletableFuture<Result>> calls = new ArrayList<>();
    for (int running = 0; running < CONCURRENT_CALLS; running++) {
      calls.add(Workers.start(() -> call("hold", Caller.LOCAL)));
      assertThat(echo.nextEvent()).isEqualTo("held");
    }
    IntStream.range(0, 50)
        .forEach(more -> calls.add(Workers.start(() -> call("echo", Caller.LOCAL))));
    Call impatient = new Call(clock, Duration.ofMillis(50), Progress.UNHEARD);
    Call cancelled = newCall();
    cancelled.cancel();

    assertThat(service.callTool("echo", Json.object(), Caller.LOCAL, impatient).text())
        .contains("Send fewer at once: 8 of yours");
    assertThat(service.callTool("echo", Json.object(), Caller.LOCAL, cancelled).error())
        .hasValue(CANCELLED);
    assertThat(call("echo", ANN).error()).isEmpty();
    assertThat(calls).noneMatch(CompletableFuture::isDone);

    echo.release();
    assertThat(calls).allMatch(call -> call.join().error().isEmpty());
  }

  @Test
  void fewCallsWithLargeArgumentsMayBeInFlight() throws Exception {
    JsonNode large = Json.object().put("sql", "x".repeat(40_000));
    List<CompletableFuture<Result>> calls =
        IntStream.range(0, 17)
            .mapToObj(
                each ->
                    Workers.start(() -> service.callTool("hold", large, Caller.LOCAL, newCall())))
            .toList();

    Result first = (Result) CompletableFuture.anyOf(calls.toArray(CompletableFuture[]::new)).get();
    echo.release();

    assertThat(first.text()).startsWith("16 calls are in flight already.");
    assertThat(calls).filteredOn(call -> call.join().error().isEmpty()).hasSize(16);
  }

  @Test
  void auditsEachCallInOneLineWithoutItsValues() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    try (AuditLog audit = new AuditLog(new PrintStream(log, false, UTF_8))) {
      service = reportingTo(audit);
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
      service = reportingTo(audit);

      assertThat(
              IntStream.range(0, AuditLog.BACKLOG + 6).mapToObj(each -> call("echo", Caller.LOCAL)))
          .allMatch(result -> result.error().isEmpty());
      reader.complete(true);

      assertThat(Json.tryParse(gap.get()).path("lines_lost").asInt()).isBetween(1, 5);
    }
  }

  private RecordsService reportingTo(Consumer<CallReport> reports) {
    CallerLimits limits = new CallerLimits(CONFIGURATION, new LocalBucketStore(clock), clock);
    return new RateLimitedRecordsService(echo, limits, clock, reports);
  }

  private Result call(String tool, Caller caller) {
    return service.callTool(tool, Json.object().put("name", "a record value"), caller, newCall());
  }

  private static Call newCall() {
    return EchoService.newCall(Progress.UNHEARD);
  }
}
