package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.source.adobe.AdobeClient.LARGEST_PAGE;
import static io.recordsmcp.source.adobe.AdobeClient.MOST_PARALLEL_REQUESTS;
import static io.recordsmcp.source.adobe.PageMerger.OVERLAP;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.adobe.PageFetcher.Search;
import io.recordsmcp.source.adobe.PageMerger.State;
import io.recordsmcp.spi.Scan;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * Reads the hits of one search, each once.
 *
 * <p>An offset shifts when a resource is added or deleted, and ties may come in a new order with
 * each request. So an offset is only a guess of where to look. A position holds the sort values of
 * the last hit given, and a page counts only if it begins at or before that hit. Hits that tie with
 * a page's last one are left for the next, unless Reactor is seen to sort ties by id. Where that is
 * not enough, a {@link FullRescan} takes over.
 *
 * <p>Neighbouring pages must be compared, so those that are read side by side make one batch.
 */
final class OverlapPager implements Pager {

  private static final int STRIDE = LARGEST_PAGE - OVERLAP;

  private final PageFetcher fetcher;
  private final Search search;
  private final boolean whole;

  OverlapPager(PageFetcher fetcher, Search search, boolean whole) {
    this.fetcher = fetcher;
    this.search = search;
    this.whole = whole;
  }

  static long mostHitsOf(long requests) {
    return requests * STRIDE;
  }

  @Override
  public Batch read(String position, int wanted, Call call) {
    ScanPosition start =
        position.equals(Scan.START)
            ? ScanPosition.START
            : ScanPosition.parse(position, search.order());
    PageMerger merger = new PageMerger(search.order(), start);
    if (position.equals(Scan.START)) {
      merger.append(
          fetcher.fetch(search, 0, Math.min(LARGEST_PAGE, wanted + OVERLAP), 0, false, call));
    } else {
      advance(merger, call);
    }
    return batch(merger.state() == State.GAP_POSSIBLE ? rescan(start, call) : merger);
  }

  private void advance(PageMerger merger, Call call) {
    ScanPosition start = merger.position();
    for (OffsetPage page : readAhead(start, call)) {
      while (goesOn(merger, start) && !merger.overlaps(page)) {
        merger.append(seek(merger, call));
      }
      if (goesOn(merger, start)) {
        merger.append(page);
      }
    }
    while (merger.state() == State.OPEN && merger.found().isEmpty()) {
      merger.append(seek(merger, call));
    }
  }

  /** Pages that were read ahead without the order of ids are of no use once it is needed. */
  private static boolean goesOn(PageMerger merger, ScanPosition start) {
    return merger.state() == State.OPEN && merger.position().wantsIdOrder() == start.wantsIdOrder();
  }

  private List<OffsetPage> readAhead(ScanPosition at, Call call) {
    if (!whole) {
      return List.of();
    }
    // Where the scan may end at any hit, read no more ahead than was read so far.
    long most =
        search.order().end().isPresent()
            ? Math.min(MOST_PARALLEL_REQUESTS, at.given() / STRIDE)
            : MOST_PARALLEL_REQUESTS;
    List<Long> offsets =
        LongStream.iterate(
                Math.max(0, at.offset() - OVERLAP),
                from -> from + OVERLAP < at.total(),
                from -> from + STRIDE)
            .limit(most)
            .boxed()
            .toList();
    return Workers.map(offsets, MOST_PARALLEL_REQUESTS, call, from -> fetch(from, at, call));
  }

  /** Deletions move the position towards the start, where any page overlaps it. */
  private OffsetPage seek(PageMerger merger, Call call) {
    for (long back = OVERLAP; ; back = 2 * back + STRIDE - 2 * OVERLAP) {
      OffsetPage page =
          fetch(Math.max(0, merger.position().offset() - back), merger.position(), call);
      if (merger.overlaps(page)) {
        return page;
      }
    }
  }

  private OffsetPage fetch(long from, ScanPosition at, Call call) {
    return fetcher.fetch(search, from, LARGEST_PAGE, at.total(), at.wantsIdOrder(), call);
  }

  private PageMerger rescan(ScanPosition start, Call call) {
    PageMerger merger = new PageMerger(search.order(), whole ? ScanPosition.START : start);
    merger.append(FullRescan.of(fetcher, search, call));
    if (merger.state() == State.GAP_POSSIBLE) {
      throw fetcher.failure(
          DATA_CHANGED,
          "The %s changed while they were read, so some may have been missed. Start again without a cursor."
              .formatted(search.type()));
    }
    return merger;
  }

  private static Batch batch(PageMerger merger) {
    ScanPosition at = merger.position();
    boolean more = merger.state() == State.OPEN;
    return new Batch(
        List.copyOf(merger.found()),
        PageFetcher.trusted(at.total()),
        more ? at.total() - at.offset() : 0,
        Optional.of(at.position()).filter(position -> more));
  }
}
