package io.recordsmcp.source.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Scheduler;
import io.recordsmcp.source.files.format.ParsedTable.Rows;
import io.recordsmcp.spi.Scan;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a file open between two pages, so that a scan parses it once. A scan whose reader is gone
 * opens another and skips to its row.
 */
final class OpenReaders {
  private record Key(Scan scan, long row) {}

  private final Cache<Key, Rows> readers =
      Caffeine.newBuilder()
          .maximumSize(256)
          .expireAfterWrite(Duration.ofSeconds(30))
          .scheduler(Scheduler.systemScheduler())
          .evictionListener(
              (@Nullable Key key, @Nullable Rows rows, RemovalCause cause) -> close(rows))
          .build();

  @Nullable Rows take(Scan scan, long row) {
    return readers.asMap().remove(new Key(scan, row));
  }

  void keep(Scan scan, long row, Rows rows) {
    close(readers.asMap().put(new Key(scan, row), rows));
  }

  static void close(@Nullable Rows rows) {
    try {
      if (rows != null) {
        rows.close();
      }
    } catch (IOException ignored) {
      // Nothing was written, so nothing is lost.
    }
  }
}
