package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads records by submission time, in whole seconds.
 *
 * <p>A read gives only the seconds that it saw to their end, and the next one asks by time for the
 * rest. So records that are added or deleted meanwhile shift nothing, the order of ties does not
 * matter, and no record comes twice. Page tokens serve only to get through a second that fills a
 * page.
 *
 * <p>Whether Caoliao's time bounds are inclusive is unverified. Each is sent a second wider, until
 * a reply shows a record that lies on one.
 */
final class Timeline {
  /**
   * A page ends with a second that must be read again, and may begin with one that is not wanted.
   */
  static final int OVERLAP = 2;

  private static final int EDGE_PAGE = 5;

  /**
   * @param total of the window, if known. Unless it was asked to be exact, it may count one more
   *     second at the far end
   * @param rest what is still to be read
   * @param doubt why records may be missing
   */
  record Chunk(
      List<JsonNode> records, OptionalLong total, Optional<Window> rest, Optional<String> doubt) {}

  private final CaoliaoApi api;
  private volatile boolean startIsInclusive;
  private volatile boolean endIsInclusive;

  Timeline(CaoliaoApi api) {
    this.api = api;
  }

  /**
   * Reads at least one second of the window, from one of its ends.
   *
   * @param exactTotal whether an exact total is worth another request
   */
  Chunk read(
      Selection selection,
      Window window,
      boolean newestFirst,
      int pageSize,
      boolean exactTotal,
      Call call) {
    Inquiry inquiry = new Inquiry(selection, window, call);
    Batch batch =
        inquiry.sweep(newestFirst, pageSize, items -> advances(items, window, newestFirst));
    List<JsonNode> items = batch.items();
    boolean advances = advances(items, window, newestFirst);
    boolean promisesMore =
        !batch.nextToken().isEmpty()
            || batch.total().orElse(items.size() < pageSize ? 0 : Long.MAX_VALUE) > items.size();
    Optional<Window> rest =
        advances && promisesMore && window.holds(lastSecond(items))
            ? Optional.of(window.restFrom(lastSecond(items), newestFirst))
            : Optional.empty();
    List<JsonNode> records =
        items.stream()
            .filter(item -> window.holds(RecordParts.second(item)))
            .filter(item -> rest.filter(later -> later.holds(RecordParts.second(item))).isEmpty())
            .filter(selection::admits)
            .map(selection::filledIn)
            .toList();
    if (!advances && batch.endsEarly()) {
      String doubt = "Caoliao counts more records than it sends, so some may be missing.";
      return new Chunk(records, OptionalLong.empty(), rest, Optional.of(doubt));
    }
    if (rest.isEmpty()) {
      return new Chunk(records, OptionalLong.of(records.size()), rest, Optional.empty());
    }
    OptionalLong total = inquiry.totalFrom(batch, newestFirst);
    return new Chunk(
        records,
        exactTotal ? inquiry.lessFarEnd(total, newestFirst) : total,
        rest,
        Optional.empty());
  }

  /** Caoliao's own count, if it gives one. A window with two ends may take two requests. */
  OptionalLong count(Selection selection, Window window, Call call) {
    Inquiry inquiry = new Inquiry(selection, window, call);
    boolean newestFirst = !inquiry.isWidenedAt(false);
    Batch edge = inquiry.edge(newestFirst);
    return edge.endsEarly()
        ? OptionalLong.empty()
        : inquiry.lessFarEnd(inquiry.totalFrom(edge, newestFirst), newestFirst);
  }

  /** Whether the items reach past the first second that is wanted. */
  private static boolean advances(List<JsonNode> items, Window window, boolean newestFirst) {
    if (items.isEmpty()) {
      return false;
    }
    long last = lastSecond(items);
    return window.comesAfter(last, !newestFirst)
        || items.stream()
            .mapToLong(RecordParts::second)
            .anyMatch(second -> second != last && window.holds(second));
  }

  private static long lastSecond(List<JsonNode> items) {
    return RecordParts.second(items.get(items.size() - 1));
  }

