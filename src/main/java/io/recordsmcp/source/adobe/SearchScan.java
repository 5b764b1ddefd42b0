package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.adobe.api.ReactorApi;
import io.recordsmcp.source.adobe.paging.Order;
import io.recordsmcp.source.adobe.paging.Walk;
import io.recordsmcp.source.adobe.paging.Windows;
import io.recordsmcp.source.adobe.schema.ReactorObject;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads with one search, or a few in turn. A position is a search's number, a colon and a place.
 */
final class SearchScan implements Scan {
  private final ReactorApi api;
  private final Windows windows;
  private final ScanRequest request;
  private final Rows rows;
  private final Queries queries;
  private final boolean ordered;
  private final List<Windows.Search> searches;
  private final boolean everyHitIsARow;

  SearchScan(
      ReactorApi api, Windows windows, ReactorObject object, ScanRequest request, Rows rows) {
    this.api = api;
    this.windows = windows;
    this.request = request;
    this.rows = rows;
    this.queries = new Queries(object, request.conditions(), request.keywords());
    List<ObjectNode> each = queries.each();
    Optional<Order> asked = Order.asked(request).filter(order -> each.size() == 1);
    Order order = asked.orElseGet(() -> Order.cheapest(request));
    this.ordered = asked.isPresent();
    this.searches =
        each.stream()
            .map(query -> new Windows.Search(object.type().apiName(), query, order))
            .toList();
    this.everyHitIsARow = rows.keepsAll() && order.end().isEmpty() && !queries.mayOverlap();
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(queries.exact(), ordered, queries.indexLimit());
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, searches.size()).mapToObj(number -> number + ":").toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return Walk.mostHitsOf(api.mostRequestsIn(time));
  }

  @Override
  public Page read(String position, Call call) {
    String start = startOf(position);
    Windows.Search search = searches.get(starts().indexOf(start));
    boolean onlyCounts = request.whole() && request.pageSize().isPresent();
    if (onlyCounts && position.equals(start)) {
      OptionalLong total = everyHitIsARow ? windows.count(search, call) : OptionalLong.empty();
      return new Page(List.of(), total, List.of(start + Walk.BEGINNING), List.of());
    }
    Walk.Leg leg =
        new Walk(windows, search, request.whole())
            .read(
                position.substring(start.length()),
                request.pageSizeUpTo(ReactorApi.LARGEST_PAGE),
                call);
    double legs = request.whole() ? 1 + leg.left() / Math.max(1.0, leg.resources().size()) : 1;
    return rows.of(leg.resources(), legs, call)
        .build(
            everyHitIsARow ? leg.total() : OptionalLong.empty(),
            leg.next().stream().map(next -> start + next).toList());
  }
}
