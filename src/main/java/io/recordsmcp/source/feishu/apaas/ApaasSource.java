package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

final class ApaasSource implements VendorSource {
  private static final String UPDATED_AT = "_updatedAt";
  private static final int MOST_FIELDS_EXAMINED = 250;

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
  public List<VendorFeature> features(ObjectSchema object) {
    return ApaasFeatures.ALL;
  }

  @Override
  public Scan plan(ScanRequest request, Set<VendorFeature> avoided) {
    ApaasObject object = (ApaasObject) request.object().handle();
    RecordFetcher fetcher = new RecordFetcher(records, request, avoided);
    if (request.keywords().filter(keywords -> object.canSearch(keywords.fields())).isPresent()) {
      return new SearchScan(fetcher);
    }
    return ApaasFeatures.allowKeyset(avoided) ? new ApaasScan(fetcher) : fetcher.byToken();
  }

  @Override
  public void testFeatures(
      ObjectSchema object, Set<Object> firstIds, Set<VendorFeature> avoided, Call call) {
    ofEverything(object, avoided).testDeletedFilter(firstIds, call);
  }

  @Override
  public List<String> differences(ObjectSchema object, Set<VendorFeature> avoided, Call call) {
    return ofEverything(object, avoided).differences(call);
  }

  @Override
  public Optional<String> slowdown() {
    return records.gateway().slowdown();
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

  private RecordFetcher ofEverything(ObjectSchema object, Set<VendorFeature> avoided) {
    List<Field> shown =
        object.fields().stream()
            .filter(field -> !field.has(Trait.HIDDEN))
            .limit(MOST_FIELDS_EXAMINED)
            .toList();
    return new RecordFetcher(
        records,
        new ScanRequest(
            object, shown, List.of(), List.of(), Optional.empty(), OptionalInt.empty(), true),
        avoided);
  }
}
