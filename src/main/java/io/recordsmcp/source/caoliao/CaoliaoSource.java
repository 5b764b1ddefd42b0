package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.caoliao.client.CaoliaoClient;
import io.recordsmcp.source.caoliao.filter.CaoliaoFilter;
import io.recordsmcp.source.caoliao.metadata.CaoliaoMetadata;
import io.recordsmcp.source.caoliao.metadata.CaoliaoObject;
import io.recordsmcp.source.caoliao.metadata.CodeList;
import io.recordsmcp.source.caoliao.metadata.FormList;
import io.recordsmcp.source.caoliao.paging.CaoliaoScan;
import io.recordsmcp.source.caoliao.paging.CodeScan;
import io.recordsmcp.source.caoliao.paging.FormScan;
import io.recordsmcp.source.caoliao.paging.LookupScan;
import io.recordsmcp.source.caoliao.paging.TimeRangePager;
import io.recordsmcp.source.caoliao.value.SystemColumns;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class CaoliaoSource implements Source {

  private final CaoliaoClient api;
  private final TimeRangePager pager;
  private final CaoliaoMetadata metadata;

  CaoliaoSource(CaoliaoClient api) {
    this.api = api;
    this.pager = new TimeRangePager(api);
    this.metadata = new CaoliaoMetadata(api);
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
  public void checkTogether(List<ObjectSchema> objects, List<Field> fields) {
    for (ObjectSchema object : objects) {
      if (object.handle() instanceof CodeList codes) {
        codes.checkJoin(fields);
      }
    }
  }

  @Override
  public Scan plan(ScanRequest request) {
    if (request.object().handle() instanceof CaoliaoObject object) {
      CaoliaoFilter filter = CaoliaoFilter.of(object.query(), request.conditions());
      return LookupScan.keys(request.conditions())
          .<Scan>map(keys -> new LookupScan(api, pager, request, filter, keys))
          .orElseGet(() -> new CaoliaoScan(api, pager, request, filter));
    }
    return request.object().handle() instanceof CodeList
        ? new CodeScan(api, request)
        : new FormScan(new FormList(api), request);
  }

  /** Of the hidden fields, a copy holds those that every reply has. */
  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    if (!(object.handle() instanceof CaoliaoObject)) {
      return Source.super.copying(object);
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
        ? api.record(id, format, call)
        : Optional.empty();
  }
}
