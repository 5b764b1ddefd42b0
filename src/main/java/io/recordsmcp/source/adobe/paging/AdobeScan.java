package io.recordsmcp.source.adobe.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.adobe.client.AdobeClient;
import io.recordsmcp.source.adobe.filter.AdobeFilter;
import io.recordsmcp.source.adobe.metadata.AdobeObject;
import io.recordsmcp.source.adobe.value.AdobeRowReader;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads with one search, or a few in turn. A position is a search's number, a colon and a position.
 */
public final class AdobeScan implements Scan {
  private final AdobeClient api;
  private final PageFetcher fetcher;
  private final ScanRequest request;
  private final AdobeRowReader reader;
  private final AdobeFilter filter;
  private final boolean ordered;
  private final List<PageFetcher.Search> searches;
  private final boolean everyHitIsARow;

  public AdobeScan(
      AdobeClient api,
      PageFetcher fetcher,
      AdobeObject object,
      ScanRequest request,
      AdobeRowReader reader) {
    this.api = api;
    this.fetcher = fetcher;
    this.request = request;
    this.reader = reader;
    this.filter = new AdobeFilter(object, request.conditions(), request.keywords());
    List<ObjectNode> each = filter.each();
    Optional<SortOrder> asked = SortOrder.asked(request).filter(order -> each.size() == 1);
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
    return new Pushdown(filter.exact(), ordered, filter.indexLimit());
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, searches.size()).mapToObj(number -> number + ":").toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return OverlapPager.mostHitsOf(api.mostRequestsIn(time));
  }

  @Override
  public Page read(String position, Call call) {
    String start = startOf(position);
    PageFetcher.Search search = searches.get(starts().indexOf(start));
    boolean onlyCounts = request.whole() && request.pageSize().isPresent();
    if (onlyCounts && position.equals(start)) {
      OptionalLong total = everyHitIsARow ? fetcher.count(search, call) : OptionalLong.empty();
      return new Page(List.of(), total, List.of(start + OverlapPager.BEGINNING), List.of());
    }
    OverlapPager.Batch batch =
        new OverlapPager(fetcher, search, request.whole())
            .read(
                position.substring(start.length()),
                request.pageSizeUpTo(AdobeClient.LARGEST_PAGE),
                call);
    double batches =
        request.whole() ? 1 + batch.left() / Math.max(1.0, batch.resources().size()) : 1;
    return reader
        .of(batch.resources(), batches, call)
        .build(
            everyHitIsARow ? batch.total() : OptionalLong.empty(),
            batch.next().stream().map(next -> start + next).toList());
  }
}
