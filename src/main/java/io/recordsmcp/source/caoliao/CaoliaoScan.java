package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Reads with getRecords: each query in turn, along its {@link TimeRangePager}. */
final class CaoliaoScan implements Scan {
  private final CaoliaoClient api;
  private final TimeRangePager pager;
  private final ScanRequest request;
  private final CaoliaoFilter filter;
  private final RecordRequests requests;
  private final List<RecordQuery> queries;
  private final boolean ordered;

  CaoliaoScan(CaoliaoClient api, TimeRangePager pager, RecordRequests requests) {
    this.api = api;
    this.pager = pager;
    this.requests = requests;
    this.request = requests.request();
    this.filter = requests.filter();
    this.queries = requests.queries();
    List<String> keys = request.order().stream().map(SortKey::field).limit(2).toList();
    this.ordered =
        queries.size() <= 1
            && List.of(SystemColumns.SUBMITTED_AT, ObjectSchema.ID)
                .subList(0, keys.size())
                .equals(keys);
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(filter.sent(), filter.exact(), ordered, requests.indexLimit());
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, queries.size())
        .mapToObj(
            index ->
                new ScanPosition(index, ScanPosition.Stage.START, filter.range(), 0).position())
        .toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return api.upstream().mostRequestsIn(time)
        * (CaoliaoClient.RECORDS_PAGE - TimeRangePager.OVERLAP);
  }

  @Override
  public Page read(String position, Call call) {
    ScanPosition at = ScanPosition.parse(position, queries.size());
    RecordQuery query = queries.get(at.query());
    TimeRange range = at.range().within(filter.range());
    boolean start = at.stage() == ScanPosition.Stage.START;
    if (start && request.onlyCounts()) {
      TimeRangePager.RangePage counted = pager.count(query, range, call);
      return requests
          .rows(query, counted.records(), call)
          .build(
              requests.totalsCountRows() ? counted.total() : OptionalLong.empty(),
              List.of(at.then(ScanPosition.Stage.NEXT, range).position()));
    }
    boolean newestFirst = at.stage() != ScanPosition.Stage.FROM_OLDEST && isDescending(0);
    int wanted = request.pageSizeUpTo(CaoliaoClient.RECORDS_PAGE);
    TimeRangePager.RangePage chunk =
        pager.read(
            query,
            range,
            newestFirst,
            Math.min(CaoliaoClient.RECORDS_PAGE, wanted + TimeRangePager.OVERLAP),
            start && showsTotal(),
            call);
    PageBuilder page =
        requests.rows(query, chunk.records().stream().sorted(order()).toList(), call);
    chunk.doubt().ifPresent(page::caveat);
    // A whole scan's total only tells whether it can be finished, so there a rough one will do.
    boolean givesTotal =
        requests.totalsCountRows() && (request.whole() || showsTotal() || chunk.rest().isEmpty());
    return page.build(
        start && givesTotal ? chunk.total() : OptionalLong.empty(),
        following(at, chunk).stream().map(ScanPosition::position).toList());
  }

  private List<ScanPosition> following(ScanPosition at, TimeRangePager.RangePage chunk) {
    if (chunk.rest().isEmpty()) {
      return List.of();
    }
    if (!request.whole() || !request.order().isEmpty()) {
      return List.of(at.then(ScanPosition.Stage.NEXT, chunk.rest().get()));
    }
    long left = Math.max(0, chunk.total().orElse(0) - chunk.records().size());
    return new TimeSlicer(api.upstream().mostRequestsIn(Duration.ofMinutes(1)))
        .following(at, chunk.rest().get(), left);
  }

  /** Whether the answer may say "rows 1-50 of" the total, which must then be exact. */
  private boolean showsTotal() {
    boolean untimed = filter.range().equals(TimeRange.ALWAYS);
    boolean hasMorePages =
        request.pageSize().orElse(Integer.MAX_VALUE) > CaoliaoClient.RECORDS_PAGE
            && request.keywords().isEmpty()
            && filter.exact().containsAll(request.conditions());
    return !request.whole() && (untimed || hasMorePages);
  }

  private Comparator<JsonNode> order() {
    Comparator<JsonNode> byTime = Comparator.comparingLong(SystemColumns::second);
    Comparator<JsonNode> byId = Comparator.comparingLong(SystemColumns::id);
    return (isDescending(0) ? byTime.reversed() : byTime)
        .thenComparing(isDescending(1) ? byId.reversed() : byId);
  }

  /** Where the request does not say, the newest record comes first. */
  private boolean isDescending(int key) {
    List<SortKey> order = request.order();
    return !ordered || order.isEmpty() || order.get(Math.min(key, order.size() - 1)).descending();
  }
}
