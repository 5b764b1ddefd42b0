package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Row;
import java.util.List;

/** Work for a {@link Workspace}. Commands are data, so that they can go to another process. */
public sealed interface Command {
  record Execute(String sql) implements Command {}

  record Append(String table, List<DataType> types, List<Row> rows) implements Command {}

  /** Binds a statement without running it. The answer has its columns and no rows. */
  record Bind(String sql) implements Command {}

  /**
   * The answer ends early, after two rows at least, once it holds more text than any answer could
   * show.
   */
  record Select(String sql, List<String> parameters) implements Command {}
}
