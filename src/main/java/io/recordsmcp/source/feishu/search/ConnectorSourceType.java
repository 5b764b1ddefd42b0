package io.recordsmcp.source.feishu.search;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.upstream.Upstream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

public final class ConnectorSourceType implements SourceType {
  private static final String NAME_FROM_ENVIRONMENT = "feishu_search";

  @Override
  public String name() {
    return "feishu-search";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly(
        "type", "app_id", "app_secret", "schemas", "base_url", "requests_per_second");
    Upstream gateway =
        FeishuGateway.connect(
            sourceName, settings, context, "search:data_source:readonly", ConnectorClient.ERRORS);
    List<String> schemas = settings.texts("schemas").stream().map(String::strip).toList();
    if (!schemas.stream().allMatch(id -> id.matches("[a-zA-Z].{0,39}"))) {
      throw settings.invalid(
          "schemas", "a schema id starts with a letter and has at most 40 characters.");
    }
    List<String> notes = new ArrayList<>(List.of(ConnectorSource.ONLY_BY_ID));
    if (sourceName.equals(NAME_FROM_ENVIRONMENT)) {
      notes.add("For aPaaS objects, set FEISHU_NAMESPACE and FEISHU_OBJECTS.");
    }
    return new ConnectorSource(new ConnectorClient(gateway), schemas, notes);
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    return FeishuGateway.fromEnvironment(variables)
        .filter(
            settings ->
                !variables.contains("FEISHU_NAMESPACE") && !variables.contains("FEISHU_BASE_LINKS"))
        .map(settings -> Map.of(NAME_FROM_ENVIRONMENT, settings))
        .orElse(Map.of());
  }
}
