package io.recordsmcp.source.caoliao.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.caoliao.client.CaoliaoClient;
import io.recordsmcp.source.caoliao.client.RecordQuery;
import io.recordsmcp.source.caoliao.client.TimeRange;
import io.recordsmcp.source.caoliao.filter.CaoliaoFilter;
import io.recordsmcp.source.caoliao.metadata.CaoliaoObject;
import io.recordsmcp.source.caoliao.value.SystemColumns;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads with getRecord: one request for each id or URL that the conditions name. */
public final class LookupScan implements Scan {
  private static final int MOST_KEYS = 100;
  private static final int KEYS_A_PAGE = 5;

  private final CaoliaoClient api;
  private final TimeRangePager pager;
  private final ScanRequest request;
  private final CaoliaoFilter filter;
  private final List<Object> keys;

  public LookupScan(
      CaoliaoClient api,
      TimeRangePager pager,
      ScanRequest request,
      CaoliaoFilter filter,
      List<Object> keys) {
    this.api = api;
    this.pager = pager;
    this.request = request;
    this.filter = filter;
    this.keys = keys;
  }

  /** The ids or URLs to look up, if the conditions allow only a few. */
  public static Optional<List<Object>> keys(List<Condition> conditions) {
    return Stream.of(ObjectSchema.ID, SystemColumns.URL)
        .flatMap(
            column ->
                conditions.stream()
                    .flatMap(condition -> CaoliaoFilter.allowed(condition, column).stream()))
        .filter(keys -> keys.size() <= MOST_KEYS)
        .min(Comparator.comparingInt(List::size))
        .map(keys -> keys.stream().filter(LookupScan::canExist).toList());
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, filter.queries().isEmpty() ? 0 : keys.size())
        .filter(index -> index % KEYS_A_PAGE == 0)
        .mapToObj(Integer::toString)
        .toList();
  }

  @Override
  public Page read(String position, Call call) {
    if (!starts().contains(position)) {
      throw Scan.foreignPosition();
    }
    List<Object> some = keys.stream().skip(Integer.parseInt(position)).limit(KEYS_A_PAGE).toList();
    List<JsonNode> records =
        Workers.map(some, KEYS_A_PAGE, call, key -> find(key, call)).stream()
            .flatMap(Optional::stream)
            .toList();
    return CaoliaoObject.rowReader(request, call)
        .read(records)
        .build(OptionalLong.empty(), List.of());
  }

  private Optional<JsonNode> find(Object key, Call call) {
    return api.record(key, "json", call).flatMap(record -> selected(record, call));
  }

  private Optional<JsonNode> selected(JsonNode record, Call call) {
    for (RecordQuery query : filter.queries()) {
      if (query.isProvedBy(record)) {
        return Optional.of(record);
      }
      Optional<JsonNode> listed =
          query.admits(record) ? listed(record, query, call) : Optional.empty();
      if (listed.isPresent()) {
        return listed;
      }
    }
    return Optional.empty();
  }

  /** Where a record does not show whether it is selected, the list for its second does. */
  private Optional<JsonNode> listed(JsonNode record, RecordQuery query, Call call) {
    long second = SystemColumns.second(record);
    TimeRangePager.RangePage chunk =
        pager.read(
            query, new TimeRange(second, second), true, CaoliaoClient.RECORDS_PAGE, false, call);
    Optional<JsonNode> found =
        chunk.records().stream()
            .filter(listed -> SystemColumns.id(listed) == SystemColumns.id(record))
            .findFirst();
    if (found.isEmpty() && chunk.doubt().isPresent()) {
      throw CaoliaoClient.unreliable("counts more records than it sends");
    }
    return found;
  }

  private static boolean canExist(Object key) {
    return key instanceof Long id ? id > 0 : key.toString().startsWith("http");
  }
}
