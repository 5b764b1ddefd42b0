package io.recordsmcp.source.feishu.apaas.paging;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient.RecordPage;
import io.recordsmcp.source.feishu.apaas.client.FilterExpression;
import io.recordsmcp.source.feishu.apaas.filter.ApaasFilter;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasObject;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasObject.OwnedField;
import io.recordsmcp.source.feishu.apaas.paging.ScanPosition.Part;
import io.recordsmcp.source.feishu.apaas.value.ApaasRowReader;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Slices;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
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
public final class ApaasScan implements Scan {
  private static final int TESTS_FOR_A_SLICE = 2;
  private static final int TESTS_FOR_A_SORTED_PAGE = 3;
  private static final int ASKS_FOR_A_PROMISED_PAGE = 3;

  private final ApaasClient api;
  private final ApaasObject object;
  private final ScanRequest request;
  private final ApaasRowReader reader;
  private final boolean ordered;
  private final Optional<SortKey> sortKey;
  private final SortKey idKey;
  private final ApaasFilter.Plan filter;

  public ApaasScan(ApaasClient api, ApaasObject object, ScanRequest request) {
    this.api = api;
    this.object = object;
    this.request = request;
    this.reader = new ApaasRowReader(object, request);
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
    boolean onlyCounts = request.whole() && request.pageSize().isPresent();
    this.filter =
        new ApaasFilter(object)
            .plan(request.conditions(), FilterExpression.MOST_TESTS - (onlyCounts ? 0 : reserved));
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(filter.exact(), ordered, "");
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
    return api.mostRequestsIn(time) * ApaasClient.QUERY_PAGE;
  }

  @Override
  public Page read(String position, Call call) {
    ScanPosition at = ScanPosition.parse(position);
    int pageSize = request.pageSizeUpTo(ApaasClient.QUERY_PAGE);
    for (int asked = 1; ; ) {
      try {
        RecordPage batch = fetch(at, pageSize, call);
        if (!batch.records().isEmpty() || !promisesMore(batch, pageSize)) {
          return reader
              .read(batch.records())
              .build(
                  batch.total(), promisesMore(batch, pageSize) ? following(at, batch) : List.of());
        }
        if (asked++ == ASKS_FOR_A_PROMISED_PAGE) {
          throw unreliable("says that there are more records, but sends none");
        }
      } catch (RecordsException e) {
        // A page of large values can be more than a reply may hold.
        if (e.code() != LIMIT_EXCEEDED || pageSize == 1) {
          throw e;
        }
        pageSize = Math.max(1, pageSize / 8);
      }
    }
  }

  private RecordPage fetch(ScanPosition at, int pageSize, Call call) {
    List<FilterExpression> expressions = new ArrayList<>(filter.expressions());
    Optional<SortKey> key = keyOf(at);
    if (at.part() != Part.ALL && at.value().isEmpty()) {
      sortKey.ifPresent(
          sort -> expressions.add(FilterExpression.isEmpty(path(sort), at.part() == Part.FILLED)));
    }
    at.afterId().ifPresent(id -> expressions.add(after(id, key, at.value())));
    at.untilId()
        .ifPresent(
            id ->
                expressions.add(
                    FilterExpression.test(
                        path(idKey), "lessThanOrEquals", ApaasFilter.constant(id))));
    List<SortKey> order = Stream.concat(key.stream(), Stream.of(idKey)).toList();
    RecordPage batch =
        api.query(
            object.name(),
            reader.select(),
            FilterExpression.allOfAny(expressions),
            order,
            pageSize,
            true,
            call);
    if (key.isEmpty()) {
      checkIdsAdvance(at, batch);
    }
    return batch;
  }

  private FilterExpression after(long id, Optional<SortKey> key, Optional<JsonNode> value) {
    FilterExpression laterId = beyond(idKey, ApaasFilter.constant(id));
    if (key.isEmpty() || value.isEmpty()) {
      return laterId;
    }
    FilterExpression tied = FilterExpression.test(path(key.get()), "equals", value.get());
    return FilterExpression.anyOf(
        List.of(beyond(key.get(), value.get()), FilterExpression.allOf(List.of(tied, laterId))));
  }

  private FilterExpression beyond(SortKey key, JsonNode value) {
    return FilterExpression.test(path(key), key.descending() ? "lessThan" : "greaterThan", value);
  }

  /**
   * Without a page token, has_more may be false or absent whatever is left, so the total is asked
   * too.
   */
  private static boolean promisesMore(RecordPage batch, int pageSize) {
    int size = batch.records().size();
    return batch.hasMore().orElse(false)
        || (batch.total().isPresent() ? batch.total().getAsLong() > size : size >= pageSize);
  }

  private List<String> following(ScanPosition at, RecordPage batch) {
    JsonNode last = batch.records().get(batch.records().size() - 1);
    Optional<JsonNode> value = keyOf(at).map(key -> sortValue(last, key));
    double pagesLeft =
        request.whole() && request.pageSize().isEmpty()
            ? batch.total().orElse(0) / (double) batch.records().size() - 1
            : 0;
    List<String> positions = new ArrayList<>();
    long after = id(last);
    for (long cut : Slices.cuts(id(batch.records().get(0)), after, pagesLeft)) {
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

  private JsonNode sortValue(JsonNode record, SortKey key) {
    try {
      return Optional.ofNullable(
              JsonValues.read(record.path(key.field()), object.field(key.field()).type()))
          .map(ApaasFilter::constant)
          .orElseThrow(UnreadableValueException::new);
    } catch (UnreadableValueException e) {
      throw new RecordsException(
          SOURCE_REFUSED,
          "A value of %1$s does not fit its type, so Feishu cannot page by it. Order by (%1$s, 0) to sort here instead."
              .formatted(key.field()));
    }
  }

  /** Paging by id is only sound if Feishu keeps to the order and the bounds that it was given. */
  private void checkIdsAdvance(ScanPosition at, RecordPage batch) {
    OptionalLong previous = at.afterId();
    for (JsonNode record : batch.records()) {
      long id = id(record);
      if (previous.isPresent()
          && Long.compare(id, previous.getAsLong()) == (idKey.descending() ? 1 : -1)) {
        throw unreliable("does not keep to the order of _id");
      }
      previous = OptionalLong.of(id);
    }
  }

  private long id(JsonNode record) {
    return Json.wholeNumber(record.path(ObjectSchema.ID))
        .orElseThrow(() -> unreliable("sent a record without a readable _id"));
  }

  /** A comparison that Feishu applies exactly leaves no empty values to sort. */
  private boolean hasBoundOn(String field) {
    return filter.exact().stream()
        .anyMatch(
            condition ->
                condition instanceof Condition.Comparison comparison
                    && comparison.target().is(field));
  }

  private Optional<SortKey> keyOf(ScanPosition at) {
    return sortKey.filter(key -> at.part() != Part.EMPTY);
  }

  private List<OwnedField> path(SortKey key) {
    return List.of(new OwnedField(object.name(), object.field(key.field())));
  }

  private RecordsException unreliable(String problem) {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        "For %s, Feishu %s, so no exact answer can be given. Try again later."
            .formatted(object.name(), problem));
  }
}
