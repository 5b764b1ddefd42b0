package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;

/** The child's end of a workspace. It connects when it first has something to run. */
final class EmbeddedWorkspace {
  private static final long MOST_CHARS = 8_000_000;
  private static final long CHARS_OF_A_FILE_AT_ONCE = 500_000;

  private static final Executor SOON =
      CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS, Runnable::run);

  private final EmbeddedDatabase database;
  private final List<String> views = new ArrayList<>();
  private boolean hasOnlyViews = true;
  private @Nullable DuckDBConnection connection;
  private @Nullable TableAppender appender;
  private @Nullable Connection fileConnection;
  private @Nullable ResultSet fileRows;
  private @Nullable EngineException submittedFailure;
  private volatile @Nullable Statement running;
  private volatile boolean interrupted;

  EmbeddedWorkspace(EmbeddedDatabase database) {
    this.database = database;
  }

  /**
   * Gives the result of the last command. If an earlier one fails, or rows are lost, so does all
   * that follows.
   *
   * @param bytes what the commands took on the wire
   */
  ResultTable run(List<Command> commands, int bytes) {
    if (submittedFailure != null) {
      throw submittedFailure;
    }
    Command last = commands.get(commands.size() - 1);
    try {
      for (Command command : commands.subList(0, commands.size() - 1)) {
        if (!appended(command, bytes)) {
          run(command);
        }
      }
      if (appended(last, bytes)) {
        return ResultTable.EMPTY;
      }
    } catch (EngineException e) {
      submittedFailure = e;
      throw e;
    }
    return run(last);
  }

  /** Adds the command's rows if it has any. Else stores those that still wait. */
  private boolean appended(Command command, int bytes) {
    try {
      if (command instanceof Command.Append append) {
        hasOnlyViews = false;
        if (appender == null) {
          appender = new TableAppender(connection());
        }
        appender.append(append, bytes);
        return true;
      }
      if (appender != null) {
        appender.flush();
      }
      return false;
    } catch (SQLException e) {
      throw EngineException.of(e);
    }
  }

  /**
   * Repeats until the statement has ended: DuckDB forgets an interrupt that comes just before it
   * starts.
   */
  void interrupt() {
    interrupted = true;
    Statement statement = running;
    if (statement == null) {
      return;
    }
    try {
      statement.cancel();
      SOON.execute(this::interrupt);
    } catch (SQLException endedMeanwhile) {
      running = null;
    }
  }

  void close() {
    try (Connection ofFile = fileConnection) {
      if (connection != null && hasOnlyViews && !views.isEmpty()) {
        database.keep(views, connection);
      } else if (connection != null) {
        connection.close();
      }
      connection = null;
    } catch (SQLException e) {
      throw EngineException.of(e);
    }
  }

  private ResultTable run(Command command) {
    try {
      if (command instanceof Command.DryRun dryRun) {
        return dryRun(dryRun);
      } else if (command instanceof Command.Select select) {
        return select(select);
      } else if (command instanceof Command.ReadFile read) {
        return readFile(read);
      } else if (command instanceof Command.CreateView view) {
        if (connection != null) {
          execute(view.sql());
        }
        views.add(view.sql());
      } else if (command instanceof Command.Execute execute) {
        hasOnlyViews = false;
        execute(execute.sql());
      } else {
        return ResultValues.read(requireNonNull(fileRows), CHARS_OF_A_FILE_AT_ONCE);
      }
      return ResultTable.EMPTY;
    } catch (SQLException e) {
      hasOnlyViews = false;
      throw EngineException.of(e);
    } finally {
      running = null;
    }
  }

  /** The driver closes a prepared statement that fails, so only a runner that worked is kept. */
  private ResultTable dryRun(Command.DryRun command) throws SQLException {
    DryRunner runner = database.takeDryRunner();
    ResultTable result;
    try {
      result = runner.run(command);
    } catch (SQLException | OutOfMemoryError e) {
      runner.close();
      throw e;
    }
    database.giveBack(runner);
    return result;
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection().createStatement()) {
      watched(statement).execute(sql);
    }
  }

  private ResultTable select(Command.Select select) throws SQLException {
    // DuckDB binds a prepared statement over Parquet a second time as it runs.
    if (select.parameters().isEmpty()) {
      try (Statement statement = connection().createStatement();
          ResultSet results = watched(statement).executeQuery(select.sql())) {
        return ResultValues.read(results, MOST_CHARS);
      }
    }
    try (PreparedStatement statement = connection().prepareStatement(select.sql())) {
      for (int index = 0; index < select.parameters().size(); index++) {
        statement.setString(index + 1, select.parameters().get(index));
      }
      try (ResultSet results = watched(statement).executeQuery()) {
        return ResultValues.read(results, MOST_CHARS);
      }
    }
  }

  private ResultTable readFile(Command.ReadFile read) throws SQLException {
    if (fileConnection == null) {
      fileConnection = database.connectToFiles();
    }
    fileRows = watched(fileConnection.createStatement()).executeQuery(read.sql());
    return ResultValues.read(fileRows, CHARS_OF_A_FILE_AT_ONCE);
  }

  private DuckDBConnection connection() throws SQLException {
    if (connection == null) {
      connection = database.connect(views);
    }
    return connection;
  }

  private <S extends Statement> S watched(S statement) throws SQLException {
    running = statement;
    if (interrupted) {
      throw new SQLException("Interrupted");
    }
    return statement;
  }
}
