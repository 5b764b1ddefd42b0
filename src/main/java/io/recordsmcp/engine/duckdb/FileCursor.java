package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.spi.Row;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a query over a user's file. It may outlive a call, and the process too: it then goes
 * on from its row in the next.
 */
public final class FileCursor implements FileQueries.Cursor {
  private static final Duration LEASE = Duration.ofMinutes(10);

  private final Database database;
  private final Clock clock;
  private final String sql;
  private Call lease;
  private @Nullable Workspace workspace;
  private Iterator<Row> batch = Collections.emptyIterator();
  private long given;
  private boolean ended;

  public FileCursor(Database database, Clock clock, String sql) {
    this.database = database;
    this.clock = clock;
    this.sql = sql;
    this.lease = new Call(clock, LEASE, Progress.UNHEARD);
  }

  @Override
  public @Nullable Row next() throws IOException {
    if (!batch.hasNext() && !ended) {
      if (lease.remaining().compareTo(LEASE.dividedBy(2)) < 0) {
        close();
        lease = new Call(clock, LEASE, Progress.UNHEARD);
      }
      try {
        ResultTable rows = database.rerunning(lease, this::fetch);
        batch = rows.rows().iterator();
        ended = rows.whole();
        given += rows.rows().size();
      } catch (EngineException e) {
        throw new IOException(
            (e.kind() == EngineException.Kind.OUT_OF_MEMORY ? "Out of Memory: " : "")
                + e.getMessage(),
            e);
      }
    }
    return batch.hasNext() ? batch.next() : null;
  }

  @Override
  public void close() {
    if (workspace != null) {
      workspace.close();
      workspace = null;
    }
  }

  private ResultTable fetch() {
    try {
      if (workspace != null) {
        return workspace.run(new Command.ReadOn());
      }
      workspace = database.open(lease);
      return workspace.run(new Command.ReadFile(given == 0 ? sql : sql + " OFFSET " + given));
    } catch (EngineException e) {
      close();
      throw e;
    }
  }
}
