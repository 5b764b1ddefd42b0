package io.recordsmcp.kit.paging;

import java.util.List;
import java.util.stream.LongStream;

/**
 * Cuts what is left of a scan over an ordered key, such as an id or a time, for parallel reading.
 */
public final class Slices {
  private static final int MOST_SLICES = 12;

  /** Just under a whole number, so that an even spread leaves no slice a nearly empty last page. */
  private static final double PAGES_A_SLICE = 3.8;

  private Slices() {}

  /**
   * Keys at which to cut, in the direction of reading, on the guess that the records to come lie as
   * densely as those just read. A wrong guess costs only speed: the slices still cover everything,
   * and a large one is cut again when its first page is read. Empty when cutting would not pay.
   *
   * @param first the key of the first record of the page just read
   * @param last the key of its last record
   * @param pagesLeft how many more such pages the vendor's total promises
   */
  public static List<Long> cuts(long first, long last, double pagesLeft) {
    if (pagesLeft < 2 * PAGES_A_SLICE || first == last) {
      return List.of();
    }
    long count = Math.min(MOST_SLICES - 1, (long) Math.ceil(pagesLeft / PAGES_A_SLICE) - 1);
    double width = (last - first) * PAGES_A_SLICE;
    return LongStream.rangeClosed(1, count)
        .map(slice -> last + (long) (slice * width))
        // A cut that overflows lands on the wrong side.
        .filter(cut -> first < last ? cut > last : cut < last)
        .distinct()
        .boxed()
        .toList();
  }
}
