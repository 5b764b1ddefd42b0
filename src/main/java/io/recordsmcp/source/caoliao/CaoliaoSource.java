package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class CaoliaoSource implements VendorSource {

  private final CaoliaoClient api;
  private final TimeRangePager pager;
  private final TimeRangePager pagerWithoutTotals;
  private final CodeIds codeIds;
  private final CaoliaoMetadata metadata;

  CaoliaoSource(CaoliaoClient api) {
    this.api = api;
    this.pager = new TimeRangePager(api);
    this.pagerWithoutTotals = new TimeRangePager(api.withoutTotals());
    this.codeIds = new CodeIds(api);
    this.metadata = new CaoliaoMetadata(api, codeIds);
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
  public List<String> checkTogether(
      List<ObjectSchema> objects, List<Field> fields, Set<String> compared) {
    return objects.stream()
        .map(ObjectSchema::handle)
        .filter(CodeList.class::isInstance)
        .distinct()
        .flatMap(codes -> ((CodeList) codes).checkJoin(fields, compared).stream())
        .toList();
  }

  @Override
  public List<VendorFeature> features(ObjectSchema object) {
    if (object.handle() instanceof CaoliaoObject records) {
      return CaoliaoFeatures.of(records.query());
    }
    return object.handle() instanceof CodeList ? List.of(VendorFeature.TOTALS) : List.of();
  }

  @Override
  public Scan plan(ScanRequest request, Set<VendorFeature> avoided) {
    boolean usesTotals = !avoided.contains(VendorFeature.TOTALS);
    CaoliaoClient client = usesTotals ? api : api.withoutTotals();
    if (!(request.object().handle() instanceof CaoliaoObject)) {
      return request.object().handle() instanceof CodeList
          ? new CodeRows(client, codeIds, request).scan()
          : new FormScan(new FormList(api), request);
    }
    RecordRequests requests = new RecordRequests(request, avoided);
    TimeRangePager byTime = usesTotals ? pager : pagerWithoutTotals;
    return RecordLookup.keyCondition(request.conditions())
        .map(keys -> new RecordLookup(client, byTime, requests).scan(keys))
        .orElseGet(
            () ->
                CaoliaoFeatures.allowTimePaging(avoided)
                    ? new CaoliaoScan(client, byTime, requests)
                    : requests.byToken(client, !avoided.contains(CaoliaoFeatures.TIME_ORDER)));
  }

  @Override
  public List<String> differences(ObjectSchema object, Set<VendorFeature> avoided, Call call) {
    if (!(object.handle() instanceof CaoliaoObject records)) {
      return object.handle() instanceof CodeList codes ? codes.differences() : List.of();
    }
    if (!records.query().equals(RecordQuery.EVERYTHING)) {
      return records.fallbacks();
    }
    return Stream.concat(
            metadata.notes().stream(),
            RecordsException.unlessRefused(() -> api.differences(call)).orElse(List.of()).stream())
        .toList();
  }

  @Override
  public List<String> notes() {
    return metadata.notes();
  }

  @Override
  public Optional<String> slowdown() {
    return api.upstream().slowdown();
  }

  /** Of the hidden fields, a copy holds those that every reply has. */
  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    if (!(object.handle() instanceof CaoliaoObject)) {
      return VendorSource.super.copying(object);
    }
    return Optional.of(
        Copying.ofVisibleFields(object, new Copying.CreationTime(SystemColumns.SUBMITTED_AT))
            .with(
                Set.of(
                    "_qrcode_type",
                    "_form_number",
                    "_form_type",
                    "_project_name",
                    "_audit_stage",
                    "_auditor_name",
                    "_submit_method",
                    "_code")));
  }

  @Override
  public Optional<String> markdown(ObjectSchema object, Object id, Call call) {
    // Caoliao's own sample escapes its line breaks twice.
    return whole(object, id, "markdown", call)
        .filter(JsonNode::isString)
        .map(JsonNode::asString)
        .map(text -> text.contains("\n") ? text : text.replace("\\n", "\n"));
  }

  @Override
  public Optional<ObjectNode> jsonLd(ObjectSchema object, Object id, Call call) {
    return whole(object, id, "json-ld", call)
        .filter(JsonNode::isObject)
        .map(ObjectNode.class::cast);
  }

  private Optional<JsonNode> whole(ObjectSchema object, Object id, String format, Call call) {
    return object.handle() instanceof CaoliaoObject
        ? api.record(id, format, call).record()
        : Optional.empty();
  }
}
