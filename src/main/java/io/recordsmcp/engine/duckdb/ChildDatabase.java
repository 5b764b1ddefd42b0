package io.recordsmcp.engine.duckdb;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * DuckDB in a child process whose memory the operating system caps. DuckDB's own limit does not
 * cover the strings that functions build, some of its functions ignore interrupts, and a fault in
 * it leaves the database unusable. So the process is disposable: whatever happens in it, another
 * takes its place.
 */
public final class ChildDatabase implements Database {
  private static final Duration LONGEST_START = Duration.ofSeconds(30);

  private final ChildCommand command;
  private final Store store;
  private final Duration longestStart;
  private final Reruns reruns;
  private @Nullable ChildProcess child;
  private boolean unpacksInStore = true;
  private boolean closed;

  /**
   * @param megabytes what DuckDB may use for all calls together
   * @param store the only folder that a caller's statement may cause to be read or written
   */
  public ChildDatabase(ZoneId zone, int megabytes, Store store) {
    this(ChildCommand.of(zone, megabytes), store, LONGEST_START);
  }

  ChildDatabase(ChildCommand command, Store store, Duration longestStart) {
    this.command = command;
    this.store = store;
    this.longestStart = longestStart;
    this.reruns = new Reruns(command.megabytes());
  }

  @Override
  public Workspace open(Call call) {
    for (int starts = 1; ; starts++) {
      ChildProcess process = reserve();
      try {
        process.awaitStart(call);
        return new ChildWorkspace(process, store, call);
      } catch (EngineException failure) {
        if (starts > 1) {
          throw didNotStart(failure.getMessage());
        }
      } catch (RuntimeException e) {
        process.release();
        throw e;
      }
    }
  }

  @Override
  public <T, E extends Exception> T rerunning(Call call, Work<T, E> work) throws E {
    return reruns.run(call, work);
  }

  @Override
  public void close() {
    ChildProcess last;
    synchronized (this) {
      closed = true;
      last = child;
    }
    if (last != null) {
      last.replace();
      last.awaitEnd();
    }
  }

  /** Counts one more workspace at once, so that a strained process is not replaced under it. */
  private synchronized ChildProcess reserve() {
    if (closed) {
      throw new RecordsException(CANCELLED, "The server is stopping.");
    }
    if (child != null && child.isStrainedAndIdle()) {
      child.replace();
    }
    ChildProcess process = current();
    process.reserve();
    return process;
  }

  private synchronized ChildProcess current() {
    if (child == null || child.hasEnded()) {
      // DuckDB's library cannot be loaded from a folder that is noexec, and either may be.
      unpacksInStore ^= child != null && !child.hasStarted();
      try {
        child = new ChildProcess(command, store, unpacksInStore, longestStart, this::startAnother);
      } catch (IOException e) {
        throw didNotStart("Java could not be run");
      }
    }
    return child;
  }

  private synchronized void startAnother() {
    if (!closed) {
      current();
    }
  }

  private static RecordsException didNotStart(String cause) {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        "The SQL engine's process did not start: %s. The server's log may say more."
            .formatted(cause));
  }
}
