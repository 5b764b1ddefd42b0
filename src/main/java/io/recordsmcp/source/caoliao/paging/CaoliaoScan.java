package io.recordsmcp.source.caoliao.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.caoliao.client.CaoliaoClient;
import io.recordsmcp.source.caoliao.client.RecordQuery;
import io.recordsmcp.source.caoliao.client.TimeRange;
import io.recordsmcp.source.caoliao.filter.CaoliaoFilter;
import io.recordsmcp.source.caoliao.metadata.CaoliaoObject;
import io.recordsmcp.source.caoliao.value.SystemColumns;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Reads with getRecords: each query in turn, along its {@link TimeRangePager}. */
public final class CaoliaoScan implements Scan {
  private final CaoliaoClient api;
  private final TimeRangePager pager;
  private final ScanRequest request;
  private final CaoliaoFilter filter;
  private final List<String> searchKeys;
  private final List<RecordQuery> queries;
  private final boolean ordered;

  public CaoliaoScan(
      CaoliaoClient api, TimeRangePager pager, ScanRequest request, CaoliaoFilter filter) {
    this.api = api;
    this.pager = pager;
    this.request = request;
    this.filter = filter;
    this.searchKeys =
        request.keywords().filter(this::isIndexed).map(Keywords::leadWords).orElse(List.of());
    this.queries =
        searchKeys.isEmpty()
            ? filter.queries()
            : filter.queries().stream()
                .flatMap(query -> searchKeys.stream().map(query::searching))
                .toList();
    List<String> keys = request.order().stream().map(SortKey::field).limit(2).toList();
    this.ordered =
        queries.size() <= 1
            && List.of(SystemColumns.SUBMITTED_AT, ObjectSchema.ID)
                .subList(0, keys.size())
                .equals(keys);
  }

  @Override
  public Pushdown pushdown() {
    String letterCase =
        searchKeys.stream().anyMatch(Texts::hasLetterCase) ? ", and may mind letter case" : "";
    String indexLimit =
        "Caoliao's index holds only what was filled in (to search _qrcode_name or the like, give it"
            + " in fields)"
            + letterCase;
    return new Pushdown(filter.exact(), ordered, searchKeys.isEmpty() ? "" : indexLimit);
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
    return api.mostRequestsIn(time) * (CaoliaoClient.RECORDS_PAGE - TimeRangePager.OVERLAP);
  }

  @Override
  public Page read(String position, Call call) {
    ScanPosition at = ScanPosition.parse(position, queries.size());
    RecordQuery query = queries.get(at.query());
    TimeRange range = at.range().within(filter.range());
    boolean start = at.stage() == ScanPosition.Stage.START;
    if (start && request.whole() && request.pageSize().isPresent()) {
      return new PageBuilder(request)
          .build(
              pager.count(query, range, call),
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
        CaoliaoObject.rowReader(request, call)
            .read(chunk.records().stream().sorted(order()).toList());
    chunk.doubt().ifPresent(page::caveat);
    // A whole scan's total only tells whether it can be finished, so there a rough one will do.
    boolean givesTotal =
        searchKeys.size() <= 1 && (request.whole() || showsTotal() || chunk.rest().isEmpty());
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
    return new TimeSlicer(api.mostRequestsIn(Duration.ofMinutes(1)))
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

  private boolean isIndexed(Keywords keywords) {
    return keywords.fields().stream()
        .allMatch(name -> request.object().field(name).orElseThrow().has(Trait.SEARCH));
  }
}
