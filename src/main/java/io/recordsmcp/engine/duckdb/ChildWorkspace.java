package io.recordsmcp.engine.duckdb;

import static io.recordsmcp.call.ErrorCode.CANCELLED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.store.Store;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The server's end of a workspace. Closing it interrupts its work and drops its tables. */
final class ChildWorkspace implements Workspace {
  private final ChildProcess child;
  private final Store store;
  private final Call call;
  private final int id;
  private final List<Command> unsent = new ArrayList<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private @Nullable CompletableFuture<ByteBuffer> submitted;
  private @Nullable EngineException failure;

  ChildWorkspace(ChildProcess child, Store store, Call call) {
    this.child = child;
    this.store = store;
    this.call = call;
    this.id = child.newWorkspace();
  }

  @Override
  public synchronized ResultTable run(Command command) {
    return receive(send(command));
  }

  /** Rows leave at once, so that the child stores one page while the next is fetched. */
  @Override
  public synchronized void submit(Command command) {
    if (command instanceof Command.Append) {
      submitted = send(command);
    } else {
      unsent.add(command);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      child.release();
      child.tell(Frame.empty(id));
    }
  }

  /** The child never holds more than one request beside the one that it runs. */
  private CompletableFuture<ByteBuffer> send(Command command) {
    call.checkActive();
    if (failure != null) {
      throw failure;
    }
    if (closed.get()) {
      throw new RecordsException(CANCELLED, "The call has ended.");
    }
    unsent.add(command);
    Frame request = new Frame(id, Encoder.request(store.spillBytes(), unsent));
    unsent.clear();
    CompletableFuture<ByteBuffer> earlier = submitted;
    submitted = null;
    CompletableFuture<ByteBuffer> reply =
        child.ask(request, () -> !closed.get() && call.isActive());
    if (earlier != null) {
      try {
        receive(earlier);
      } catch (EngineException e) {
        failure = e;
        throw e;
      }
    }
    return reply;
  }

  private ResultTable receive(CompletableFuture<ByteBuffer> reply) {
    try {
      return new Decoder(call.await(reply)).reply();
    } catch (RecordsException callEnded) {
      close();
      throw callEnded;
    } catch (EngineException e) {
      failure = e.kind() == EngineException.Kind.INTERNAL ? e : failure;
      throw e;
    }
  }
}
