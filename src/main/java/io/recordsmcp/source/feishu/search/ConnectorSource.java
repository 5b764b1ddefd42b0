package io.recordsmcp.source.feishu.search;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.util.List;
import java.util.Optional;

final class ConnectorSource implements Source {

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
    return new ConnectorScan(api, (ConnectorObject) request.object().handle(), request);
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
