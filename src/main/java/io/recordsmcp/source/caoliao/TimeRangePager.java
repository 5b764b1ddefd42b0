package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.paging.ListPage;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads records by submission time, in whole seconds.
 *
 * <p>A read gives only the seconds that it saw to their end, and the next one asks by time for the
 * rest. So records that are added or deleted meanwhile shift nothing, the order of ties does not
 * matter, and no record comes twice. Page tokens serve only to get through a second that fills a
 * page.
 *
 * <p>Whether Caoliao's time bounds are inclusive is unverified. Each is sent a second wider, until
 * a reply shows a record that lies on one.
 */
final class TimeRangePager {
  /**
   * A page ends with a second that must be read again, and may begin with one that is not wanted.
   */
  static final int OVERLAP = 2;

  private static final int EDGE_PAGE = 5;

  /**
   * Some records of a range.
   *
   * @param total of the range, if known. Unless it was asked to be exact, it may count one more
   *     second at the far end
   * @param rest what is still to be read
   * @param doubt why records may be missing
   */
  record RangePage(
      List<JsonNode> records,
      OptionalLong total,
      Optional<TimeRange> rest,
      Optional<String> doubt) {}

  private final CaoliaoClient api;
  private volatile boolean startIsInclusive;
  private volatile boolean endIsInclusive;

  TimeRangePager(CaoliaoClient api) {
    this.api = api;
  }

  /**
   * Reads at least one second of the range, from one of its ends.
   *
   * @param exactTotal whether an exact total is worth another request
   */
  RangePage read(
      RecordQuery query,
      TimeRange range,
      boolean newestFirst,
      int pageSize,
      boolean exactTotal,
      Call call) {
    RangeRequests requests = new RangeRequests(query, range, call);
    ListPage batch =
        requests.readUntil(newestFirst, pageSize, items -> advances(items, range, newestFirst));
    List<JsonNode> items = batch.items();
    boolean advances = advances(items, range, newestFirst);
    boolean promisesMore =
        !batch.nextToken().isEmpty() || batch.total().orElse(Long.MAX_VALUE) > items.size();
    Optional<TimeRange> rest =
        advances && promisesMore && range.holds(lastSecond(items))
            ? Optional.of(range.restFrom(lastSecond(items), newestFirst))
            : Optional.empty();
    List<JsonNode> records =
        items.stream()
            .filter(item -> range.holds(SystemColumns.second(item)))
            .filter(item -> rest.filter(later -> later.holds(SystemColumns.second(item))).isEmpty())
            .toList();
    boolean endsOnAFullPage =
        batch.nextToken().isEmpty() && items.size() % CaoliaoClient.RECORDS_PAGE == 0;
    if (!advances && batch.endsEarly() && !endsOnAFullPage) {
      throw new FeatureFailedException(VendorFeature.TOTALS);
    }
    if (!advances
        && endsOnAFullPage
        && batch.total().orElse(items.isEmpty() ? 0 : Long.MAX_VALUE) > items.size()) {
      String doubt =
          (batch.total().isPresent()
                  ? "Caoliao counts more records than it sends"
                  : "Caoliao ends a full page with no way to go on")
              + ", so some may be missing.";
      return new RangePage(records, OptionalLong.empty(), rest, Optional.of(doubt));
    }
    if (rest.isEmpty()) {
      return new RangePage(records, OptionalLong.of(records.size()), rest, Optional.empty());
    }
    OptionalLong total = requests.totalFrom(batch, newestFirst);
    return new RangePage(
        records,
        exactTotal ? requests.lessFarEnd(total, newestFirst) : total,
        rest,
        Optional.empty());
  }

  /**
   * Caoliao's own count, if it gives one, and a few records. A range with two ends may take two
   * requests.
   */
  RangePage count(RecordQuery query, TimeRange range, Call call) {
    RangeRequests requests = new RangeRequests(query, range, call);
    boolean newestFirst = !requests.isWidenedAt(false);
    ListPage edge = requests.edge(newestFirst);
    OptionalLong total =
        edge.endsEarly()
            ? OptionalLong.empty()
            : requests.lessFarEnd(requests.totalFrom(edge, newestFirst), newestFirst);
    return new RangePage(
        edge.items().stream().filter(item -> range.holds(SystemColumns.second(item))).toList(),
        total,
        Optional.of(range),
        Optional.empty());
  }

