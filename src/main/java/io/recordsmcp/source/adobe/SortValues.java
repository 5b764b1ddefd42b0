package io.recordsmcp.source.adobe;

import java.util.List;

/**
 * Where a hit stands in an {@link SortOrder}.
 *
 * @param keys its sort values as numbers, in the order's sequence
 */
record SortValues(List<Long> keys, String id) {
  boolean tiesWith(SortValues other) {
    return keys.equals(other.keys);
  }
}
