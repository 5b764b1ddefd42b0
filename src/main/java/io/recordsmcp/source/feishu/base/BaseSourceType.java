package io.recordsmcp.source.feishu.base;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.Upstream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

public final class BaseSourceType implements SourceType {
  private static final List<RateLimit> RATE = List.of(RateLimit.perSecond(20));

  @Override
  public String name() {
    return "feishu-base";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly("type", "app_id", "app_secret", "urls", "base_url", "requests_per_second");
    List<BaseLink> links = BaseLink.read(settings);
    Upstream gateway =
        FeishuGateway.connect(
            sourceName,
            settings,
            context,
            links.get(0).apiUrl(),
            RATE,
            BaseLink.scopes(links),
            BaseErrors.TABLE);
    BaseClient client = new BaseClient(gateway);
    return new BaseSource(client, new BaseMetadata(client, links, context.zone()));
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    return FeishuGateway.fromEnvironment(variables)
        .filter(settings -> variables.contains("FEISHU_BASE_LINKS"))
        .map(settings -> Map.of("base", settings.put("urls", "${FEISHU_BASE_LINKS}")))
        .orElse(Map.of());
  }
}
