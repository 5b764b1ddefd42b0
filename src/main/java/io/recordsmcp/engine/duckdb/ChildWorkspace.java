package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A connection to the child. Hanging up interrupts its work and drops its tables. */
final class ChildWorkspace implements Workspace {
  @FunctionalInterface
  private interface Exchange {
    ResultTable run() throws IOException;
  }

  private final ChildProcess child;
  private final MessageChannel channel;
  private final Call call;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private boolean awaitsSubmitted;
  private @Nullable EngineException submittedFailure;

  @SuppressWarnings("FutureReturnValueIgnored") // The timer is dropped when the workspace closes.
  ChildWorkspace(ChildProcess child, MessageChannel channel, Call call) {
    this.child = child;
    this.channel = channel;
    this.call = call;
    ended
        .completeOnTimeout(true, call.remaining().toMillis() + 1, TimeUnit.MILLISECONDS)
        .thenRun(channel::close)
        .thenRun(child::workspaceClosed);
    call.onCancel(this::close);
  }

  static EngineException lost() {
    return new EngineException(EngineException.Kind.OUT_OF_MEMORY, "The engine's process hung up");
  }

  @Override
  public synchronized ResultTable run(Command command) {
    return exchange(
        () -> {
          sendBehindSubmitted(command);
          return channel.receiveResult();
        });
  }

  @Override
  public synchronized void submit(Command command) {
    exchange(
        () -> {
          sendBehindSubmitted(command);
          awaitsSubmitted = true;
          return ResultTable.EMPTY;
        });
  }

  /** The child never holds more than one command beside the one that it runs. */
  private void sendBehindSubmitted(Command command) throws IOException {
    if (submittedFailure != null) {
      throw submittedFailure;
    }
    channel.send(command);
    if (awaitsSubmitted) {
      awaitsSubmitted = false;
      try {
        channel.receiveResult();
      } catch (EngineException e) {
        submittedFailure = e;
        throw e;
      }
    }
  }

  private ResultTable exchange(Exchange exchange) {
    try {
      return exchange.run();
    } catch (EngineException refusal) {
      if (refusal.kind() == EngineException.Kind.OUT_OF_MEMORY) {
        child.markStrained();
      }
      throw refusal;
    } catch (IOException e) {
      child.markStrained();
      call.checkActive();
      throw ended.isDone() ? call.timeout() : lost();
    }
  }

  @Override
  public void close() {
    ended.complete(true);
  }
}
