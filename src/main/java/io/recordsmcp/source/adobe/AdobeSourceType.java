package io.recordsmcp.source.adobe;

import io.recordsmcp.config.Section;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

public final class AdobeSourceType implements SourceType {
  private static final Map<String, String> OPTIONAL_VARIABLES =
      Map.of(
          "scopes", "ADOBE_SCOPES",
          "base_url", "REACTOR_BASE_URL",
          "token_url", "ADOBE_IMS_TOKEN_URL");

  @Override
  public String name() {
    return "adobe-reactor";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly(
        "type",
        "client_id",
        "client_secret",
        "org_id",
        "scopes",
        "token_url",
        "base_url",
        "requests_per_second");
    return new AdobeSource(AdobeGateway.connect(sourceName, settings, context), context.clock());
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    if (!variables.contains("ADOBE_CLIENT_ID")) {
      return Map.of();
    }
    ObjectNode settings =
        Json.object()
            .put("client_id", "${ADOBE_CLIENT_ID}")
            .put("client_secret", "${ADOBE_CLIENT_SECRET}")
            .put("org_id", "${ADOBE_ORG_ID}");
    OPTIONAL_VARIABLES.forEach(
        (key, variable) -> {
          if (variables.contains(variable)) {
            settings.put(key, "${" + variable + "}");
          }
        });
    return Map.of("adobe", settings);
  }
}
