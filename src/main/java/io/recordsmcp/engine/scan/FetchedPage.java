package io.recordsmcp.engine.scan;

import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A page and when the vendor gave it, or last confirmed it.
 *
 * @param bytes roughly what it takes of the heap
 * @param reused whether it was fetched for an earlier call
 */
record FetchedPage(Page page, Instant at, int bytes, boolean reused) {
  private static final int OBJECT = 24;

  static FetchedPage of(Page page, Instant at) {
    long bytes = 40L * OBJECT;
    for (Row row : page.rows()) {
      bytes += weigh(row.values());
    }
    return new FetchedPage(page, at, (int) Math.min(bytes, Integer.MAX_VALUE), false);
  }

  FetchedPage confirmedAt(Instant time) {
    return new FetchedPage(page, time, bytes, reused);
  }

  FetchedPage asReused() {
    return new FetchedPage(page, at, bytes, true);
  }

  private static long weigh(@Nullable Object value) {
    if (value instanceof String text) {
      return 2L * OBJECT + 2L * text.length();
    }
    if (value instanceof JsonNode json) {
      return 8L * json.toString().length();
    }
    if (value instanceof Map<?, ?> map) {
      return 2L * OBJECT * (1 + map.size()) + weigh(map.values());
    }
    if (value instanceof Collection<?> elements) {
      long bytes = 2L * OBJECT;
      for (Object element : elements) {
        bytes += weigh(element);
      }
      return bytes;
    }
    return value == null ? 4 : OBJECT + 4;
  }
}
