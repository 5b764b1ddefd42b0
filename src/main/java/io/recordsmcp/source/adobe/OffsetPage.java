package io.recordsmcp.source.adobe;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The hits from an offset on, as they stood at one moment.
 *
 * @param byId whether Reactor was asked to break ties by id
 */
record OffsetPage(long from, List<Hit> hits, long total, boolean byId) {
  /** So many ties fall into the order of their ids by chance less than once in a billion times. */
  private static final int TIES_THAT_SHOW_ID_ORDER = 30;

  record Hit(Resource resource, SortValues sortValues) {}

  boolean isLast() {
    return from + hits.size() >= total;
  }

  boolean isSorted(Comparator<SortValues> order) {
    return IntStream.range(1, hits.size())
        .allMatch(index -> order.compare(sortValues(index - 1), sortValues(index)) <= 0);
  }

  boolean showsIdOrder(SortOrder order) {
    return byId && ties() >= TIES_THAT_SHOW_ID_ORDER && isSorted(order::compare);
  }

  /** How many hits tie with the one before them. */
  private long ties() {
    return IntStream.range(1, hits.size())
        .filter(index -> sortValues(index - 1).tiesWith(sortValues(index)))
        .count();
  }

  /** How many hits tie with the last one, itself included. More of them may lie beyond. */
  int lastTie() {
    return (int)
        hits.stream().filter(hit -> hit.sortValues().tiesWith(sortValues(hits.size() - 1))).count();
  }

  SortValues sortValues(int index) {
    return hits.get(index).sortValues();
  }
}
