package io.recordsmcp.engine.copy;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.Page;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Reads a scan's pages in whatever order they arrive, a few at a time, so that none waits to be
 * stored.
 */
final class ParallelPager {
  private static final int MOST_PARALLEL_READS = 4;
  private static final int MOST_EMPTY_PAGES_IN_A_ROW = 200;

  record Read(String position, Page page) {}

  private final String object;
  private final Function<String, Page> fetch;
  private final List<String> pending;
  private final Set<String> visited;
  private final Map<String, CompletableFuture<Page>> underWay = new LinkedHashMap<>();
  private int emptyPagesInARow;

  ParallelPager(String object, List<String> positions, Function<String, Page> fetch) {
    this.object = object;
    this.fetch = fetch;
    this.pending = new ArrayList<>(positions);
    this.visited = new HashSet<>(positions);
  }

  /** The positions from which the rest could be read by another pager. */
  List<String> pending() {
    return List.copyOf(pending);
  }

  boolean hasNext() {
    return !pending.isEmpty();
  }

  Read next(Call call) {
    for (String position : pending) {
      if (underWay.size() < MOST_PARALLEL_READS && !underWay.containsKey(position)) {
        underWay.put(position, Workers.start(() -> fetch.apply(position)));
      }
    }
    call.await(CompletableFuture.anyOf(underWay.values().toArray(CompletableFuture<?>[]::new)));
    String position =
        underWay.entrySet().stream()
            .filter(read -> read.getValue().isDone())
            .findFirst()
            .orElseThrow()
            .getKey();
    Page page = call.await(requireNonNull(underWay.remove(position)));
    emptyPagesInARow = page.rows().isEmpty() ? emptyPagesInARow + 1 : 0;
    if (!page.next().stream().allMatch(visited::add)
        || emptyPagesInARow > MOST_EMPTY_PAGES_IN_A_ROW) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE,
          object
              + ": the vendor's paging does not advance, so it cannot be copied. Try again later.");
    }
    pending.remove(position);
    pending.addAll(page.next());
    return new Read(position, page);
  }
}
