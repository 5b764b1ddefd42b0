package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads the items whose ids a request names, one request each. A position counts the ids read. */
final class ConnectorScan implements Scan {
  static final String ONLY_BY_ID =
      "Feishu offers no way to search or list a connector's items: use query with WHERE _id = '…'"
          + " or _id IN (…), with up to 1,000 ids written out.";

  private static final int IDS_A_PAGE = 24;
  private static final int IDS_AT_ONCE = 12;

  private final ConnectorClient api;
  private final ConnectorObject object;
  private final ScanRequest request;
  private final List<String> ids;

  ConnectorScan(ConnectorClient api, ConnectorObject object, ScanRequest request) {
    this.api = api;
    this.object = object;
    this.request = request;
    this.ids =
        ConnectorFilter.idsMeeting(new Condition.And(request.conditions()))
            .filter(named -> request.keywords().isEmpty())
            .orElseThrow(() -> refusal(request, ONLY_BY_ID))
            .stream()
            .filter(id -> !id.isBlank())
            .sorted()
            .toList();
    Optional<String> obstacle = object.obstacle();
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
    Connector connector = object.connectors().get(0);
    PageBuilder page = new PageBuilder(request);
    Workers.map(ids.subList(from, until), IDS_AT_ONCE, call, id -> api.item(connector, id, call))
        .forEach(item -> item.map(new ConnectorRowReader(object)::cells).ifPresent(page::add));
    return page.build(
        OptionalLong.empty(), until < ids.size() ? List.of(String.valueOf(until)) : List.of());
  }

  private static RecordsException refusal(ScanRequest request, String reason) {
    return new RecordsException(INVALID_REQUEST, request.object().name() + ": " + reason);
  }
}
