package io.recordsmcp.source.adobe.paging;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.adobe.api.ReactorApi;
import io.recordsmcp.source.adobe.paging.Window.Hit;
import io.recordsmcp.source.adobe.paging.Windows.Search;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * The last resort, which trusts no order: reads all of a search, over and over if need be, until it
 * has as many different hits as Reactor counts.
 */
final class Sweep {
  private static final int MOST_PASSES = 20;

  /** Each pass cuts its windows elsewhere, in case the order of ties depends on the offset. */
  private static final int SHIFT = 37;

  private Sweep() {}

  /** One window that holds every hit, in order. */
  static Window of(Windows windows, Search search, Call call) {
    Map<String, Hit> byId = new HashMap<>();
    // The first pass is one request, which learns the total.
    long total = 0;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      if (Windows.trusted(total).isEmpty()) {
        throw windows.tooDeep(search, "");
      }
      List<Window> read =
          pass(windows, search, total, pass * SHIFT % ReactorApi.LARGEST_PAGE, call);
      read.forEach(window -> window.hits().forEach(hit -> byId.put(hit.rank().id(), hit)));
      long counted = total;
      if (byId.size() > total || read.stream().anyMatch(window -> window.total() != counted)) {
        byId.clear();
        total = read.get(read.size() - 1).total();
      } else if (byId.size() == total) {
        Comparator<Hit> order = Comparator.comparing(Hit::rank, search.order()::compare);
        return new Window(0, byId.values().stream().sorted(order).toList(), total, false);
      }
    }
    throw windows.failure(
        DATA_CHANGED,
        "Adobe's pages of %s keep shifting, so some may have been missed. Ask again, or narrow by property_id."
            .formatted(search.type()));
  }

  private static List<Window> pass(
      Windows windows, Search search, long total, int shift, Call call) {
    int size = ReactorApi.LARGEST_PAGE;
    List<Long> offsets =
        LongStream.iterate(-shift, from -> from < Math.max(1, total), from -> from + size)
            .map(from -> Math.max(0, from))
            .boxed()
            .toList();
    return Workers.map(
        offsets,
        ReactorApi.LANES,
        call,
        from -> windows.fetch(search, from, size, total, true, call));
  }
}
