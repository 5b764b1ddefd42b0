package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.adobe.OffsetPage.Hit;
import io.recordsmcp.source.adobe.PageFetcher.Search;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * The last resort, which trusts no order: reads all of a search, over and over if need be, until it
 * has as many different hits as Reactor counts.
 *
 * <p>A deletion and an addition leave the total as it was, and the deleted hit may then make up for
 * one that was never seen. No later reading can hold that hit, so two readings in a row must agree.
 */
final class FullRescan {
  private static final int MOST_PASSES = 20;
  private static final int MOST_READINGS = 4;

  /** Each pass cuts its pages elsewhere, in case the order of ties depends on the offset. */
  private static final int SHIFT = 37;

  /**
   * As many different hits as Reactor counts.
   *
   * @param isCertain whether one page held them all, or the reading before gave the same
   */
  private record Reading(Map<String, Hit> byId, boolean isCertain) {}

  private FullRescan() {}

  /** One page that holds every hit, in order. */
  static OffsetPage of(PageFetcher fetcher, Search search, Call call) {
    // The first pass is one request, which learns the total.
    Reading last = read(fetcher, search, 0, call);
    for (int readings = 1; !last.isCertain(); readings++) {
      if (readings == MOST_READINGS) {
        throw keepsShifting(fetcher, search);
      }
      Reading next = read(fetcher, search, last.byId().size(), call);
      last =
          new Reading(
              next.byId(), next.isCertain() || next.byId().keySet().equals(last.byId().keySet()));
    }
    Comparator<Hit> order = Comparator.comparing(Hit::sortValues, search.order()::compare);
    List<Hit> hits = last.byId().values().stream().sorted(order).toList();
    return new OffsetPage(0, hits, hits.size(), false);
  }

  private static Reading read(PageFetcher fetcher, Search search, long lastTotal, Call call) {
    Map<String, Hit> byId = new HashMap<>();
    long total = lastTotal;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      if (PageFetcher.trusted(total).isEmpty()) {
        throw fetcher.tooDeep(search, "");
      }
      List<OffsetPage> read =
          pass(fetcher, search, total, pass * SHIFT % AdobeClient.LARGEST_PAGE, call);
      read.forEach(page -> page.hits().forEach(hit -> byId.put(hit.sortValues().id(), hit)));
      long counted = total;
      if (byId.size() > total || read.stream().anyMatch(page -> page.total() != counted)) {
        byId.clear();
        total = read.get(read.size() - 1).total();
      } else if (byId.size() == total) {
        return new Reading(byId, read.stream().anyMatch(page -> page.hits().size() == counted));
      }
    }
    throw keepsShifting(fetcher, search);
  }

  private static RecordsException keepsShifting(PageFetcher fetcher, Search search) {
    return fetcher.failure(
        DATA_CHANGED,
        "Adobe's pages of %s keep shifting, so some may have been missed. Ask again, or narrow by property_id."
            .formatted(search.type()));
  }

  private static List<OffsetPage> pass(
      PageFetcher fetcher, Search search, long total, int shift, Call call) {
    int size = AdobeClient.LARGEST_PAGE;
    List<Long> offsets =
        LongStream.iterate(-shift, from -> from < Math.max(1, total), from -> from + size)
            .map(from -> Math.max(0, from))
            .boxed()
            .toList();
    return Workers.map(
        offsets,
        AdobeClient.MOST_PARALLEL_REQUESTS,
        call,
        from -> fetcher.fetch(search, from, size, total, true, call));
  }
}
