package io.recordsmcp.engine.duckdb;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.store.Store;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * DuckDB in a child process whose memory the operating system caps. DuckDB's own limit does not
 * cover the strings that functions build, so a short statement can ask for gigabytes; here that
 * costs an error, or at worst the child, which is started again.
 */
public final class ChildDatabase implements Database {
  private final ZoneId zone;
  private final int megabytes;
  private final Store store;
  private final BindingCache bindings = new BindingCache();
  private @Nullable ChildProcess child;
  private boolean closed;

  /**
   * @param megabytes what DuckDB may use for all calls together
   * @param store the only folder that it may read or write
   */
  public ChildDatabase(ZoneId zone, int megabytes, Store store) {
    this.zone = zone;
    this.megabytes = megabytes;
    this.store = store;
  }

  @Override
  public Workspace open(Call call) {
    return connect(reserve(), call)
        .or(() -> connect(reserve(), call))
        .map(bindings::around)
        .orElseThrow(ChildWorkspace::lost);
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (child != null) {
      child.close();
    }
  }

  private Optional<Workspace> connect(ChildProcess process, Call call) {
    try {
      return Optional.<Workspace>of(new ChildWorkspace(process, process.connect(), call))
          .filter(this::limitSpilling);
    } catch (IOException dying) {
      process.close();
      return Optional.empty();
    }
  }

  /**
   * Tells whether the child answered. A dying one still takes connections, and its silence would be
   * blamed on the statement.
   */
  private boolean limitSpilling(Workspace workspace) {
    try {
      workspace.execute(
          "SET GLOBAL max_temp_directory_size = '%d bytes'".formatted(store.freeBytes()));
      return true;
    } catch (EngineException e) {
      if (e.isAboutSpillLimit()) {
        return true; // Running statements have spilled more already, and keep the limit that they
        // had.
      }
      workspace.close();
      return false;
    }
  }

  /** Counts one more workspace at once, so that the child is not replaced under it. */
  private synchronized ChildProcess reserve() {
    if (closed) {
      throw new RecordsException(CANCELLED, "The server is stopping.");
    }
    if (child != null && child.needsReplacing()) {
      child.close();
      child = null;
    }
    try {
      child = child == null ? new ChildProcess(zone, megabytes, store) : child;
    } catch (IOException e) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE, "The SQL engine's process did not start: " + e.getMessage() + ".");
    }
    child.workspaceOpened();
    return child;
  }
}
