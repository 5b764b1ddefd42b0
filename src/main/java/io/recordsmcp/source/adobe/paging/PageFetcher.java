package io.recordsmcp.source.adobe.paging;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.adobe.client.AdobeClient;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import tools.jackson.databind.JsonNode;

/** Fetches pages of searches, and works around what Reactor may not allow. One for a source. */
public final class PageFetcher {
  /**
   * Reactor behaves like Elasticsearch, which by default neither pages nor counts past this. Hits
   * beyond it are read from the other end.
   */
  static final int DEEPEST = 10_000;

  private static final int SMALLEST_PAGE = 12;

  /** What to look for, and in which order. */
  public record Search(String type, JsonNode query, SortOrder order) {}

  private final AdobeClient api;
  private final AtomicBoolean refusesSortOnId = new AtomicBoolean();

  public PageFetcher(AdobeClient api) {
    this.api = api;
  }

  /** How many hits a search has, unless Reactor may have stopped counting. */
  public OptionalLong count(Search search, Call call) {
    return trusted(fetch(search, 0, 1, 0, false, call).total());
  }

  static OptionalLong trusted(long total) {
    return total == DEEPEST ? OptionalLong.empty() : OptionalLong.of(total);
  }

  /**
   * The page may begin elsewhere than asked, and be shorter.
   *
   * @param total how many hits the search had when last seen
   */
  OffsetPage fetch(Search search, long from, int size, long total, boolean byId, Call call) {
    boolean withId = byId && !refusesSortOnId.get();
    boolean reversed = from + size >= DEEPEST && total >= DEEPEST && total - from <= DEEPEST;
    long offset = reversed ? Math.max(0, total - from - size) : from;
    try {
      return send(search, offset, size, withId, reversed, call);
    } catch (RecordsException e) {
      boolean refused = e.code() == INVALID_REQUEST;
      if (offset + size > DEEPEST && (refused || e.code() == SOURCE_UNAVAILABLE)) {
        throw tooDeep(search, " " + e.getMessage());
      }
      if (e.code() == LIMIT_EXCEEDED && size >= 2 * SMALLEST_PAGE) {
        // Whole scripts can add up to more than a reply may hold.
        return fetch(search, from, size / 2, total, byId, call);
      }
      if (!refused || !withId) {
        throw e;
      }
      OffsetPage page = send(search, offset, size, false, reversed, call);
      refusesSortOnId.set(true);
      return page;
    }
  }

  RecordsException tooDeep(Search search, String evidence) {
    return failure(
        LIMIT_EXCEEDED,
        "Adobe's search does not page through this many %s. Narrow by property_id, or by created_at >= a time.%s"
            .formatted(search.type(), evidence));
  }

  RecordsException failure(ErrorCode code, String reason) {
    return api.failure(code, reason);
  }

  private OffsetPage send(
      Search search, long offset, int size, boolean withId, boolean reversed, Call call) {
    SortOrder order = search.order();
    AdobeClient.Hits found =
        api.search(
            search.type(), search.query(), order.toJson(withId, reversed), offset, size, call);
    List<OffsetPage.Hit> hits = new ArrayList<>();
    found
        .resources()
        .forEach(resource -> hits.add(new OffsetPage.Hit(resource, order.sortValues(resource))));
    if (reversed) {
      Collections.reverse(hits);
    }
    long from = reversed ? Math.max(0, found.total() - offset - hits.size()) : offset;
    return new OffsetPage(from, hits, found.total(), withId);
  }
}
