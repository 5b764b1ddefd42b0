package io.recordsmcp.kit.paging;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Scan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Walks a scan's positions, and stops paging that does not advance.
 *
 * <p>The slots are the positions known so far, in scan order. When a page arrives, the positions
 * that follow it get slots right behind its own. Only the consumer's thread touches the list. Reads
 * that are still under way end when the call is cancelled.
 */
public final class ScanReader {
  private static final int MOST_PAGES_AHEAD = 240;
  private static final int MOST_BYTES_AHEAD = 24 << 20;
  private static final int MOST_EMPTY_PAGES_IN_A_ROW = 200;

  public enum Mode {
    /** In order, and each page only when it is asked for. */
    ON_DEMAND(1),

    /** In order, with later pages fetched meanwhile. */
    READ_AHEAD(12),

    /** As they arrive, so that none waits to be stored. */
    ANY_ORDER(4);

    private final int parallelReads;

    Mode(int parallelReads) {
      this.parallelReads = parallelReads;
    }
  }

  private static final class Slot {
    private final String position;
    private @Nullable CompletableFuture<Page> reading;
    private @Nullable Page arrived;

    Slot(String position) {
      this.position = position;
    }
  }

  private final String object;
  private final Function<String, Page> fetch;
  private final Mode mode;
  private final Call call;
  private final List<Slot> slots = new ArrayList<>();
  private final Set<String> visited = new HashSet<>();
  private final Set<String> startsUnread;
  private OptionalLong total;
  private long largestPageBytes = 1;
  private int emptyPagesInARow;
  private boolean isFirst = true;

  /**
   * @param positions the scan's starts, or what another reader left {@link #pending}
   */
  public ScanReader(
      String object,
      Scan scan,
      List<String> positions,
      Function<String, Page> fetch,
      Mode mode,
      Call call) {
    this.object = object;
    this.fetch = fetch;
    this.mode = mode;
    this.call = call;
    this.startsUnread = new HashSet<>(scan.starts());
    this.total = OptionalLong.of(0);
    insert(0, positions);
  }

  /** The sum of the totals at the scan's starts. It stops at the first that has none. */
  public static OptionalLong count(Scan scan, Function<String, Page> fetch) {
    OptionalLong total = OptionalLong.of(0);
    for (String start : scan.starts()) {
      total = total.isEmpty() ? total : Page.sum(total, fetch.apply(start).total());
    }
    return total;
  }

  public boolean hasNext() {
    return !slots.isEmpty();
  }

  /** How many records the scan has, once the vendor has told this reader so for each start. */
  public OptionalLong total() {
    return startsUnread.isEmpty() ? total : OptionalLong.empty();
  }

  /** The positions from which another reader could read the rest. Not for READ_AHEAD. */
  public List<String> pending() {
    return slots.stream().map(slot -> slot.position).toList();
  }

  public Page next() {
    call.checkActive();
    Slot slot = slots.remove(mode == Mode.ANY_ORDER ? awaitAny() : awaitFirst());
    Page page = requireNonNull(slot.arrived);
    isFirst = false;
    if (startsUnread.remove(slot.position)) {
      total = Page.sum(total, page.total());
    }
    emptyPagesInARow = page.rows().isEmpty() && !page.next().isEmpty() ? emptyPagesInARow + 1 : 0;
    if (emptyPagesInARow > MOST_EMPTY_PAGES_IN_A_ROW) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE,
          object + ": the vendor keeps promising records and sending none. Try again later.");
    }
    return page;
  }

  private int awaitFirst() {
    Slot head = slots.get(0);
    if (head.reading == null && (mode == Mode.ON_DEMAND || slots.size() == 1)) {
      arrive(0, fetch.apply(head.position));
    }
    while (mode == Mode.READ_AHEAD) {
      for (int index = 0; index < slots.size(); index++) {
        takeIfDone(index);
      }
      // The first page's total may get the whole scan refused, so nothing is read ahead of that.
      CompletableFuture<?>[] underWay =
          isFirst && head.arrived != null ? new CompletableFuture<?>[0] : startReads();
      if (head.arrived != null) {
        break;
      }
      call.await(CompletableFuture.anyOf(underWay));
    }
    return 0;
  }

  private int awaitAny() {
    call.await(CompletableFuture.anyOf(startReads()));
    int index = 0;
    while (!takeIfDone(index)) {
      index++;
    }
    return index;
  }

  private boolean takeIfDone(int index) {
    Slot slot = slots.get(index);
    if (slot.arrived == null && slot.reading != null && slot.reading.isDone()) {
      arrive(index, call.await(slot.reading));
    }
    return slot.arrived != null;
  }

  private void arrive(int index, Page page) {
    slots.get(index).arrived = page;
    insert(index + 1, page.next());
    if (mode == Mode.READ_AHEAD && slots.size() > 1) {
      largestPageBytes = Math.max(largestPageBytes, page.bytes());
    }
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

  /** In order, the first slot is always read, so the consumer never waits for room. */
  private CompletableFuture<?>[] startReads() {
    long room =
        Math.min(MOST_PAGES_AHEAD, MOST_BYTES_AHEAD / largestPageBytes)
            - slots.stream().filter(slot -> slot.reading != null).count();
    long freeReads =
        mode.parallelReads
            - slots.stream().filter(slot -> slot.reading != null && slot.arrived == null).count();
    List<CompletableFuture<Page>> underWay = new ArrayList<>();
    for (Slot slot : slots) {
      boolean awaited = mode == Mode.READ_AHEAD && slot.equals(slots.get(0));
      if (slot.arrived == null
          && slot.reading == null
          && ((room > 0 && freeReads > 0) || awaited)) {
        slot.reading = Workers.start(() -> fetch.apply(slot.position));
        room--;
        freeReads--;
      }
      if (slot.arrived == null && slot.reading != null) {
        underWay.add(slot.reading);
      }
    }
    return underWay.toArray(CompletableFuture<?>[]::new);
  }
}
