package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Row;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

final class EmbeddedWorkspace implements Workspace {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedWorkspace.class);
  private static final long MOST_CHARS = 8_000_000;
  private static final Executor SOON =
      CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS, Runnable::run);

  private final DuckDBConnection connection;
  private final Call call;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private volatile @Nullable Statement running;

  @SuppressWarnings("FutureReturnValueIgnored") // The timer is dropped when the workspace closes.
  EmbeddedWorkspace(DuckDBConnection connection, Call call) {
    this.connection = connection;
    this.call = call;
    ended
        .completeOnTimeout(true, call.remaining().toMillis() + 1, TimeUnit.MILLISECONDS)
        .thenRun(this::interrupt);
    call.onCancel(() -> ended.complete(true));
  }

  @Override
  public synchronized ResultTable run(Command command) {
    call.checkActive();
    try {
      if (command instanceof Command.Append append) {
        append(append);
      } else if (command instanceof Command.Execute execute) {
        try (Statement statement = connection.createStatement()) {
          watch(statement);
          statement.execute(execute.sql());
        }
      } else if (command instanceof Command.Bind bind) {
        try (PreparedStatement statement = connection.prepareStatement(bind.sql())) {
          return new ResultTable(columns(statement.getMetaData()), List.of(), true);
        }
      } else {
        return select((Command.Select) command);
      }
      return ResultTable.EMPTY;
    } catch (SQLException e) {
      call.checkActive();
      throw ended.isDone() ? call.timeout() : EngineException.of(e);
    } catch (OutOfMemoryError e) {
      throw new EngineException(
          EngineException.Kind.OUT_OF_MEMORY, "The result does not fit the Java heap");
    } finally {
      running = null;
    }
  }

  @Override
  public void close() {
    ended.complete(true);
    synchronized (this) {
      try {
        connection.close();
      } catch (SQLException e) {
        throw EngineException.of(e);
      }
    }
  }

  private void append(Command.Append append) throws SQLException {
    try (DuckDBAppender appender = connection.createAppender("temp", "main", append.table())) {
      for (Row row : append.rows()) {
        appender.beginRow();
        for (int column = 0; column < append.types().size(); column++) {
          ValueAppender.value(appender, append.types().get(column), row.get(column));
        }
        appender.endRow();
      }
      // Closing also flushes, but keeps quiet if that fails.
      appender.flush();
    }
  }

  private ResultTable select(Command.Select select) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(select.sql())) {
      for (int index = 0; index < select.parameters().size(); index++) {
        statement.setString(index + 1, select.parameters().get(index));
      }
      watch(statement);
      try (ResultSet results = statement.executeQuery()) {
        return read(results);
      }
    }
  }

  private void watch(Statement statement) throws SQLException {
    running = statement;
    if (ended.isDone()) {
      throw new SQLException("Interrupted");
    }
  }

  private static ResultTable read(ResultSet results) throws SQLException {
    List<ResultTable.Column> columns = columns(results.getMetaData());
    ResultValues reader = new ResultValues();
    List<Row> rows = new ArrayList<>();
    while ((rows.size() < 2 || reader.charsRead() < MOST_CHARS) && results.next()) {
      rows.add(reader.row(results, columns));
    }
    return new ResultTable(columns, rows, reader.charsRead() < MOST_CHARS);
  }

  private static List<ResultTable.Column> columns(ResultSetMetaData metadata) throws SQLException {
    List<ResultTable.Column> columns = new ArrayList<>();
    for (int index = 1; index <= metadata.getColumnCount(); index++) {
      String type =
          metadata.getColumnTypeName(index).replace("TIMESTAMP WITH TIME ZONE", "TIMESTAMPTZ");
      columns.add(new ResultTable.Column(metadata.getColumnLabel(index), type));
    }
    return columns;
  }

  /**
   * Repeats until the statement has ended: DuckDB forgets an interrupt that comes just before it
   * starts.
   */
  private void interrupt() {
    Statement statement = running;
    if (statement == null) {
      return;
    }
    try {
      statement.cancel();
    } catch (SQLException e) {
      LOG.debug("The statement ended before it could be interrupted", e);
    }
    SOON.execute(this::interrupt);
  }
}
