package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Row;
import java.util.List;
import java.util.Map;

/** Work for a {@link Workspace}. Commands are data, so that they can go to another process. */
public sealed interface Command {
  record Execute(String sql) implements Command {}

  /** Makes a temporary view over files of the store, which never change. */
  record CreateView(String sql) implements Command {}

  record Append(String table, List<DataType> types, List<Row> rows) implements Command {}

  /**
   * The answer ends early, after two rows at least, once it holds more text than any answer could
   * show.
   */
  record Select(String sql, List<String> parameters) implements Command {}

  /** Work on a statement that does not run it. It is done where there are no rows and no files. */
  sealed interface DryRun extends Command {}

  /** The answer is the text's parse tree, as JSON. */
  record Parse(String sql) implements DryRun {}

  /**
   * Binds a statement against empty tables. The answer has its columns, and one row: its text, the
   * parse tree and the plan of that text as JSON, and the error if it does not bind.
   *
   * @param tables for each name, its columns as CREATE TABLE lists them
   * @param isTree whether the statement is a parse tree as JSON, which DuckDB prints first. The
   *     text need not mean the same
   */
  record Plan(Map<String, String> tables, String statement, boolean isTree) implements DryRun {}

  /**
   * Starts one of our own statements over a user's file, where no caller's statement runs. The
   * answer is its first rows, and is not whole if there are more.
   */
  record ReadFile(String sql) implements Command {}

  /** The next rows of the last {@link ReadFile}. */
  record ReadOn() implements Command {}
}
