package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.DataType;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.Source;
import java.util.List;
import java.util.Optional;

final class ApaasSource implements Source {
  private final RecordsApi records;
  private final Metadata metadata;

  ApaasSource(RecordsApi records, Metadata metadata) {
    this.records = records;
    this.metadata = metadata;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return metadata.objects(call);
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return metadata.describe(object, call).schema();
  }

  @Override
  public boolean describesFreely() {
    return metadata.listsFields();
  }

  @Override
  public Optional<DataType.Member> drill(
      ObjectSchema object, Field field, List<String> members, Call call) {
    return ((ApaasObject) object.handle()).drill(field.name(), members);
  }

  @Override
  public Scan plan(ScanRequest request) {
    ApaasObject object = (ApaasObject) request.object().handle();
    boolean indexed =
        request.keywords().filter(keywords -> object.canSearch(keywords.fields())).isPresent();
    return indexed
        ? new SearchScan(records, object, request)
        : new QueryScan(records, object, request);
  }
}
