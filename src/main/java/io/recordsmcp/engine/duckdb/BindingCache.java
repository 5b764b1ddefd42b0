package io.recordsmcp.engine.duckdb;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;

/**
 * Remembers what statements bound to. The same statement after the same definitions binds the same
 * way.
 */
final class BindingCache {
  private static final int MOST_CHARS = 2_000_000;

  private final Cache<String, ResultTable> bindings =
      Caffeine.newBuilder()
          .maximumWeight(MOST_CHARS)
          .<String, ResultTable>weigher(
              (sql, result) -> sql.length() + 100 * result.columns().size())
          .executor(Runnable::run)
          .build();

  Workspace around(Workspace workspace) {
    return new Remembering(workspace);
  }

  private final class Remembering implements Workspace {
    private final Workspace workspace;
    private final StringBuilder definitions = new StringBuilder();

    Remembering(Workspace workspace) {
      this.workspace = workspace;
    }

    @Override
    public synchronized ResultTable run(Command command) {
      if (!(command instanceof Command.Bind bind)) {
        return workspace.run(noted(command));
      }
      String key = definitions + bind.sql();
      ResultTable bound = bindings.getIfPresent(key);
      if (bound == null) {
        bound = workspace.run(bind);
        bindings.put(key, bound);
      }
      return bound;
    }

    @Override
    public synchronized void submit(Command command) {
      workspace.submit(noted(command));
    }

    @Override
    public void close() {
      workspace.close();
    }

    private Command noted(Command command) {
      if (command instanceof Command.Execute execute) {
        definitions.append(execute.sql().length()).append(' ').append(execute.sql());
      }
      return command;
    }
  }
}
