package io.recordsmcp.source.adobe.paging;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.source.adobe.api.ReactorApi.LANES;
import static io.recordsmcp.source.adobe.api.ReactorApi.LARGEST_PAGE;
import static io.recordsmcp.source.adobe.paging.Trail.OVERLAP;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.adobe.api.Resource;
import io.recordsmcp.source.adobe.paging.Trail.State;
import io.recordsmcp.source.adobe.paging.Windows.Search;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/**
 * Reads the hits of one search, each once.
 *
 * <p>An offset shifts when a resource is added or deleted, and ties may come in a new order with
 * each request. So an offset is only a guess of where to look. A position holds the sort values of
 * the last hit given, and a window counts only if it begins at or before that hit. Hits that tie
 * with a window's last one are left for the next, unless Reactor is seen to sort ties by id. Where
 * that is not enough, a {@link Sweep} takes over.
 *
 * <p>Neighbouring windows must be compared, so those that are read side by side make one leg.
 */
public final class Walk {
  /** Stands for the same place as {@link Scan#START}, for a page that gives no hits. */
  public static final String BEGINNING = Place.START.position();

  private static final int STRIDE = LARGEST_PAGE - OVERLAP;

  /**
   * The hits that one read gives.
   *
   * @param total how many hits the whole search has, if that is known
   * @param left about how many hits follow
   */
  public record Leg(
      List<Resource> resources, OptionalLong total, long left, Optional<String> next) {}

  private final Windows windows;
  private final Search search;
  private final boolean whole;

  /** A whole walk is read to its end, by a reader that drops repeats. */
  public Walk(Windows windows, Search search, boolean whole) {
    this.windows = windows;
    this.search = search;
    this.whole = whole;
  }

  public static long mostHitsOf(long requests) {
    return requests * STRIDE;
  }

  /** Every hit of a search. */
  public static List<Resource> all(Windows windows, Search search, Call call) {
    Walk walk = new Walk(windows, search, true);
    Map<String, Resource> byId = new LinkedHashMap<>();
    Optional<String> next = Optional.of(Scan.START);
    while (next.isPresent()) {
      Leg leg = walk.read(next.get(), LARGEST_PAGE, call);
      leg.resources().forEach(resource -> byId.put(resource.id(), resource));
      next = leg.next();
    }
    return List.copyOf(byId.values());
  }

  /**
   * The next hits after a position.
   *
   * @param wanted how many hits the first leg should give
   */
  public Leg read(String position, int wanted, Call call) {
    Place start = position.equals(Scan.START) ? Place.START : parse(position);
    Trail trail = new Trail(search.order(), start);
    if (position.equals(Scan.START)) {
      trail.take(
          windows.fetch(search, 0, Math.min(LARGEST_PAGE, wanted + OVERLAP), 0, false, call));
    } else {
      advance(trail, call);
    }
    return leg(trail.state() == State.ASTRAY ? sweep(start, call) : trail);
  }

  private void advance(Trail trail, Call call) {
    Place start = trail.place();
    for (Window window : readAhead(start, call)) {
      while (goesOn(trail, start) && !trail.meets(window)) {
        trail.take(seek(trail, call));
      }
      if (goesOn(trail, start)) {
        trail.take(window);
      }
    }
    while (trail.state() == State.OPEN && trail.found().isEmpty()) {
      trail.take(seek(trail, call));
    }
  }

  /** Windows that were read ahead without the order of ids are of no use once it is needed. */
  private static boolean goesOn(Trail trail, Place start) {
    return trail.state() == State.OPEN && trail.place().wantsIdOrder() == start.wantsIdOrder();
  }

  private List<Window> readAhead(Place place, Call call) {
    if (!whole) {
      return List.of();
    }
    // Where the scan may end at any hit, read no more ahead than was read so far.
    long most = search.order().end().isPresent() ? Math.min(LANES, place.given() / STRIDE) : LANES;
    List<Long> offsets =
        LongStream.iterate(
                Math.max(0, place.offset() - OVERLAP),
                from -> from + OVERLAP < place.total(),
                from -> from + STRIDE)
            .limit(most)
            .boxed()
            .toList();
    return Workers.map(offsets, LANES, call, from -> fetch(from, place, call));
  }

  /** Deletions move the place towards the start, where any window meets it. */
  private Window seek(Trail trail, Call call) {
    for (long back = OVERLAP; ; back = 2 * back + STRIDE - 2 * OVERLAP) {
      Window window = fetch(Math.max(0, trail.place().offset() - back), trail.place(), call);
      if (trail.meets(window)) {
        return window;
      }
    }
  }

  private Window fetch(long from, Place place, Call call) {
    return windows.fetch(search, from, LARGEST_PAGE, place.total(), place.wantsIdOrder(), call);
  }

  private Trail sweep(Place start, Call call) {
    Trail trail = new Trail(search.order(), whole ? Place.START : start);
    trail.take(Sweep.of(windows, search, call));
    if (trail.state() == State.ASTRAY) {
      throw windows.failure(
          DATA_CHANGED,
          "The %s changed while they were read, so some may have been missed. Start again without a cursor."
              .formatted(search.type()));
    }
    return trail;
  }

  private static Leg leg(Trail trail) {
    Place place = trail.place();
    boolean more = trail.state() == State.OPEN;
    return new Leg(
        List.copyOf(trail.found()),
        Windows.trusted(place.total()),
        more ? place.total() - place.offset() : 0,
        Optional.of(place.position()).filter(position -> more));
  }

  private Place parse(String position) {
    return Place.parse(position, search.order()).orElseThrow(Scan::foreignPosition);
  }
}
