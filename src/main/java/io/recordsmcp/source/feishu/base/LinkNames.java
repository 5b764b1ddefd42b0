package io.recordsmcp.source.feishu.base;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The names of the records of one table that a scan's links lead to. Each is fetched once. */
final class LinkNames {
  private final BaseClient client;
  private final TableId table;
  private final Column primary;
  private final Map<String, String> names = new HashMap<>();
  private Optional<String> nextPage = Optional.of("");

  LinkNames(BaseClient client, TableId table, Column primary) {
    this.client = client;
    this.table = table;
    this.primary = primary;
  }

  /** Null for a record that is gone, hidden or unnamed. */
  @Nullable String of(String id) {
    String name = names.getOrDefault(id, "");
    return name.isEmpty() ? null : name;
  }

  /**
   * A page of the table holds five times as many names as a request by ids, so where many are
   * missing, up to as many pages are tried first as the ids would take requests.
   */
  void fetch(Set<String> ids, Call call) {
    for (int pages = 0;
        nextPage.isPresent() && pages < (missing(ids).size() - 1) / BaseClient.MOST_IDS;
        pages++) {
      String token = nextPage.get();
      Optional<ListPage> page =
          RecordsException.unlessRefused(
              () ->
                  client.search(
                      table,
                      BaseClient.selecting(List.of(primary.field())),
                      token,
                      BaseClient.LARGEST_PAGE,
                      call));
      page.ifPresent(read -> keep(read.items()));
      nextPage = page.map(ListPage::nextToken).filter(next -> !next.isEmpty());
    }
    List<String> missing = missing(ids);
    for (int from = 0; from < missing.size(); from += BaseClient.MOST_IDS) {
      List<String> some =
          missing.subList(from, Math.min(missing.size(), from + BaseClient.MOST_IDS));
      keep(client.records(table, some, false, call));
      some.forEach(id -> names.putIfAbsent(id, ""));
    }
  }

  private List<String> missing(Set<String> ids) {
    return ids.stream().filter(id -> !names.containsKey(id)).toList();
  }

  private void keep(List<JsonNode> records) {
    records.forEach(
        record ->
            names.put(
                BaseClient.id(record),
                CellReader.text(primary, record.path("fields").path(primary.field()))));
  }
}
