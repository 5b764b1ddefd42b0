package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.kit.paging.Slices;
import io.recordsmcp.source.feishu.apaas.ApaasClient.RecordPage;
import io.recordsmcp.source.feishu.apaas.ApaasObject.OwnedField;
import io.recordsmcp.source.feishu.apaas.ScanPosition.Part;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.spi.UnreadableValueException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Reads with batch_query. Each page asks for the records after the last one read, rather than for
 * an offset or a page token: records that are added or deleted meanwhile then cannot shift any
 * other into or out of view, and ranges of ids can be read side by side.
 */
final class ApaasScan implements Scan {
  private static final int TESTS_FOR_A_SLICE = 2;
  private static final int TESTS_FOR_A_SORTED_PAGE = 3;

  private final RecordFetcher fetcher;
  private final ApaasObject object;
  private final ScanRequest request;
  private final boolean ordered;
  private final Optional<SortKey> sortKey;
  private final SortKey idKey;
  private final Filter<FilterExpression> filter;

  ApaasScan(RecordFetcher fetcher) {
    this.fetcher = fetcher;
    this.object = fetcher.object();
    this.request = fetcher.request();
    // Ids are unique, so keys after _id decide nothing.
    List<SortKey> beforeId =
        request.order().stream().takeWhile(key -> !key.field().equals(ObjectSchema.ID)).toList();
    this.ordered =
        beforeId.size() <= 1
            && beforeId.stream().allMatch(key -> object.field(key.field()).isSortable());
    this.sortKey = beforeId.stream().filter(key -> ordered).findFirst();
    this.idKey =
        request.order().stream()
            .skip(beforeId.size())
            .filter(key -> ordered)
            .findFirst()
            .orElse(new SortKey(ObjectSchema.ID, false, false));
    int reserved =
        sortKey.isPresent() ? TESTS_FOR_A_SORTED_PAGE : request.whole() ? TESTS_FOR_A_SLICE : 1;
    this.filter = fetcher.filter(request.onlyCounts() ? 0 : reserved);
  }

  @Override
  public Pushdown pushdown() {
    return filter.pushdown(ordered);
  }

  @Override
  public List<String> starts() {
    List<Part> parts =
        sortKey
            .filter(key -> !object.field(key.field()).isNeverEmpty() && !hasBoundOn(key.field()))
            .map(
                key ->
                    key.nullsFirst()
                        ? List.of(Part.EMPTY, Part.FILLED)
                        : List.of(Part.FILLED, Part.EMPTY))
            .orElse(List.of(Part.ALL));
    return parts.stream().map(part -> ScanPosition.start(part).position()).toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return fetcher.mostRecordsIn(time);
  }

  @Override
  public Optional<Tail> tail(OptionalLong total, Call call) {
    return fetcher.tail(total, call);
  }

  @Override
  public Page read(String position, Call call) {
    ScanPosition at = ScanPosition.parse(position);
    RecordsQuery query = fetcher.query(conditions(at), order(at));
    RecordPage page = fetcher.fetch(query, at.afterId().isEmpty(), call);
    checkAdvance(at, page.records());
    return fetcher.page(
        page.records(),
        page.withheld(),
        page.total(),
        fetcher.isLast(page, 0, query.pageSize()) ? List.of() : following(at, page));
  }

  private List<FilterExpression> conditions(ScanPosition at) {
    List<FilterExpression> expressions = new ArrayList<>(filter.parts());
    if (at.part() != Part.ALL && at.value().isEmpty()) {
      sortKey.ifPresent(
          sort -> expressions.add(FilterExpression.isEmpty(path(sort), at.part() == Part.FILLED)));
    }
    at.afterId().ifPresent(id -> expressions.add(after(id, at)));
    at.untilId()
        .ifPresent(
            id -> expressions.add(ApaasFilter.bound(path(idKey), Operator.LESS_OR_EQUAL, id)));
    return expressions;
  }

  private List<SortKey> order(ScanPosition at) {
    return Stream.concat(keyOf(at).stream(), Stream.of(idKey)).toList();
  }

