package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.Field.Trait;
import io.recordsmcp.source.Keywords;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.PageBuilder;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.SortKey;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Reads with getRecords: each selection in turn, along its {@link Timeline}. */
final class ListScan implements Scan {
  private final CaoliaoApi api;
  private final Timeline timeline;
  private final ScanRequest request;
  private final Criteria criteria;
  private final List<String> searchKeys;
  private final List<Selection> selections;
  private final boolean ordered;

  ListScan(CaoliaoApi api, Timeline timeline, ScanRequest request, Criteria criteria) {
    this.api = api;
    this.timeline = timeline;
    this.request = request;
    this.criteria = criteria;
    this.searchKeys =
        request.keywords().filter(this::isIndexed).map(Keywords::leadWords).orElse(List.of());
    this.selections =
        searchKeys.isEmpty()
            ? criteria.selections()
            : criteria.selections().stream()
                .flatMap(selection -> searchKeys.stream().map(selection::searching))
                .toList();
    List<String> keys = request.order().stream().map(SortKey::field).limit(2).toList();
    this.ordered =
        selections.size() <= 1
            && List.of(RecordParts.SUBMITTED_AT, ObjectSchema.ID)
                .subList(0, keys.size())
                .equals(keys);
  }

  @Override
  public Pushdown pushdown() {
    String letterCase =
        searchKeys.stream().anyMatch(Criteria::hasLetterCase) ? ", and may mind letter case" : "";
    String indexLimit =
        "Caoliao's index holds only what was filled in (to search _qrcode_name or the like, give it"
            + " in fields)"
            + letterCase;
    return new Pushdown(criteria.exact(), ordered, searchKeys.isEmpty() ? "" : indexLimit);
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, selections.size())
        .mapToObj(index -> new Stretch(index, Stretch.Stage.START, criteria.window(), 0).position())
        .toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return api.mostRequestsIn(time) * (CaoliaoApi.RECORDS_PAGE - Timeline.OVERLAP);
  }

  @Override
  public Page read(String position, Call call) {
    Stretch stretch = Stretch.parse(position, selections.size());
    Selection selection = selections.get(stretch.selection());
    Window window = stretch.window().within(criteria.window());
    boolean start = stretch.stage() == Stretch.Stage.START;
    if (start && request.whole() && request.pageSize().isPresent()) {
      return new PageBuilder(request)
          .build(
              timeline.count(selection, window, call),
              List.of(stretch.then(Stretch.Stage.ONWARD, window).position()));
    }
    boolean newestFirst = stretch.stage() != Stretch.Stage.TURNED && isDescending(0);
    int wanted = request.pageSizeUpTo(CaoliaoApi.RECORDS_PAGE);
    Timeline.Chunk chunk =
        timeline.read(
            selection,
            window,
            newestFirst,
            Math.min(CaoliaoApi.RECORDS_PAGE, wanted + Timeline.OVERLAP),
            start && showsTotal(),
            call);
    PageBuilder page =
        new RecordReader(request, call).read(chunk.records().stream().sorted(order()).toList());
    chunk.doubt().ifPresent(page::caveat);
    // A whole scan's total only tells whether it can be finished, so there a rough one will do.
    boolean givesTotal =
        searchKeys.size() <= 1 && (request.whole() || showsTotal() || chunk.rest().isEmpty());
    return page.build(
        start && givesTotal ? chunk.total() : OptionalLong.empty(),
        following(stretch, chunk).stream().map(Stretch::position).toList());
  }

  private List<Stretch> following(Stretch stretch, Timeline.Chunk chunk) {
    if (chunk.rest().isEmpty()) {
      return List.of();
    }
    if (!request.whole() || !request.order().isEmpty()) {
      return List.of(stretch.then(Stretch.Stage.ONWARD, chunk.rest().get()));
    }
    long left = Math.max(0, chunk.total().orElse(0) - chunk.records().size());
    return new TimeSlices(api.mostRequestsIn(Duration.ofMinutes(1)))
        .following(stretch, chunk.rest().get(), left);
  }

  /** Whether the answer may say "rows 1-50 of" the total, which must then be exact. */
  private boolean showsTotal() {
    boolean untimed = criteria.window().equals(Window.ALWAYS);
    boolean hasMorePages =
        request.pageSize().orElse(Integer.MAX_VALUE) > CaoliaoApi.RECORDS_PAGE
            && request.keywords().isEmpty()
            && criteria.exact().containsAll(request.conditions());
    return !request.whole() && (untimed || hasMorePages);
  }

  private Comparator<JsonNode> order() {
    Comparator<JsonNode> byTime = Comparator.comparingLong(RecordParts::second);
    Comparator<JsonNode> byId = Comparator.comparingLong(RecordParts::id);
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
