package io.recordsmcp.mcp;

import static io.modelcontextprotocol.spec.McpSchema.METHOD_INITIALIZE;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.access.Caller;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import reactor.core.publisher.Sinks;

/** One client's channel, on stdio or SSE. It remembers what {@code initialize} said. */
public final class Connection {
  private final Dispatcher dispatcher;
  private final Consumer<JSONRPCMessage> out;
  private final InFlight unanswered = new InFlight();
  private final AtomicInteger owed = new AtomicInteger();
  private final Sinks.One<Boolean> closed = Sinks.one();
  private volatile Client client;
  private volatile boolean takesBatches;

  /** {@code out} is called from many threads. */
  public Connection(Dispatcher dispatcher, Caller caller, Consumer<JSONRPCMessage> out) {
    this.dispatcher = dispatcher;
    this.client = new Client(caller, Optional.of(new Object()), false);
    this.out = out;
  }

  /** Returns without waiting for a call. */
  public void receive(IncomingMessage incoming) {
    if (incoming instanceof IncomingMessage.Message valid
        && valid.message() instanceof JSONRPCRequest request
        && request.method().equals(METHOD_INITIALIZE)) {
      client = client.asDeclaredIn(request);
      takesBatches =
          Params.text(request.params(), "protocolVersion")
              .filter(Revisions::hasBatches)
              .isPresent();
    }
    IncomingMessage accepted =
        incoming instanceof IncomingMessage.Batch && !takesBatches
            ? IncomingMessage.Batch.notInRevision()
            : incoming;
    unanswered.begin();
    owed.incrementAndGet();
    dispatcher
        .reply(accepted, client, out::accept)
        .takeUntilOther(closed.asMono())
        .doOnSuccess(reply -> owed.decrementAndGet())
        .doFinally(signal -> unanswered.end())
        .subscribe(out);
  }

  /** If so, a reply will yet be handed to {@code out}, unless its request is cancelled. */
  public boolean owesReply() {
    return owed.get() > 0;
  }

  /** False if more than this many messages are still unanswered after the timeout. */
  public boolean awaitAtMost(int messages, Duration timeout) throws InterruptedException {
    return unanswered.awaitAtMost(messages, timeout);
  }

  /** Cancels all that is in flight, and all that comes later. */
  public void close() {
    closed.tryEmitValue(true);
  }
}
