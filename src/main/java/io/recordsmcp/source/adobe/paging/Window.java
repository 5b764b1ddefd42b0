package io.recordsmcp.source.adobe.paging;

import io.recordsmcp.source.adobe.api.Resource;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The hits from an offset on, as they stood at one moment.
 *
 * @param byId whether Reactor was asked to break ties by id
 */
record Window(long from, List<Hit> hits, long total, boolean byId) {
  record Hit(Resource resource, Rank rank) {}

  boolean isLast() {
    return from + hits.size() >= total;
  }

  boolean isSorted(Comparator<Rank> order) {
    return IntStream.range(1, hits.size())
        .allMatch(index -> order.compare(rank(index - 1), rank(index)) <= 0);
  }

  /** How many hits tie with the one before them. */
  long ties() {
    return IntStream.range(1, hits.size())
        .filter(index -> rank(index - 1).tiesWith(rank(index)))
        .count();
  }

  /** How many hits tie with the last one, itself included. More of them may lie beyond. */
  int lastTie() {
    return (int) hits.stream().filter(hit -> hit.rank().tiesWith(rank(hits.size() - 1))).count();
  }

  Rank rank(int index) {
    return hits.get(index).rank();
  }
}
