package io.recordsmcp.source.caoliao;

import java.util.List;

/**
 * Decides what follows a page of a scan that will be read to its end.
 *
 * <p>Submissions cluster in working hours, so one page says little about how densely the others
 * lie. A long range is therefore read once from each end, and the time between is cut evenly. A
 * slice that proves long gets the same treatment. Each slice costs about half a request, so there
 * are no more than the rate can keep busy.
 */
final class TimeSlicer {
  private static final int MOST_PARALLEL_READS = 12;
  private static final int MOST_SLICES = 64;
  private static final int SHORTEST_SLICE = 3;

  /** The engine reads only so far ahead of the page that it is at: longer slices would wait. */
  private static final int MOST_PAGES_AHEAD = 120;

  private final int parallelism;

  /** A request is taken to last up to half a second. */
  TimeSlicer(long requestsAMinute) {
    this.parallelism = (int) Math.max(1, Math.min(MOST_PARALLEL_READS, requestsAMinute / 120));
  }

  List<ScanPosition> following(ScanPosition read, TimeRange rest, long recordsLeft) {
    double pagesLeft = recordsLeft / (double) CaoliaoClient.RECORDS_PAGE;
    if (read.stage() == ScanPosition.Stage.FROM_OLDEST) {
      int pages = read.slicePages() > 0 ? read.slicePages() : slicePages(pagesLeft);
      return rest.cut(Math.min(MOST_SLICES, 1 + (long) (pagesLeft / pages))).stream()
          .map(slice -> new ScanPosition(read.query(), ScanPosition.Stage.NEXT, slice, pages))
          .toList();
    }
    boolean pays =
        parallelism > 1 && pagesLeft > Math.max(SHORTEST_SLICE + 1, 1.3 * read.slicePages());
    return List.of(
        read.then(pays ? ScanPosition.Stage.FROM_OLDEST : ScanPosition.Stage.NEXT, rest));
  }

  private int slicePages(double pagesLeft) {
    return (int) Math.max(SHORTEST_SLICE, Math.min(MOST_PAGES_AHEAD, pagesLeft) / parallelism);
  }
}
