package io.recordsmcp.source.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Scheduler;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.files.format.Table.Rows;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a file open between two pages, so that a scan parses it once. A scan whose reader is gone
 * opens another and skips to its row.
 */
final class ParkedReaders {
  private record Place(Scan scan, long row) {}

  private final Cache<Place, Rows> readers =
      Caffeine.newBuilder()
          .maximumSize(256)
          .expireAfterWrite(Duration.ofSeconds(5))
          .scheduler(Scheduler.systemScheduler())
          .evictionListener(
              (@Nullable Place place, @Nullable Rows rows, RemovalCause cause) -> close(rows))
          .build();

  @Nullable Rows take(Scan scan, long row) {
    return readers.asMap().remove(new Place(scan, row));
  }

  void park(Scan scan, long row, Rows rows) {
    close(readers.asMap().put(new Place(scan, row), rows));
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
