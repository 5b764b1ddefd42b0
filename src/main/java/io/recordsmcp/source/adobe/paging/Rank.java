package io.recordsmcp.source.adobe.paging;

import java.util.List;

/**
 * Where a hit stands in an {@link Order}.
 *
 * @param keys its sort values as numbers, in the order's sequence
 */
record Rank(List<Long> keys, String id) {
  boolean tiesWith(Rank other) {
    return keys.equals(other.keys);
  }
}
