package io.recordsmcp.source.feishu.base;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.Optional;
import java.util.Set;

final class BaseSource implements VendorSource {
  private final BaseClient client;
  private final BaseMetadata metadata;

  BaseSource(BaseClient client, BaseMetadata metadata) {
    this.client = client;
    this.metadata = metadata;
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
  public List<String> notes() {
    return List.of("Whole tables are served: table= and view= in a link are ignored.");
  }

  @Override
  public List<VendorFeature> features(ObjectSchema object) {
    return BaseTable.FEATURES;
  }

  @Override
  public Scan plan(ScanRequest request, Set<VendorFeature> avoided) {
    return plan(request, avoided, new Restarts());
  }

  @Override
  public Scan plan(ScanRequest request, Set<VendorFeature> avoided, Restarts restarts) {
    return new BaseTable(client, metadata, request, avoided).scan(restarts);
  }

  @Override
  public List<String> checkTogether(
      List<ObjectSchema> objects, List<Field> fields, Set<String> compared) {
    return objects.stream()
        .filter(object -> BaseObject.of(object).base().advanced())
        .map(
            object ->
                "This covers only what the app may see of %s, as its base has advanced permissions."
                    .formatted(object.name()))
        .toList();
  }

  @Override
  public List<String> differences(ObjectSchema object, Set<VendorFeature> avoided, Call call) {
    return BaseObject.of(object).base().advanced()
        ? List.of(
            "advanced permissions may hide rows, so answers say PARTIAL. "
                + BaseErrors.HOW_TO_SEE_ALL)
        : List.of();
  }

  @Override
  public Optional<String> slowdown() {
    return client.gateway().slowdown();
  }

  @Override
  public Optional<Copying> copying(ObjectSchema schema) {
    BaseObject object = BaseObject.of(schema);
    // A change of roles shows or hides rows, and is not known to move the revision.
    Copying.Changes changes =
        object.base().advanced() ? new Copying.Untracked() : client.revisionOf(object);
    return Optional.of(new Copying(changes, object.names(Column::isWithheld)));
  }
}
