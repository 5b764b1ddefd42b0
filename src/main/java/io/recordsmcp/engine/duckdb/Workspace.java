package io.recordsmcp.engine.duckdb;

import java.util.List;

/** A connection whose tables no other call sees. Its commands run one at a time. */
public interface Workspace extends AutoCloseable {
  /**
   * Does the work and waits for it.
   *
   * @throws EngineException when DuckDB refuses the command
   */
  ResultTable run(Command command);

  /**
   * Orders work whose result nobody needs. It may wait to travel with the next command. If it
   * fails, so does every later command.
   */
  void submit(Command command);

  default void execute(String sql) {
    run(new Command.Execute(sql));
  }

  default ResultTable select(String sql, String... parameters) {
    return run(new Command.Select(sql, List.of(parameters)));
  }

  @Override
  void close();
}