  /** The requests about one window, all with the same bounds. */
  private final class Inquiry {
    private final Selection selection;
    private final Window wanted;
    private final Window asked;
    private final Call call;

    Inquiry(Selection selection, Window wanted, Call call) {
      this.selection = selection;
      this.wanted = wanted;
      this.call = call;
      // Caoliao may read 0 as "no bound", and a number past 32 bits as milliseconds.
      long from = Math.min(wanted.from(), Integer.MAX_VALUE) - (startIsInclusive ? 0 : 1);
      long until = Math.max(wanted.until(), 1) + (endIsInclusive ? 0 : 1);
      this.asked =
          new Window(from, until > Integer.MAX_VALUE ? Long.MAX_VALUE : until)
              .within(Window.ALWAYS);
    }

    boolean isWidenedAt(boolean newestEnd) {
      return newestEnd ? asked.until() != wanted.until() : asked.from() != wanted.from();
    }

    /** The records at one end, up to the first that is not outside it. */
    Batch edge(boolean newestEnd) {
      // A full page tests better whether "pending" also takes in the records that need no audit.
      boolean doubted = selection.filters().containsKey(Filter.AUDIT_STATUS);
      return sweep(
          newestEnd,
          doubted ? CaoliaoApi.RECORDS_PAGE : EDGE_PAGE,
          items -> !items.isEmpty() && !wanted.comesAfter(lastSecond(items), newestEnd));
    }

    /** A total is worth nothing once a record shows that Caoliao reads a filter more widely. */
    OptionalLong totalFrom(Batch batch, boolean newestEnd) {
      return batch.total().stream()
          .filter(total -> batch.items().stream().allMatch(selection::admits))
          .map(total -> total - outside(batch, newestEnd))
          .findFirst();
    }

    OptionalLong lessFarEnd(OptionalLong total, boolean newestFirst) {
      return total.orElse(0) > 0 && isWidenedAt(!newestFirst)
          ? OptionalLong.of(total.getAsLong() - outside(edge(!newestFirst), !newestFirst))
          : total;
    }

    Batch sweep(boolean newestFirst, int pageSize, Predicate<List<JsonNode>> enough) {
      if (pageSize < CaoliaoApi.RECORDS_PAGE) {
        Batch small = page(newestFirst, pageSize, "");
        int size = small.items().size();
        if (enough.test(small.items())
            || (small.nextToken().isEmpty() && !small.endsEarly() && size < pageSize)) {
          return small;
        }
      }
      return Sweep.read(
          token -> page(newestFirst, CaoliaoApi.RECORDS_PAGE, token), RecordParts::id, enough);
    }

    private long outside(Batch batch, boolean newestEnd) {
      return batch.items().stream()
          .filter(item -> wanted.comesAfter(RecordParts.second(item), newestEnd))
          .count();
    }

    private Batch page(boolean newestFirst, int pageSize, String token) {
      ObjectNode parameters =
          selection
              .parameters()
              .put("order_by", newestFirst ? "submit_at,desc" : "submit_at,asc")
              .put("page_size", pageSize);
      if (asked.from() > Window.ALWAYS.from()) {
        parameters.put("start_time", asked.from());
      }
      if (asked.until() < Window.ALWAYS.until()) {
        parameters.put("end_time", asked.until());
      }
      Batch batch = api.records(parameters, token, call);
      study(batch, newestFirst);
      return batch;
    }

    private void study(Batch batch, boolean newestFirst) {
      Window left = Window.ALWAYS;
      for (JsonNode record : batch.items()) {
        long second = RecordParts.second(record);
        if (!left.holds(second)) {
          throw CaoliaoApi.unreliable("does not keep to the order of submission");
        }
        left = left.restFrom(second, newestFirst);
        if (second == asked.from() && second > Window.ALWAYS.from()) {
          startIsInclusive = true;
        }
        if (second == asked.until()) {
          endIsInclusive = true;
        }
      }
    }
  }
}
