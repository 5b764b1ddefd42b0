package io.recordsmcp.engine.stored;

import io.recordsmcp.call.Call;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.StoreFullException;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes the result of a statement into the store. */
public record ParquetWriter(Database database) {

  /**
   * DuckDB's own words about a full disk, a lack of memory or a damaged input become an
   * IOException.
   */
  public DataFile write(String select, long rowsAGroup, TableFolder folder, Call call)
      throws IOException {
    try {
      return database.rerunning(
          call,
          () -> {
            try (Workspace workspace = database.open(call)) {
              return write(select, rowsAGroup, folder, workspace);
            }
          });
    } catch (EngineException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** For a statement that needs the tables of a workspace. */
  public static DataFile write(
      String select, long rowsAGroup, TableFolder folder, Workspace workspace) throws IOException {
    Path file = folder.newFile();
    try {
      workspace.execute(
          "COPY (%s) TO %s (FORMAT parquet, ROW_GROUP_SIZE %d)"
              .formatted(select, SqlText.literal(file.toString()), rowsAGroup));
      return folder.seal(file);
    } catch (EngineException e) {
      // DuckDB reports this as a failure of the disk.
      if (e.kind() == EngineException.Kind.STORAGE
          && e.getMessage().contains("negative intervals")) {
        throw new IOException(
            "Parquet cannot hold a negative INTERVAL. Select epoch(…) of it for its seconds, or"
                + " cast it to VARCHAR",
            e);
      }
      throw e;
    } finally {
      Files.deleteIfExists(file);
    }
  }

  /** Why the store could not be written, as a clause without the server's paths or any value. */
  public static String reason(IOException failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof StoreFullException) {
      return message + " (raise store.megabytes, or free room with records-mcp sync --delete)";
    }
    if (failure.getCause() instanceof EngineException cause
        && cause.kind() != EngineException.Kind.STORAGE) {
      return switch (cause.kind()) {
        case OUT_OF_MEMORY -> "the engine ran out of memory (raise limits.engine_megabytes)";
        case CRASHED, REPLACED -> "the engine's process ended: " + cause.getMessage();
        default -> "DuckDB could not write one of the values as Parquet";
      };
    }
    return message.contains("No space left")
        ? "the store's disk is full"
        : "the store's folder cannot be written (see store.path)";
  }
}
