package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasMetadata;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasObject;
import io.recordsmcp.source.feishu.apaas.paging.ApaasScan;
import io.recordsmcp.source.feishu.apaas.paging.SearchScan;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.util.List;
import java.util.Optional;
import java.util.Set;

final class ApaasSource implements Source {
  private static final String UPDATED_AT = "_updatedAt";

  private final ApaasClient records;
  private final ApaasMetadata metadata;

  ApaasSource(ApaasClient records, ApaasMetadata metadata) {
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
        : new ApaasScan(records, object, request);
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    Copying.Changes changes =
        object.field(UPDATED_AT).isEmpty()
            ? new Copying.Untracked()
            : new Copying.UpdateTime(
                UPDATED_AT,
                Optional.of(ObjectSchema.ID),
                "formulas, rollups and names of linked records");
    return Optional.of(Copying.ofVisibleFields(object, changes).with(Set.of(UPDATED_AT)));
  }
}
