package io.recordsmcp.spi;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Some records of a scan.
 *
 * @param total on the page at a start: how many records that start leads to, if the vendor says. It
 *     may become the answer to a count, so leave it out where starts overlap or rows are dropped
 * @param next the positions that together, in this order, hold all that follows this page within
 *     its start or slice; empty at the end
 * @param caveats sentences that say why an answer built on this page is not exact
 */
public record Page(List<Row> rows, OptionalLong total, List<String> next, List<String> caveats) {
  private static final int OBJECT = 24;

  public Page {
    rows = List.copyOf(rows);
    next = List.copyOf(next);
    caveats = List.copyOf(caveats);
  }

  /** The total of two starts. */
  public static OptionalLong sum(OptionalLong left, OptionalLong right) {
    return left.isPresent() && right.isPresent()
        ? OptionalLong.of(left.getAsLong() + right.getAsLong())
        : OptionalLong.empty();
  }

  /** Roughly what it takes of the heap. */
  public long bytes() {
    long bytes = 40L * OBJECT;
    for (Row row : rows) {
      bytes += weigh(row.values());
    }
    return bytes;
  }

  public Page withCaveat(String sentence) {
    return new Page(
        rows, total, next, Stream.concat(caveats.stream(), Stream.of(sentence)).toList());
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
