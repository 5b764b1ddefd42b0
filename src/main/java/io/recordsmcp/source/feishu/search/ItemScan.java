package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.Condition;
import io.recordsmcp.source.Condition.Comparison;
import io.recordsmcp.source.Condition.Operator;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.PageBuilder;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Reads the items whose ids a request names, one request each. A position counts the ids read. */
final class ItemScan implements Scan {
  static final String ONLY_BY_ID =
      "Feishu offers no way to search or list a connector's items: use query with WHERE _id = '…'"
          + " or _id IN (…), with up to 1,000 ids written out.";

  private static final int IDS_A_PAGE = 24;
  private static final int IDS_AT_ONCE = 12;

  private final ConnectorApi api;
  private final Items items;
  private final ScanRequest request;
  private final List<String> ids;

  ItemScan(ConnectorApi api, Items items, ScanRequest request) {
    this.api = api;
    this.items = items;
    this.request = request;
    this.ids =
        idsMeeting(new Condition.And(request.conditions()))
            .filter(named -> request.keywords().isEmpty())
            .orElseThrow(() -> refusal(request, ONLY_BY_ID))
            .stream()
            .filter(id -> !id.isBlank())
            .sorted()
            .toList();
    Optional<String> obstacle = items.obstacle();
    if (obstacle.isPresent()) {
      throw refusal(request, obstacle.get());
    }
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return api.mostRequestsIn(time);
  }

  @Override
  public Page read(String position, Call call) {
    if (!position.matches("\\d{0,9}")) {
      throw Scan.foreignPosition();
    }
    int from = Math.min(ids.size(), position.equals(START) ? 0 : Integer.parseInt(position));
    int until = Math.min(ids.size(), from + IDS_A_PAGE);
    Connector connector = items.connectors().get(0);
    PageBuilder page = new PageBuilder(request);
    Workers.map(ids.subList(from, until), IDS_AT_ONCE, call, id -> api.item(connector, id, call))
        .forEach(item -> item.map(items::cells).ifPresent(page::add));
    return page.build(
        OptionalLong.empty(), until < ids.size() ? List.of(String.valueOf(until)) : List.of());
  }

  /** The only ids that can meet a condition; empty if it leaves them open. */
  private static Optional<Set<String>> idsMeeting(Condition condition) {
    if (condition instanceof Condition.And and) {
      return and.parts().stream()
          .flatMap(part -> idsMeeting(part).stream())
          .reduce((some, others) -> some.stream().filter(others::contains).collect(toSet()));
    }
    if (condition instanceof Condition.Or or) {
      List<Set<String>> parts =
          or.parts().stream().flatMap(part -> idsMeeting(part).stream()).toList();
      return Optional.of(parts.stream().flatMap(Set::stream).collect(toSet()))
          .filter(union -> parts.size() == or.parts().size());
    }
    if (!((Condition.Leaf) condition).target().is(ObjectSchema.ID)) {
      return Optional.empty();
    }
    if (condition instanceof Condition.In in && !in.negated()) {
      return Optional.of(in.values().stream().map(String.class::cast).collect(toSet()));
    }
    return condition instanceof Comparison comparison && comparison.operator() == Operator.EQUAL
        ? Optional.of(Set.of((String) comparison.value()))
        : Optional.empty();
  }

  private static RecordsException refusal(ScanRequest request, String reason) {
    return new RecordsException(INVALID_REQUEST, request.object().name() + ": " + reason);
  }
}