  /** Whether the items reach past the first second that is wanted. */
  private static boolean advances(List<JsonNode> items, TimeRange range, boolean newestFirst) {
    if (items.isEmpty()) {
      return false;
    }
    long last = lastSecond(items);
    return range.comesAfter(last, !newestFirst)
        || items.stream()
            .mapToLong(SystemColumns::second)
            .anyMatch(second -> second != last && range.holds(second));
  }

  private static long lastSecond(List<JsonNode> items) {
    return SystemColumns.second(items.get(items.size() - 1));
  }

  /** The requests about one range, all with the same bounds. */
  private final class RangeRequests {
    private final RecordQuery query;
    private final TimeRange wanted;
    private final TimeRange asked;
    private final Call call;

    RangeRequests(RecordQuery query, TimeRange wanted, Call call) {
      this.query = query;
      this.wanted = wanted;
      this.call = call;
      this.asked = wanted.widened(!startIsInclusive, !endIsInclusive);
    }

    boolean isWidenedAt(boolean newestEnd) {
      return newestEnd ? asked.until() != wanted.until() : asked.from() != wanted.from();
    }

    /** The records at one end, up to the first that is not outside it. */
    ListPage edge(boolean newestEnd) {
      // A full page tests better whether "pending" also takes in the records that need no audit.
      boolean doubted = query.filters().containsKey(FilterKey.AUDIT_STATUS);
      return readUntil(
          newestEnd,
          doubted ? CaoliaoClient.RECORDS_PAGE : EDGE_PAGE,
          items -> !items.isEmpty() && !wanted.comesAfter(lastSecond(items), newestEnd));
    }

    OptionalLong totalFrom(ListPage batch, boolean newestEnd) {
      return batch.total().stream().map(total -> total - outside(batch, newestEnd)).findFirst();
    }

    OptionalLong lessFarEnd(OptionalLong total, boolean newestFirst) {
      return total.orElse(0) > 0 && isWidenedAt(!newestFirst)
          ? OptionalLong.of(total.getAsLong() - outside(edge(!newestFirst), !newestFirst))
          : total;
    }

    ListPage readUntil(boolean newestFirst, int pageSize, Predicate<List<JsonNode>> enough) {
      if (pageSize < CaoliaoClient.RECORDS_PAGE) {
        ListPage small = page(newestFirst, pageSize, "");
        int size = small.items().size();
        if (enough.test(small.items())
            || (small.nextToken().isEmpty() && !small.endsEarly() && size < pageSize)) {
          return small;
        }
      }
      return CaoliaoClient.RECORDS.read(
          token -> page(newestFirst, CaoliaoClient.RECORDS_PAGE, token), enough);
    }

    private long outside(ListPage batch, boolean newestEnd) {
      return batch.items().stream()
          .filter(item -> wanted.comesAfter(SystemColumns.second(item), newestEnd))
          .count();
    }

    private ListPage page(boolean newestFirst, int pageSize, String token) {
      ObjectNode parameters =
          query
              .parameters()
              .put("order_by", newestFirst ? "submit_at,desc" : "submit_at,asc")
              .put("page_size", pageSize);
      ListPage batch = api.records(asked.addTo(parameters), token, call);
      checkOrderAndLearnBounds(batch, newestFirst);
      return batch;
    }

    private void checkOrderAndLearnBounds(ListPage batch, boolean newestFirst) {
      TimeRange left = TimeRange.ALWAYS;
      for (JsonNode record : batch.items()) {
        long second = SystemColumns.second(record);
        if (!left.holds(second)) {
          throw new FeatureFailedException(CaoliaoFeatures.TIME_ORDER);
        }
        if (!asked.holds(second)) {
          throw new FeatureFailedException(CaoliaoFeatures.TIME_RANGES);
        }
        left = left.restFrom(second, newestFirst);
        if (second == asked.from() && second > TimeRange.ALWAYS.from()) {
          startIsInclusive = true;
        }
        if (second == asked.until()) {
          endIsInclusive = true;
        }
      }
    }
  }
}
