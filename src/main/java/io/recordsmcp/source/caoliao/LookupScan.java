package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.Condition;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads with getRecord: one request for each id or URL that the conditions name. */
final class LookupScan implements Scan {
  private static final int MOST_KEYS = 100;
  private static final int KEYS_A_PAGE = 5;

  private final CaoliaoApi api;
  private final Timeline timeline;
  private final ScanRequest request;
  private final Criteria criteria;
  private final List<Object> keys;

  LookupScan(
      CaoliaoApi api,
      Timeline timeline,
      ScanRequest request,
      Criteria criteria,
      List<Object> keys) {
    this.api = api;
    this.timeline = timeline;
    this.request = request;
    this.criteria = criteria;
    this.keys = keys;
  }

  /** The ids or URLs to look up, if the conditions allow only a few. */
  static Optional<List<Object>> keys(List<Condition> conditions) {
    return Stream.of(ObjectSchema.ID, RecordParts.URL)
        .flatMap(
            column ->
                conditions.stream()
                    .flatMap(condition -> Criteria.allowed(condition, column).stream()))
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
    return IntStream.range(0, criteria.selections().isEmpty() ? 0 : keys.size())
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
    return new RecordReader(request, call).read(records).build(OptionalLong.empty(), List.of());
  }

  private Optional<JsonNode> find(Object key, Call call) {
    return api.record(key, "json", call).flatMap(record -> selected(record, call));
  }

  private Optional<JsonNode> selected(JsonNode record, Call call) {
    for (Selection selection : criteria.selections()) {
      if (selection.isProvedBy(record)) {
        return Optional.of(record);
      }
      Optional<JsonNode> listed =
          selection.admits(record) ? listed(record, selection, call) : Optional.empty();
      if (listed.isPresent()) {
        return listed;
      }
    }
    return Optional.empty();
  }

  /** Where a record does not show whether it is selected, the list for its second does. */
  private Optional<JsonNode> listed(JsonNode record, Selection selection, Call call) {
    long second = RecordParts.second(record);
    Timeline.Chunk chunk =
        timeline.read(
            selection, new Window(second, second), true, CaoliaoApi.RECORDS_PAGE, false, call);
    Optional<JsonNode> found =
        chunk.records().stream()
            .filter(listed -> RecordParts.id(listed) == RecordParts.id(record))
            .findFirst();
    if (found.isEmpty() && chunk.doubt().isPresent()) {
      throw CaoliaoApi.unreliable("counts more records than it sends");
    }
    return found;
  }

  private static boolean canExist(Object key) {
    return key instanceof Long id ? id > 0 : key.toString().startsWith("http");
  }
}
