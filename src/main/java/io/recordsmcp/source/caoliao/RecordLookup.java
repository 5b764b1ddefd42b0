package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.kit.filter.ValueList;
import io.recordsmcp.kit.paging.LookupScan;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Reads with getRecord: one request for each id or URL that the conditions name. */
record RecordLookup(CaoliaoClient api, TimeRangePager pager, RecordRequests requests) {
  private static final int MOST_KEYS = 100;
  private static final int KEYS_A_PAGE = 5;

  /** The condition that allows the fewest ids or URLs, if it allows only a few. */
  static Optional<Condition> keyCondition(List<Condition> conditions) {
    return conditions.stream()
        .filter(condition -> keys(condition).isPresent())
        .min(Comparator.comparingInt(condition -> keys(condition).orElseThrow().size()));
  }

  private static Optional<List<Object>> keys(Condition condition) {
    return new ValueList(ObjectSchema.ID)
        .meeting(condition)
        .or(() -> new ValueList(SystemColumns.URL).meeting(condition))
        .filter(keys -> keys.size() <= MOST_KEYS);
  }

  Scan scan(Condition keyCondition) {
    List<Object> keys =
        requests.filter().queries().isEmpty()
            ? List.of()
            : keys(keyCondition).orElseThrow().stream().filter(RecordLookup::canExist).toList();
    return new LookupScan(
        new Pushdown(Set.of(keyCondition), Set.of(), false, ""), keys, KEYS_A_PAGE, this::rows);
  }

  private PageBuilder rows(List<Object> some, Call call) {
    List<CaoliaoClient.Lookup> found =
        Workers.map(some, KEYS_A_PAGE, call, key -> api.record(key, "json", call));
    List<JsonNode> records =
        found.stream()
            .flatMap(lookup -> lookup.record().flatMap(record -> selected(record, call)).stream())
            .filter(requests::belongs)
            .toList();
    PageBuilder page = requests.rows(RecordQuery.EVERYTHING, records, call);
    if (found.stream().anyMatch(CaoliaoClient.Lookup::mayBeForbidden)) {
      page.caveat(
          "Caoliao says of a named record that it is missing or forbidden, so it may exist beyond"
              + " this key's rights.");
    }
    return page;
  }

  private Optional<JsonNode> selected(JsonNode record, Call call) {
    for (RecordQuery query : requests.filter().queries()) {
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
            .map(query::filledIn)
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
