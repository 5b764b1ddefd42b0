package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Workers;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.mcp.http.Web;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Counts over an invented file, on {@code /mcp}. No two statements are the same. */
final class CountLoad {
  private static final int ROWS = 3_376;
  private static final int CALLERS = 1_000;
  private static final int BURST_CALLS = 3 * CALLERS;
  private static final int STEADY_CLIENTS = 16;

  /** The processor time and the memory are those of the server and its engine process. */
  record Run(long calls, long right, double seconds, long processorMillis, double peakMegabytes) {
    double millisEach() {
      return (double) processorMillis / right;
    }

    double secondsAThousand() {
      return 1_000 * seconds / right;
    }
  }

  private final HostedJar server;
  private final Web web;
  private final AtomicInteger asked = new AtomicInteger();

  CountLoad(HostedJar server) throws IOException, InterruptedException {
    this.server = server;
    this.web = server.web();
  }

  static String configuration(Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("places.csv"),
            IntStream.range(0, ROWS)
                .mapToObj(
                    row ->
                        "%d,Place %d,Town %d,S%d,Land,%d.%06d,-%d.%06d"
                            .formatted(
                                row, row, row % 900, row % 50, row % 70, row * 271, row % 170,
                                row * 137))
                .collect(joining("\n", "n,name,city,state,country,latitude,longitude\n", "\n")));
    return "sources: {local: {type: files, path: '%s'}}\nlimits: {calls_per_minute: 100000}\ntokens: [%s]"
        .formatted(
            file,
            IntStream.range(0, CALLERS)
                .mapToObj("{name: c%1$d, token: token-%1$d}"::formatted)
                .collect(joining(", ")));
  }

  /** A few clients, each of which asks again as soon as it is answered. */
  Run sustain(Duration time) throws Exception {
    long end = System.nanoTime() + time.toNanos();
    return measure(
        () ->
            IntStream.range(0, STEADY_CLIENTS)
                .mapToObj(client -> Workers.start(() -> askUntil(end)))
                .toList()
                .stream()
                .mapToLong(CompletableFuture::join)
                .sum());
  }

  /** Every caller sends its calls, each on a connection of its own, before any answer is read. */
  Run burst() throws Exception {
    return measure(
        () -> {
          Map<Integer, Socket> calls = new LinkedHashMap<>();
          while (calls.size() < BURST_CALLS) {
            int number = asked.incrementAndGet();
            calls.put(
                number,
                caller(number)
                    .with("Connection", "close")
                    .postOnSocket("localhost", request(number)));
          }
          long right = 0;
          for (Map.Entry<Integer, Socket> call : calls.entrySet()) {
            try (Socket socket = call.getValue()) {
              right +=
                  isRight(call.getKey(), new String(socket.getInputStream().readAllBytes(), UTF_8))
                      ? 1
                      : 0;
            }
          }
          return right;
        });
  }

  private long askUntil(long end) {
    long right = 0;
    while (System.nanoTime() - end < 0) {
      int number = asked.incrementAndGet();
      right += isRight(number, caller(number).post("/mcp", request(number)).body()) ? 1 : 0;
    }
    return right;
  }

  private Run measure(Callable<Long> rightAnswers) throws Exception {
    int before = asked.get();
    long processor = processorMillis();
    long start = System.nanoTime();
    FutureTask<Long> load = new FutureTask<>(rightAnswers);
    CompletableFuture<Long> end =
        Workers.start(
            () -> {
              load.run();
              return System.nanoTime();
            });
    long peak = 0;
    while (!end.isDone()) {
      Thread.sleep(500);
      peak = Math.max(peak, Jar.residentMegabytes(server.process()));
    }
    return new Run(
        asked.get() - before,
        load.get(),
        (end.get() - start) / 1e9,
        processorMillis() - processor,
        (double) peak);
  }

  private long processorMillis() {
    return Stream.concat(Stream.of(server.process().toHandle()), server.process().descendants())
        .mapToLong(process -> process.info().totalCpuDuration().orElseThrow().toMillis())
        .sum();
  }

  private Web caller(int number) {
    return web.as("token-" + number % CALLERS);
  }

  private static String request(int number) {
    String sql =
        "SELECT %d AS mark, count(*) AS n FROM local.places WHERE n < %d"
            .formatted(number, number % ROWS);
    return Rpc.call(number, "query", object("sql", sql).toString());
  }

  private static boolean isRight(int number, String reply) {
    return reply.contains("- mark: %d\\n- n: %d\"".formatted(number, number % ROWS));
  }
}
