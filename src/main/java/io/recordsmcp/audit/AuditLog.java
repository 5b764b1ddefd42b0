package io.recordsmcp.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.temporal.ChronoUnit.MILLIS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.recordsmcp.text.Json;
import java.io.PrintStream;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import tools.jackson.databind.node.ObjectNode;

/**
 * One line of JSON a call. Its own thread writes them, because some clients never read a server's
 * stderr, and a full pipe must not stop the calls.
 */
public final class AuditLog implements Consumer<CallReport>, AutoCloseable {
  public static final int BACKLOG = 10_000;

  private final PrintStream out;
  private final AtomicLong lost = new AtomicLong();
  private final ThreadPoolExecutor writer;

  public AuditLog(PrintStream out) {
    this.out = out;
    this.writer =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            SECONDS,
            new LinkedBlockingQueue<>(BACKLOG),
            task -> {
              Thread thread = new Thread(task, "audit-log");
              thread.setDaemon(true);
              return thread;
            },
            (task, executor) -> lost.incrementAndGet());
  }

  @Override
  public void accept(CallReport report) {
    writer.execute(() -> write(report));
  }

  /** Waits briefly for the lines that are still to be written. */
  @Override
  public void close() {
    writer.shutdown();
    try {
      writer.awaitTermination(1, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void write(CallReport report) {
    ObjectNode line =
        Json.object()
            .put("audit", report.start().truncatedTo(MILLIS).toString())
            .put("caller", report.caller().name())
            .put("tool", report.tool())
            .set("objects", Json.array(report.objects()))
            .put("rows", report.rows())
            .put("ms", report.time().toMillis())
            .put("outcome", report.outcome());
    long lostLines = lost.getAndSet(0);
    if (lostLines > 0) {
      line.put("lines_lost", lostLines);
    }
    out.writeBytes((line + "\n").getBytes(UTF_8));
    out.flush();
  }
}
