package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.Source;
import io.recordsmcp.source.adobe.api.ReactorApi;
import io.recordsmcp.source.adobe.paging.Windows;
import io.recordsmcp.source.adobe.schema.ReactorObject;
import java.util.List;

final class AdobeSource implements Source {
  private final ReactorApi api;
  private final Windows windows;

  AdobeSource(ReactorApi api) {
    this.api = api;
    this.windows = new Windows(api);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return ReactorObject.summaries();
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return ((ReactorObject) object.handle()).schema();
  }

  @Override
  public boolean describesFreely() {
    return true;
  }

  @Override
  public List<String> notes() {
    return List.of(
        "Objects hold live head revisions; rules_history and the like add snapshots and deleted"
            + " items.");
  }

  @Override
  public Scan plan(ScanRequest request) {
    ReactorObject object = (ReactorObject) request.object().handle();
    Rows rows = new Rows(object, request, new RuleLinks(api, windows, object));
    Scan search = new SearchScan(api, windows, object, request, rows);
    return RuleScan.ruleOf(object, request)
        .<Scan>map(rule -> new RuleScan(api, rule, rows, search))
        .orElse(search);
  }
}
