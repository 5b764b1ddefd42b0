package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.source.adobe.AdobeClient.LARGEST_PAGE;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenCursor;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.source.adobe.OffsetPage.Hit;
import io.recordsmcp.source.adobe.PageFetcher.Search;
import io.recordsmcp.text.Json;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import tools.jackson.databind.JsonNode;

/**
 * Reads by offset without totals, so that only an empty page shows the end.
 *
 * <p>Ties may come in a new order with each request, and no total would show a hit that was lost.
 * So a page ends where a tie ends, unless Reactor is seen to sort ties by id.
 */
final class UncountedPager implements Pager {
  /** A page is as it was only if its last hit is, and as many hits lead up to it. */
  private static final TokenList HITS =
      new TokenList("Adobe", item -> List.of(item.at("/hit/id"), item.path("count")));

  private final PageFetcher fetcher;
  private final Search search;

  UncountedPager(PageFetcher fetcher, Search search) {
    this.fetcher = fetcher;
    this.search = search;
  }

  /** Always asks for the largest page, which holds the longest ties. */
  @Override
  public Batch read(String position, int wanted, Call call) {
    TokenCursor at = TokenCursor.at(position, LARGEST_PAGE, "");
    ListPage page = at.fetch(HITS, token -> page(TokenCursor.offset(token), call));
    return new Batch(
        page.items().stream().map(item -> new Resource(item.path("hit"))).toList(),
        OptionalLong.empty(),
        0,
        at.after(HITS, page));
  }

  private ListPage page(long offset, Call call) {
    List<Hit> hits = upToEndOfTie(fetcher.fetch(search, offset, LARGEST_PAGE, 0, true, call), call);
    return new ListPage(
        hits.stream()
            .<JsonNode>map(
                hit -> Json.object().put("count", hits.size()).set("hit", hit.resource().json()))
            .toList(),
        OptionalLong.empty(),
        hits.isEmpty() ? "" : String.valueOf(offset + hits.size()));
  }

  private List<Hit> upToEndOfTie(OffsetPage page, Call call) {
    if (page.hits().isEmpty() || !fetcher.uses(AdobeFeatures.SORTING)) {
      return page.hits();
    }
    List<Hit> hits =
        page.hits().stream()
            .sorted(Comparator.comparing(Hit::sortValues, search.order()::compare))
            .toList();
    if (page.lastTie() < hits.size()) {
      return hits.subList(0, hits.size() - page.lastTie());
    }
    if (!page.showsIdOrder(search.order()) && tieGoesOnAfter(page, call)) {
      throw fetcher.failure(
          DATA_CHANGED,
          "Adobe neither counts these %s nor keeps them in one order, so some could be missed. Narrow by property_id."
              .formatted(search.type()));
    }
    return hits;
  }

  private boolean tieGoesOnAfter(OffsetPage page, Call call) {
    return fetcher.fetch(search, page.from() + page.hits().size(), 1, 0, true, call).hits().stream()
        .anyMatch(hit -> hit.sortValues().tiesWith(page.sortValues(0)));
  }
}
