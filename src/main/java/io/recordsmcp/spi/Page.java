package io.recordsmcp.spi;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;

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

  public Page withCaveat(String sentence) {
    return new Page(
        rows, total, next, Stream.concat(caveats.stream(), Stream.of(sentence)).toList());
  }
}
