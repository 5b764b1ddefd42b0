package io.recordsmcp.mcp.http;

import static java.util.stream.Collectors.joining;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.recordsmcp.access.BucketStore;
import io.recordsmcp.access.Caller;
import io.recordsmcp.audit.CallReport;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.springframework.http.HttpStatus;

/** What {@code /metrics} shows. No label names a caller: the audit log does that. */
public final class Metrics {
  private static final Pattern SOURCE_LABEL = Pattern.compile("[{,]source=\"([^\"]*)\"");
  private static final Duration[] LATENCY_BUCKETS =
      LongStream.of(5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 15_000, 45_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  public Metrics() {
    new JvmMemoryMetrics().bindTo(registry);
  }

  public void callEnded(CallReport call) {
    registry.counter("records.calls", "tool", call.tool(), "outcome", call.outcome()).increment();
    if (call.error().equals(Optional.of(ErrorCode.RATE_LIMITED))) {
      refused(call.outcome());
      return;
    }
    Timer.builder("records.call.duration")
        .tag("tool", call.tool())
        .serviceLevelObjectives(LATENCY_BUCKETS)
        .register(registry)
        .record(call.time());
  }

  /** The status is 0 when no reply came. */
  public void vendorAsked(String source, int status) {
    registry
        .counter("records.vendor.requests", "source", source, "status", String.valueOf(status))
        .increment();
  }

  public void cacheAsked(String cache, boolean hit) {
    registry
        .counter("records.cache.requests", "cache", cache, "result", hit ? "hit" : "miss")
        .increment();
  }

  void refused(HttpStatus status) {
    refused(Texts.fold(status.name()));
  }

  private void refused(String reason) {
    registry.counter("records.refusals", "reason", reason).increment();
  }

  public void watchRedis(BucketStore buckets) {
    Gauge.builder("records.redis.up", () -> buckets.outage().isEmpty() ? 1 : 0).register(registry);
  }

  void watchStreams(Supplier<Number> open) {
    Gauge.builder("records.sse.streams", open).register(registry);
  }

  /** The Prometheus text, without the lines of sources that the caller may not see. */
  String scrape(Caller caller) {
    return registry
        .scrape()
        .lines()
        .filter(
            line -> {
              Matcher source = SOURCE_LABEL.matcher(line);
              return !source.find() || caller.mayRead(source.group(1));
            })
        .collect(joining("\n", "", "\n"));
  }
}
