package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.kit.paging.Parts;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import tools.jackson.databind.node.ObjectNode;

/** Reads with one search, or a few in turn. A position begins with its search's number. */
final class AdobeScan implements Scan {
  private final AdobeClient api;
  private final PageFetcher fetcher;
  private final IndexCheck index;
  private final AdobeObject object;
  private final ScanRequest request;
  private final AdobeRowReader reader;
  private final AdobeFilter filter;
  private final boolean ordered;
  private final List<PageFetcher.Search> searches;
  private final boolean everyHitIsARow;

  AdobeScan(
      AdobeClient api,
      PageFetcher fetcher,
      IndexCheck index,
      AdobeObject object,
      ScanRequest request,
      AdobeRowReader reader) {
    this.api = api;
    this.fetcher = fetcher;
    this.index = index;
    this.object = object;
    this.request = request;
    this.reader = reader;
    this.filter = fetcher.filter(object, request);
    List<ObjectNode> each = filter.each();
    Optional<SortOrder> asked =
        SortOrder.asked(request)
            .filter(order -> each.size() == 1 && fetcher.uses(VendorFeature.TOTALS));
    SortOrder order = asked.orElseGet(() -> SortOrder.cheapest(request));
    this.ordered = asked.isPresent();
    this.searches =
        each.stream()
            .map(query -> new PageFetcher.Search(object.type().apiName(), query, order))
            .toList();
    this.everyHitIsARow = reader.keepsAll() && order.end().isEmpty() && !filter.mayOverlap();
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(filter.sent(), filter.exact(), ordered, filter.indexLimit());
  }

  @Override
  public List<String> starts() {
    return new Parts(searches.size()).starts();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return OverlapPager.mostHitsOf(api.mostRequestsIn(time));
  }

  @Override
  public Optional<Tail> tail(OptionalLong total, Call call) {
    return fetcher.tail(searches.get(0), total, call);
  }

  @Override
  public Page read(String position, Call call) {
    Parts.Place place = new Parts(searches.size()).read(position);
    boolean start = place.position().equals(START);
    PageFetcher.Search search = searches.get(place.part());
    Optional<String> lagging = start ? laggingProperty(search, call) : Optional.empty();
    Optional<List<Resource>> listed =
        lagging
            .filter(property -> searches.size() == 1 && object.type().isListedByProperty())
            .flatMap(
                property -> api.related("properties", property, object.type().apiName(), call));
    if (listed.isPresent()) {
      return fromList(listed.get(), search.order(), call);
    }
    Page page =
        request.onlyCounts() && start ? count(search, call) : fromSearch(search, place, call);
    return lagging
        .map(
            property ->
                page.withCaveat(
                    "Adobe's search index lacks some resources that the property %s lists, so recent ones may be missing."
                        .formatted(property)))
        .orElse(page);
  }

  private Page count(PageFetcher.Search search, Call call) {
    AdobeClient.Hits first =
        everyHitIsARow
            ? fetcher.first(search, call)
            : new AdobeClient.Hits(List.of(), OptionalLong.empty());
    return reader.of(first.resources(), 1, call).build(first.total(), List.of());
  }

  private Page fromSearch(PageFetcher.Search search, Parts.Place place, Call call) {
    Pager.Batch batch =
        Pager.of(fetcher, search, request.whole())
            .read(place.position(), request.pageSizeUpTo(AdobeClient.LARGEST_PAGE), call);
    double batches =
        request.whole() ? 1 + batch.left() / Math.max(1.0, batch.resources().size()) : 1;
    return reader
        .of(batch.resources(), batches, call)
        .build(everyHitIsARow ? batch.total() : OptionalLong.empty(), place.next(batch.next()));
  }

  /** The list is not filtered or sorted, so what the scan promised is done here. */
  private Page fromList(List<Resource> listed, SortOrder order, Call call) {
    RowMatcher matcher = new RowMatcher(request.fields());
    Page all =
        reader
            .of(
                listed.stream()
                    .sorted(Comparator.comparing(order::sortValues, order::compare))
                    .toList(),
                1,
                call)
            .build(OptionalLong.empty(), List.of());
    List<Row> rows =
        all.rows().stream().filter(row -> matcher.meetsAll(filter.exact(), row)).toList();
    return new Page(rows, OptionalLong.of(rows.size()), List.of(), all.caveats());
  }

  /**
   * The property that this search names, if the index is behind on it. Components have no list, so
   * their rules stand for them.
   */
  private Optional<String> laggingProperty(PageFetcher.Search search, Call call) {
    ResourceType type =
        object.type() == ResourceType.RULE_COMPONENTS ? ResourceType.RULES : object.type();
    return Optional.of(
            Json.text(search.query().path("relationships.property.data.id").path("value")))
        .filter(
            property ->
                ResourceType.PROPERTIES.couldOwn(property)
                    && type.isListedByProperty()
                    && !object.history()
                    && index.lags(type, property, fetcher, call));
  }
}
