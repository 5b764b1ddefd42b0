package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Row;
import java.util.List;
import java.util.Map;

/** Work for a {@link Workspace}. Commands are data, so that they can go to another process. */
public sealed interface Command {
  record Execute(String sql) implements Command {}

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

  /** The answer is DuckDB's text for this parse tree, which need not mean the same. */
  record Print(String tree) implements DryRun {}

  /**
   * Binds a text against empty tables. The answer has the statement's columns, and one row: the
   * parse tree and the plan as JSON, and the error if it does not bind.
   *
   * @param tables for each name, its columns as CREATE TABLE lists them
   */
  record Plan(Map<String, String> tables, String sql) implements DryRun {}

  /**
   * Starts one of our own statements over a user's file, where no caller's statement runs. The
   * answer is its first rows, and is not whole if there are more.
   */
  record ReadFile(String sql) implements Command {}

  /** The next rows of the last {@link ReadFile}. */
  record ReadOn() implements Command {}
}
