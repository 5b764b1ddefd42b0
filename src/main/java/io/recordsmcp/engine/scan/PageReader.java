package io.recordsmcp.engine.scan;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives a scan's pages in order, reading ahead wherever the source has named several positions.
 *
 * <p>The slots are the positions known so far, in scan order. When a page arrives, the positions
 * that follow it get slots right behind its own. Only the consumer's thread touches the list.
 */
final class PageReader {
  private static final int MOST_PARALLEL_READS = 12;
  private static final int MOST_PAGES_AHEAD = 240;
  private static final int MOST_BYTES_AHEAD = 24 << 20;

  record Read(String position, FetchedPage fetched) {}

  private static final class Slot {
    private final String position;
    private @Nullable CompletableFuture<FetchedPage> reading;
    private @Nullable FetchedPage arrived;

    Slot(String position) {
      this.position = position;
    }
  }

  private final List<Slot> slots = new ArrayList<>();
  private final Set<String> visited = new HashSet<>();
  private final String object;
  private final Function<String, FetchedPage> fetch;
  private final boolean readAhead;
  private final Call call;
  private int largestPage = 1;
  private boolean isFirst = true;

  /** Reads that are still under way end when the call is cancelled. */
  PageReader(
      String object,
      List<String> positions,
      Function<String, FetchedPage> fetch,
      boolean readAhead,
      Call call) {
    this.object = object;
    this.fetch = fetch;
    this.readAhead = readAhead;
    this.call = call;
    insert(0, positions);
  }

  boolean hasNext() {
    return !slots.isEmpty();
  }

  /** The positions from which the rest could be read by another reader. */
  List<String> pending() {
    return slots.stream().map(slot -> slot.position).toList();
  }

  Read next() {
    call.checkActive();
    Slot head = slots.get(0);
    if (head.reading == null && (!readAhead || slots.size() == 1)) {
      arrive(0, fetch.apply(head.position));
    }
    while (true) {
      collectArrivals();
      // The first page's total may get the whole scan refused, so nothing is read ahead of that.
      boolean waitsForVerdict = isFirst && head.arrived != null;
      List<CompletableFuture<FetchedPage>> underWay =
          readAhead && !waitsForVerdict ? startReads() : List.of();
      if (head.arrived != null) {
        slots.remove(0);
        isFirst = false;
        return new Read(head.position, head.arrived);
      }
      call.await(CompletableFuture.anyOf(underWay.toArray(CompletableFuture<?>[]::new)));
    }
  }

  private void collectArrivals() {
    for (int index = 0; index < slots.size(); index++) {
      Slot slot = slots.get(index);
      if (slot.arrived == null && slot.reading != null && slot.reading.isDone()) {
        arrive(index, call.await(slot.reading));
      }
    }
  }

  private void arrive(int index, FetchedPage fetched) {
    slots.get(index).arrived = fetched;
    largestPage = Math.max(largestPage, fetched.bytes());
    insert(index + 1, fetched.page().next());
  }

  private void insert(int index, List<String> positions) {
    if (!positions.stream().allMatch(visited::add)) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE,
          object
              + ": the vendor's paging runs in a circle, so some records cannot be reached. Try"
              + " again later, or narrow the question.");
    }
    slots.addAll(index, positions.stream().map(Slot::new).toList());
  }

  /** The first slot is always read, so the consumer never waits for room. */
  private List<CompletableFuture<FetchedPage>> startReads() {
    long room =
        Math.min(MOST_PAGES_AHEAD, MOST_BYTES_AHEAD / largestPage)
            - slots.stream().filter(slot -> slot.reading != null).count();
    long freeReads =
        MOST_PARALLEL_READS
            - slots.stream().filter(slot -> slot.reading != null && slot.arrived == null).count();
    List<CompletableFuture<FetchedPage>> underWay = new ArrayList<>();
    for (Slot slot : slots) {
      if (slot.arrived == null
          && slot.reading == null
          && ((room > 0 && freeReads > 0) || slot.equals(slots.get(0)))) {
        slot.reading = Workers.start(() -> fetch.apply(slot.position));
        room--;
        freeReads--;
      }
      if (slot.arrived == null && slot.reading != null) {
        underWay.add(slot.reading);
      }
    }
    return underWay;
  }
}
