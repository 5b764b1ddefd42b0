package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.filter.ValueList;
import io.recordsmcp.kit.paging.LookupScan;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.util.List;
import java.util.Optional;

final class ConnectorSource implements Source {

  static final String ONLY_BY_ID =
      "Feishu offers no way to search or list a connector's items: use query with WHERE _id = '…'"
          + " or _id IN (…), with up to 1,000 ids written out.";

  private static final ValueList IDS = new ValueList(ObjectSchema.ID);
  private static final int IDS_A_PAGE = 12;

  private final ConnectorClient api;
  private final ConnectorMetadata metadata;
  private final List<String> notes;

  ConnectorSource(ConnectorClient api, List<String> configuredSchemas, List<String> notes) {
    this.api = api;
    this.metadata = new ConnectorMetadata(api, configuredSchemas);
    this.notes = List.copyOf(notes);
  }

  @Override
  public boolean offersSearch() {
    return false;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return metadata.objects(call);
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return metadata.describe(object, call);
  }

  @Override
  public Scan plan(ScanRequest request) {
    ConnectorObject object = (ConnectorObject) request.object().handle();
    Optional<List<Object>> ids =
        IDS.valuesOf(Filter.compile(request.conditions(), IDS))
            .filter(named -> request.keywords().isEmpty());
    Optional<String> obstacle = ids.isEmpty() ? Optional.of(ONLY_BY_ID) : object.obstacle();
    if (obstacle.isPresent()) {
      throw new RecordsException(INVALID_REQUEST, request.object().name() + ": " + obstacle.get());
    }
    return new LookupScan(
        Pushdown.NOTHING,
        ids.orElseThrow().stream().filter(id -> !id.toString().isBlank()).sorted().toList(),
        IDS_A_PAGE,
        (some, call) -> {
          PageBuilder page = new PageBuilder(request);
          Workers.map(
                  some,
                  IDS_A_PAGE,
                  call,
                  id -> api.item(object.connectors().get(0), id.toString(), call))
              .forEach(
                  item -> item.map(new ConnectorRowReader(object)::cells).ifPresent(page::add));
          return page;
        });
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return Optional.empty();
  }
}
