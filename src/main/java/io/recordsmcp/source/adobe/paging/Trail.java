package io.recordsmcp.source.adobe.paging;

import io.recordsmcp.source.adobe.api.Resource;
import io.recordsmcp.source.adobe.paging.Place.Ties;
import io.recordsmcp.source.adobe.paging.Window.Hit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Joins windows into one run of hits with no gap and no repeat, or finds that it cannot. */
final class Trail {
  static final int OVERLAP = 5;

  /** So many ties fall into the order of their ids by chance less than once in a billion times. */
  private static final int TIES_THAT_SHOW_ID_ORDER = 30;

  private static final int MOST_FRUITLESS_WINDOWS = 3;

  enum State {
    OPEN,
    ENDED,
    /** The windows do not show that every hit was seen. */
    ASTRAY
  }

  private final Order order;
  private final List<Resource> found = new ArrayList<>();
  private Place place;
  private State state = State.OPEN;
  private int fruitless;

  Trail(Order order, Place place) {
    this.order = order;
    this.place = place;
  }

  List<Resource> found() {
    return found;
  }

  Place place() {
    return place;
  }

  State state() {
    return state;
  }

  /** Whether no hit can lie between the last one given and this window. */
  boolean meets(Window window) {
    if (window.from() == 0 || window.hits().isEmpty()) {
      return window.from() == 0;
    }
    Comparator<Rank> known = knownOrder();
    return place.last().filter(last -> known.compare(window.rank(0), last) <= 0).isPresent();
  }

  /** Takes the new hits of a window that it {@link #meets}. */
  void take(Window window) {
    List<Hit> hits =
        window.hits().stream().sorted(Comparator.comparing(Hit::rank, order::compare)).toList();
    int old = (int) hits.stream().filter(this::wasGiven).count();
    boolean holdsAll = window.from() == 0 && window.isLast();
    if (!(holdsAll || window.isSorted(knownOrder()))
        || hasSkipped(window.from() + old, window.total())) {
      state = State.ASTRAY;
      return;
    }
    boolean ends = window.isLast() || order.isPastEnd(window.rank(hits.size() - 1));
    boolean cuts =
        window.byId()
            && window.ties() >= TIES_THAT_SHOW_ID_ORDER
            && window.isSorted(order::compare);
    int until = ends || cuts ? hits.size() : Math.max(old, hits.size() - window.lastTie());
    hits.subList(old, until).forEach(hit -> found.add(hit.resource()));
    place =
        new Place(
            until > old ? Optional.of(hits.get(until - 1).rank()) : place.last(),
            place.given() + until - old,
            window.from() + until,
            window.total(),
            place.last().isPresent() ? place.firstTotal() : window.total(),
            ties(window, until > old, cuts));
    fruitless = until > old ? 0 : fruitless + 1;
    if (ends) {
      state = State.ENDED;
    } else if (fruitless == MOST_FRUITLESS_WINDOWS) {
      state = State.ASTRAY;
    }
  }

  private Ties ties(Window window, boolean advanced, boolean cuts) {
    if (advanced ? cuts : place.ties() == Ties.CUT) {
      return Ties.CUT;
    }
    return place.wantsIdOrder() || window.lastTie() >= OVERLAP ? Ties.LONG : Ties.SHORT;
  }

  private Comparator<Rank> knownOrder() {
    return place.ties() == Ties.CUT ? order::compare : order::compareKeys;
  }

  private boolean wasGiven(Hit hit) {
    return place.last().filter(last -> order.compare(hit.rank(), last) <= 0).isPresent();
  }

  /**
   * Whether more hits now stand behind this place than were given or newly added. One that was
   * there all along can get there only by an edit, or by ties that merely seemed to be sorted by
   * id.
   */
  private boolean hasSkipped(long behind, long total) {
    long surplus = behind - place.given();
    long growth = total - place.firstTotal();
    return place.last().isPresent()
        && surplus > growth
        && (order.movesEditsBack() || (place.wantsIdOrder() && surplus > 0));
  }
}
