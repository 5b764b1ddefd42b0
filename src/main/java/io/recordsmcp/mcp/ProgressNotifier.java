package io.recordsmcp.mcp;

import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.recordsmcp.call.Progress;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Turns a scan's progress into a few notifications a second, each further on than the last. */
final class ProgressNotifier implements Progress {
  private static final Duration GAP = Duration.ofMillis(200);

  private final Object token;
  private final LongSupplier nanoTime;
  private final Consumer<JSONRPCNotification> client;
  private long reported;
  private long quietUntil;

  ProgressNotifier(Object token, LongSupplier nanoTime, Consumer<JSONRPCNotification> client) {
    this.token = token;
    this.nanoTime = nanoTime;
    this.client = client;
    this.quietUntil = nanoTime.getAsLong();
  }

  @Override
  public synchronized void report(long records, OptionalLong total) {
    long now = nanoTime.getAsLong();
    if (records <= reported || now - quietUntil < 0) {
      return;
    }
    reported = records;
    quietUntil = now + GAP.toNanos();
    ProgressNotification.Builder notice =
        ProgressNotification.builder(token, (double) records)
            .message("Read " + Texts.count(records, "record"));
    if (total.orElse(0) >= records) {
      notice.total((double) total.getAsLong());
    }
    client.accept(new JSONRPCNotification(McpSchema.METHOD_NOTIFICATION_PROGRESS, notice.build()));
  }
}