  private FilterExpression after(long id, ScanPosition at) {
    FilterExpression laterId = beyond(idKey, id);
    Optional<SortKey> key = keyOf(at);
    Optional<Object> value = lastValue(at);
    if (key.isEmpty() || value.isEmpty()) {
      return laterId;
    }
    FilterExpression tied =
        FilterExpression.test(path(key.get()), "equals", ApaasFilter.constant(value.get()));
    return FilterExpression.anyOf(
        List.of(beyond(key.get(), value.get()), FilterExpression.allOf(List.of(tied, laterId))));
  }

  private FilterExpression beyond(SortKey key, Object value) {
    return ApaasFilter.bound(path(key), key.descending() ? Operator.LESS : Operator.GREATER, value);
  }

  private List<String> following(ScanPosition at, RecordPage page) {
    JsonNode last = page.records().get(page.records().size() - 1);
    Optional<JsonNode> value =
        keyOf(at).map(key -> ApaasFilter.constant(sortValue(last.path(key.field()), key)));
    boolean slices =
        request.whole() && request.pageSize().isEmpty() && fetcher.uses(ApaasFeatures.ID_RANGES);
    double pagesLeft = slices ? page.total().orElse(0) / (double) page.records().size() - 1 : 0;
    List<String> positions = new ArrayList<>();
    long after = fetcher.id(last);
    for (long cut : Slices.cuts(fetcher.id(page.records().get(0)), after, pagesLeft)) {
      if (cut < at.untilId().orElse(Long.MAX_VALUE)) {
        positions.add(
            new ScanPosition(at.part(), value, OptionalLong.of(after), OptionalLong.of(cut))
                .position());
        after = cut;
      }
    }
    positions.add(
        new ScanPosition(at.part(), value, OptionalLong.of(after), at.untilId()).position());
    return positions;
  }

  /**
   * Paging by key is only sound if each record lies beyond the one before, and within its slice.
   */
  private void checkAdvance(ScanPosition at, List<JsonNode> records) {
    Optional<SortKey> key = keyOf(at);
    Optional<Object> valueBefore = lastValue(at);
    OptionalLong idBefore = at.afterId();
    VendorFeature atFault = ApaasFeatures.KEYSET;
    for (JsonNode record : records) {
      long id = fetcher.id(record);
      Optional<Object> value = key.map(sort -> sortValue(record.path(sort.field()), sort));
      int byValue =
          key.isPresent() && valueBefore.isPresent()
              ? direction(key.get()) * RowMatcher.compare(value.orElseThrow(), valueBefore.get())
              : 0;
      if (idBefore.isPresent()
          && (byValue < 0
              || (byValue == 0 && direction(idKey) * Long.compare(id, idBefore.getAsLong()) < 0))) {
        throw new FeatureFailedException(
            ordered && !request.order().isEmpty() ? VendorFeature.REQUESTED_ORDER : atFault);
      }
      if (id > at.untilId().orElse(Long.MAX_VALUE)) {
        throw new FeatureFailedException(ApaasFeatures.ID_RANGES);
      }
      valueBefore = value;
      idBefore = OptionalLong.of(id);
      atFault = ApaasFeatures.ID_ORDER;
    }
  }

  private Optional<Object> lastValue(ScanPosition at) {
    try {
      return keyOf(at)
          .flatMap(
              key ->
                  at.value()
                      .map(value -> JsonValues.read(value, object.field(key.field()).type())));
    } catch (UnreadableValueException e) {
      throw Scan.foreignPosition();
    }
  }

  /** A record without a readable value has no place in the order, and cannot be paged from. */
  private Object sortValue(JsonNode value, SortKey key) {
    try {
      return Optional.ofNullable(JsonValues.read(value, object.field(key.field()).type()))
          .orElseThrow(UnreadableValueException::new);
    } catch (UnreadableValueException e) {
      throw new FeatureFailedException(VendorFeature.REQUESTED_ORDER);
    }
  }

  /** A comparison that Feishu applies exactly leaves no empty values to sort. */
  private boolean hasBoundOn(String field) {
    return filter.exact().stream()
        .anyMatch(
            condition ->
                condition instanceof Comparison comparison && comparison.target().is(field));
  }

  private Optional<SortKey> keyOf(ScanPosition at) {
    return sortKey.filter(key -> at.part() != Part.EMPTY);
  }

  private List<OwnedField> path(SortKey key) {
    return List.of(new OwnedField(object.name(), object.field(key.field())));
  }

  private static int direction(SortKey key) {
    return key.descending() ? -1 : 1;
  }
}
