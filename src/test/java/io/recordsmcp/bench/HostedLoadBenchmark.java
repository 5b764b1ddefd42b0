package io.recordsmcp.bench;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.bench.HostedLoadClient.Outcome;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.mcp.http.Web;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * 200 agents on 20 tokens each ask every few seconds, for 60 s after a warm-up. In the second half,
 * 50 more on one token ask as fast as they can. docs/performance.md has the command.
 */
final class HostedLoadBenchmark {
  /** {@code -Dprogram=…} measures another build's launcher. */
  private static final List<String> PROGRAM =
      List.of(System.getProperty("program", "bin/records-mcp"));

  private static final int CLIENTS = 200;
  private static final int TOKENS = 20;
  private static final int FLOODERS = 50;
  private static final int SECONDS_BETWEEN_CALLS = 4;
  private static final int WARM_UP = 20;
  private static final int FLOOD = WARM_UP + 30;
  private static final int END = FLOOD + 30;

  private record Sample(double second, double millis, Outcome outcome) {}

  private final Crm crm = Crm.of(1_000);
  private final Queue<Sample> behaved = new ConcurrentLinkedQueue<>();
  private final Queue<Sample> flooded = new ConcurrentLinkedQueue<>();

  @AutoClose("shutdownNow")
  private final ExecutorService threads = Executors.newCachedThreadPool();

  private long start;

  @Test
  void staysRightSmallAndFair() throws Exception {
    List<Long> megabytes = new ArrayList<>();
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, crm.objects());
        HostedJar server = new HostedJar(PROGRAM, configuration(feishu))) {
      List<Future<?>> clients = startClients(server.web());
      for (int second = WARM_UP; second < END; second++) {
        sleepUntil(second);
        megabytes.add(Jar.residentMegabytes(server.process()));
      }
      for (Future<?> client : clients) {
        // A lost answer leaves its client waiting.
        client.get(60, SECONDS);
      }
    }

    double calm = percentile(95, WARM_UP, FLOOD);
    double underFlood = percentile(95, FLOOD, END);
    long beforeFlood = megabytes.get(FLOOD - WARM_UP - 1);
    System.out.printf(
        """
        Well-behaved calls: %d, of which right: %d
        p50 / p95 alone:       %.1f / %.1f ms
        p50 / p95 under flood: %.1f / %.1f ms
        Flood: %d answered, %d refused
        Resident MB, server and engine process, every 10 s: %s; peak %d
        """,
        behaved.size(),
        count(behaved, Outcome.RIGHT),
        percentile(50, WARM_UP, FLOOD),
        calm,
        percentile(50, FLOOD, END),
        underFlood,
        count(flooded, Outcome.RIGHT),
        count(flooded, Outcome.RATE_LIMITED),
        IntStream.of(0, 9, 19, 29, 39, 49, 59).mapToObj(megabytes::get).toList(),
        Collections.max(megabytes));
    assertThat(count(behaved, Outcome.RIGHT)).isEqualTo(CLIENTS * END / SECONDS_BETWEEN_CALLS);
    assertThat(count(flooded, Outcome.WRONG)).isZero();
    assertThat(Collections.max(megabytes)).isLessThan(512);
    assertThat(megabytes.get(megabytes.size() - 1)).isLessThan(beforeFlood * 115 / 100);
    assertThat(underFlood).isLessThanOrEqualTo(2 * calm);
  }

  private List<Future<?>> startClients(Web web) throws IOException {
    List<HostedLoadClient> clients = new ArrayList<>();
    for (int number = 0; number < CLIENTS + FLOODERS; number++) {
      int token = number < CLIENTS ? number / (CLIENTS / TOKENS) : TOKENS;
      clients.add(new HostedLoadClient(number, web.as("token-" + token), crm));
    }
    start = System.nanoTime();
    return IntStream.range(0, clients.size())
        .<Future<?>>mapToObj(number -> threads.submit(() -> run(number, clients.get(number))))
        .toList();
  }

  /**
   * A call's time runs from when it was due, so that a stalled server cannot hide by slowing us.
   */
  private boolean run(int number, HostedLoadClient client) throws Exception {
    try (client) {
      if (number < CLIENTS) {
        // 37 is prime to 200, which spreads each token's clients over the interval.
        double first = (double) SECONDS_BETWEEN_CALLS * (number * 37 % CLIENTS) / CLIENTS;
        for (double due = first; due < END; due += SECONDS_BETWEEN_CALLS) {
          sleepUntil(due);
          behaved.add(ask(client, due));
        }
      } else {
        sleepUntil(FLOOD);
        while (now() < END) {
          flooded.add(ask(client, now()));
        }
      }
    }
    return true;
  }

  private Sample ask(HostedLoadClient client, double due) throws IOException {
    Outcome outcome = client.ask();
    return new Sample(due, (now() - due) * 1_000, outcome);
  }

  private double percentile(int percent, int from, int to) {
    double[] millis =
        behaved.stream()
            .filter(sample -> sample.second() >= from && sample.second() < to)
            .mapToDouble(Sample::millis)
            .sorted()
            .toArray();
    return millis[millis.length * percent / 100];
  }

  private double now() {
    return (System.nanoTime() - start) / 1e9;
  }

  private void sleepUntil(double second) throws InterruptedException {
    NANOSECONDS.sleep((long) ((second - now()) * 1e9));
  }

  private static long count(Queue<Sample> samples, Outcome outcome) {
    return samples.stream().filter(sample -> sample.outcome() == outcome).count();
  }

  private static String configuration(FakeFeishu feishu) {
    return """
    sources: {demo: {type: demo}, crm: %s}
    limits: {calls_per_minute: 180}
    tokens: [%s]
    """
        .formatted(
            feishu.settings(true),
            IntStream.rangeClosed(0, TOKENS)
                .mapToObj("{name: team-%1$d, token: token-%1$d}"::formatted)
                .collect(joining(", ")));
  }
}
