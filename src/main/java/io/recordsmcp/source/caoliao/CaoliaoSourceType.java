package io.recordsmcp.source.caoliao;

import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Credentials;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.RateLimit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

public final class CaoliaoSourceType implements SourceType {
  private static final String DEFAULT_URL = "https://open.cli.im";
  private static final List<RateLimit> RATE = List.of(RateLimit.perSecond(10));

  @Override
  public String name() {
    return "caoliao";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly("type", "api_key", "base_url", "requests_per_second");
    Secret key = settings.secret("api_key");
    if (!key.reveal().matches("[!-~]+")) {
      throw settings.invalid(
          "api_key", "expected the key alone, in ASCII, without \"Bearer\" or spaces.");
    }
    Endpoint endpoint = Endpoint.read(sourceName, settings, DEFAULT_URL, RATE, key.reveal(), key);
    Credentials bearer = call -> Map.of("Authorization", "Bearer " + key.reveal());
    return new CaoliaoSource(
        new CaoliaoClient(
            context.upstreamFactory().connect(endpoint, new CaoliaoErrors(), bearer)));
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    if (!variables.contains("CAOLIAO_API_KEY")) {
      return Map.of();
    }
    ObjectNode settings = Json.object().put("api_key", "${CAOLIAO_API_KEY}");
    if (variables.contains("CAOLIAO_BASE_URL")) {
      settings.put("base_url", "${CAOLIAO_BASE_URL}");
    }
    return Map.of("caoliao", settings);
  }
}
