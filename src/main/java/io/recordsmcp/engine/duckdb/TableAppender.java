package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.Row;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;

/**
 * Adds rows to a connection's tables. DuckDB plans a statement for each flush, so pages share one.
 */
final class TableAppender {
  /** As they came on the wire. They take several times as much of the heap. */
  private static final int MOST_WAITING_BYTES = 128 << 10;

  private final DuckDBConnection connection;
  private final Map<String, List<Command.Append>> waiting = new LinkedHashMap<>();
  private long waitingBytes;

  TableAppender(DuckDBConnection connection) {
    this.connection = connection;
  }

  void append(Command.Append page, int bytes) throws SQLException {
    waiting.computeIfAbsent(page.table(), table -> new ArrayList<>()).add(page);
    waitingBytes += bytes;
    if (waitingBytes > MOST_WAITING_BYTES) {
      flush();
    }
  }

  /** Makes all rows visible to statements. */
  void flush() throws SQLException {
    for (Map.Entry<String, List<Command.Append>> table : waiting.entrySet()) {
      write(table.getKey(), table.getValue());
    }
    waiting.clear();
    waitingBytes = 0;
  }

  private void write(String table, List<Command.Append> pages) throws SQLException {
    try (DuckDBAppender appender = connection.createAppender("temp", "main", table)) {
      for (Command.Append page : pages) {
        for (Row row : page.rows()) {
          appender.beginRow();
          for (int column = 0; column < page.types().size(); column++) {
            ValueAppender.value(appender, page.types().get(column), row.get(column));
          }
          appender.endRow();
        }
      }
      // Closing also flushes, but keeps quiet if that fails.
      appender.flush();
    }
  }
}
