package io.recordsmcp.mcp;

import static io.modelcontextprotocol.modern.McpSchema.METHOD_NOTIFICATION_CANCELLED;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.access.Caller;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import reactor.core.Disposable;
import reactor.core.Disposables;

/**
 * One client's channel, on stdio or SSE. It keeps the requests in flight, which the SDK does not,
 * so that they can be cancelled or waited for.
 */
public final class Connection {
  private record Running(Object id, Disposable.Swap subscription) {}

  private final Dispatcher dispatcher;
  private final Caller caller;
  private final Consumer<JSONRPCMessage> client;
  private final Set<Running> running = new HashSet<>();
  private boolean closed;

  /** {@code client} is called from many threads. */
  public Connection(Dispatcher dispatcher, Caller caller, Consumer<JSONRPCMessage> client) {
    this.dispatcher = dispatcher;
    this.caller = caller;
    this.client = client;
  }

  /** Returns without waiting for a call. */
  public void receive(JSONRPCMessage message) {
    if (message instanceof JSONRPCRequest request) {
      start(request);
    } else if (message instanceof JSONRPCNotification notice
        && notice.method().equals(METHOD_NOTIFICATION_CANCELLED)) {
      Params.member(notice.params(), "requestId")
          .ifPresent(id -> cancel(request -> request.id().equals(id)));
    }
  }

  /** Waits until at most this many requests are unanswered, or timeout runs out. */
  public synchronized void awaitAtMost(int requests, Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (running.size() > requests && deadline - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
  }

  /** Cancels all that is in flight, and takes no more. */
  public void close() {
    synchronized (this) {
      closed = true;
    }
    cancel(request -> true);
  }

  private void start(JSONRPCRequest request) {
    Running entry = new Running(request.id(), Disposables.swap());
    if (admit(entry)) {
      entry
          .subscription()
          .update(
              dispatcher
                  .answerWithProgress(request, caller)
                  .doFinally(signal -> finish(entry))
                  .subscribe(client));
    }
  }

  private void cancel(Predicate<Running> which) {
    List<Running> cancelled;
    synchronized (this) {
      cancelled = running.stream().filter(which).toList();
    }
    cancelled.forEach(request -> request.subscription().dispose());
  }

  private synchronized boolean admit(Running entry) {
    return !closed && running.add(entry);
  }

  private synchronized void finish(Running entry) {
    running.remove(entry);
    notifyAll();
  }
}
