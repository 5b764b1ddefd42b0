package io.recordsmcp.source.caoliao;

import java.util.List;

/**
 * Decides what follows a page of a scan that will be read to its end.
 *
 * <p>Submissions cluster in working hours, so one page says little about how densely the others
 * lie. A long stretch is therefore read once from each end, and the time between is cut evenly. A
 * slice that proves long gets the same treatment. Each slice costs about half a request, so there
 * are no more than the rate can keep busy.
 */
final class TimeSlices {
  private static final int MOST_LANES = 12;
  private static final int MOST_SLICES = 64;
  private static final int SHORTEST_SLICE = 3;

  /** The engine reads only so far ahead of the page that it is at: longer slices would wait. */
  private static final int PAGES_IN_ALL_LANES = 120;

  private final int lanes;

  /** A request is taken to last up to half a second. */
  TimeSlices(long requestsAMinute) {
    this.lanes = (int) Math.max(1, Math.min(MOST_LANES, requestsAMinute / 120));
  }

  List<Stretch> following(Stretch read, Window rest, long recordsLeft) {
    double pagesLeft = recordsLeft / (double) CaoliaoApi.RECORDS_PAGE;
    if (read.stage() == Stretch.Stage.TURNED) {
      int pages = read.slicePages() > 0 ? read.slicePages() : slicePages(pagesLeft);
      return rest.cut(Math.min(MOST_SLICES, 1 + (long) (pagesLeft / pages))).stream()
          .map(slice -> new Stretch(read.selection(), Stretch.Stage.ONWARD, slice, pages))
          .toList();
    }
    boolean pays = lanes > 1 && pagesLeft > Math.max(SHORTEST_SLICE + 1, 1.3 * read.slicePages());
    return List.of(read.then(pays ? Stretch.Stage.TURNED : Stretch.Stage.ONWARD, rest));
  }

  private int slicePages(double pagesLeft) {
    return (int) Math.max(SHORTEST_SLICE, Math.min(PAGES_IN_ALL_LANES, pagesLeft) / lanes);
  }
}
