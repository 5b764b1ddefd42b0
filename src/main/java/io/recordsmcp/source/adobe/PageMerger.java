package io.recordsmcp.source.adobe;

import io.recordsmcp.source.adobe.OffsetPage.Hit;
import io.recordsmcp.source.adobe.ScanPosition.Ties;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Joins pages into one run of hits with no gap and no repeat, or finds that it cannot. */
final class PageMerger {
  static final int OVERLAP = 5;

  private static final int MOST_PAGES_WITHOUT_PROGRESS = 3;

  enum State {
    OPEN,
    ENDED,
    /** The pages do not show that every hit was seen. */
    GAP_POSSIBLE
  }

  private final SortOrder order;
  private final List<Resource> found = new ArrayList<>();
  private ScanPosition position;
  private State state = State.OPEN;
  private int pagesWithoutProgress;

  PageMerger(SortOrder order, ScanPosition position) {
    this.order = order;
    this.position = position;
  }

  List<Resource> found() {
    return found;
  }

  ScanPosition position() {
    return position;
  }

  State state() {
    return state;
  }

  /** Whether no hit can lie between the last one given and this page. */
  boolean overlaps(OffsetPage page) {
    if (page.from() == 0 || page.hits().isEmpty()) {
      return page.from() == 0;
    }
    Comparator<SortValues> known = knownOrder();
    return position.last().filter(last -> known.compare(page.sortValues(0), last) <= 0).isPresent();
  }

  /** Takes the new hits of a page that it {@link #overlaps}. */
  void append(OffsetPage page) {
    List<Hit> hits =
        page.hits().stream().sorted(Comparator.comparing(Hit::sortValues, order::compare)).toList();
    int old = (int) hits.stream().filter(this::wasGiven).count();
    boolean holdsAll = page.from() == 0 && page.isLast();
    if (!(holdsAll || page.isSorted(knownOrder())) || hasSkipped(page.from() + old, page.total())) {
      state = State.GAP_POSSIBLE;
      return;
    }
    boolean ends = page.isLast() || order.isPastEnd(page.sortValues(hits.size() - 1));
    boolean cuts = page.showsIdOrder(order);
    int until = ends || cuts ? hits.size() : Math.max(old, hits.size() - page.lastTie());
    hits.subList(old, until).forEach(hit -> found.add(hit.resource()));
    position =
        new ScanPosition(
            until > old ? Optional.of(hits.get(until - 1).sortValues()) : position.last(),
            position.given() + until - old,
            page.from() + until,
            page.total(),
            position.last().isPresent() ? position.firstTotal() : page.total(),
            ties(page, until > old, cuts));
    pagesWithoutProgress = until > old ? 0 : pagesWithoutProgress + 1;
    if (ends) {
      state = State.ENDED;
    } else if (pagesWithoutProgress == MOST_PAGES_WITHOUT_PROGRESS) {
      state = State.GAP_POSSIBLE;
    }
  }

  private Ties ties(OffsetPage page, boolean advanced, boolean cuts) {
    if (advanced ? cuts : position.ties() == Ties.CUT) {
      return Ties.CUT;
    }
    return position.wantsIdOrder() || page.lastTie() >= OVERLAP ? Ties.LONG : Ties.SHORT;
  }

  private Comparator<SortValues> knownOrder() {
    return position.ties() == Ties.CUT ? order::compare : order::compareKeys;
  }

  private boolean wasGiven(Hit hit) {
    return position.last().filter(last -> order.compare(hit.sortValues(), last) <= 0).isPresent();
  }

  /**
   * Whether more hits now stand behind this position than were given or newly added. One that was
   * there all along can get there only by an edit, or by ties that merely seemed to be sorted by
   * id.
   */
  private boolean hasSkipped(long behind, long total) {
    long surplus = behind - position.given();
    long growth = total - position.firstTotal();
    return position.last().isPresent()
        && surplus > growth
        && (order.movesEditsBack() || (position.wantsIdOrder() && surplus > 0));
  }
}
