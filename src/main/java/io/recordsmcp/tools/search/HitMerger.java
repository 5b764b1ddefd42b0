package io.recordsmcp.tools.search;

import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.tools.cursor.Cursor;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Merges the hits of several objects into one page: by order_by if there is one, else by turns. */
final class HitMerger {
  record Hit(ObjectSearch search, QueryResult.ResultRow row) {}

  private HitMerger() {}

  /**
   * The source that has had the fewest hits, counting earlier pages, goes next; within it, the
   * object that has.
   */
  static List<Hit> merge(List<ObjectSearch> searches, Cursor cursor, int limit) {
    Map<ObjectSearch, Integer> taken = new HashMap<>();
    Map<String, Long> givenBySource = new HashMap<>();
    searches.forEach(
        search ->
            givenBySource.merge(
                source(search), cursor.position(search.key()).rowsGiven(), Long::sum));
    Comparator<Hit> first =
        Comparator.<Hit, Hit>comparing(hit -> hit, HitMerger::byOrderKeys)
            .thenComparing(hit -> givenBySource.getOrDefault(source(hit.search()), 0L))
            .thenComparing(hit -> hit.row().after().rowsGiven());
    List<Hit> hits = new ArrayList<>();
    while (hits.size() < limit) {
      Optional<Hit> next =
          searches.stream()
              .flatMap(
                  search ->
                      search.result().rows().stream()
                          .skip(taken.getOrDefault(search, 0))
                          .limit(1)
                          .map(row -> new Hit(search, row)))
              .min(first);
      if (next.isEmpty()) {
        break;
      }
      hits.add(next.get());
      taken.merge(next.get().search(), 1, Integer::sum);
      givenBySource.merge(source(next.get().search()), 1L, Long::sum);
    }
    return hits;
  }

  private static String source(ObjectSearch search) {
    return search.table().object().source().name();
  }

  private static int byOrderKeys(Hit left, Hit right) {
    List<Shape.OrderKey> keys = left.search().result().record().orElseThrow().order();
    for (int index = 0; index < keys.size(); index++) {
      int order =
          compare(
              left.row().orderKeys().get(index),
              right.row().orderKeys().get(index),
              keys.get(index));
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  private static int compare(@Nullable Object left, @Nullable Object right, Shape.OrderKey key) {
    if (left == null || right == null) {
      return Boolean.compare(left == null, right == null) * (key.nullsFirst() ? -1 : 1);
    }
    return compare(left, right) * (key.descending() ? -1 : 1);
  }

  /**
   * Two objects may have a field of one name and different types. Dates and text sort well as text.
   */
  private static int compare(Object left, Object right) {
    if (left instanceof Long first && right instanceof Long second) {
      return first.compareTo(second);
    }
    if (left instanceof Number first && right instanceof Number second) {
      return Double.compare(first.doubleValue(), second.doubleValue());
    }
    if (left instanceof Instant first && right instanceof Instant second) {
      return first.compareTo(second);
    }
    return Arrays.compare(
        left.toString().codePoints().toArray(), right.toString().codePoints().toArray());
  }
}
