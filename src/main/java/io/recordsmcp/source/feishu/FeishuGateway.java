package io.recordsmcp.source.feishu;

import io.recordsmcp.call.Call;
import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.source.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Credentials;
import io.recordsmcp.upstream.Dialect;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.ExpiringToken;
import io.recordsmcp.upstream.RateWindow;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Opens Feishu's open platform for a self-built app. */
public final class FeishuGateway {
  private static final String DEFAULT_URL = "https://open.feishu.cn";
  private static final List<RateWindow> RATE =
      List.of(RateWindow.perSecond(50), new RateWindow(1_000, Duration.ofMinutes(1)));

  private FeishuGateway() {}

  /**
   * Reads {@code app_id}, {@code app_secret}, {@code base_url} and {@code requests_per_second}.
   *
   * @param scope the permission that the source's API needs
   * @param apiErrors what that API's own codes mean, given the vendor's words about the failure
   */
  public static Upstream connect(
      String source,
      Section settings,
      SourceType.Context context,
      String scope,
      FeishuDialect.ApiErrors apiErrors) {
    String appId = settings.text("app_id");
    Secret secret = settings.secret("app_secret");
    Endpoint endpoint = Endpoint.read(source, settings, DEFAULT_URL, RATE, appId, secret);
    Dialect dialect = new FeishuDialect(scope, apiErrors);
    Upstream issuer =
        context
            .upstreams()
            .connect(endpoint.tokenIssuer(endpoint.baseUrl()), dialect, Credentials.NONE);
    return context
        .upstreams()
        .connect(
            endpoint,
            dialect,
            new ExpiringToken(context.clock(), call -> tenantToken(issuer, appId, secret, call)));
  }

  /** The settings that {@code FEISHU_APP_ID} and its companions stand for, if they are set. */
  public static Optional<ObjectNode> fromEnvironment(Set<String> variables) {
    if (!variables.contains("FEISHU_APP_ID")) {
      return Optional.empty();
    }
    ObjectNode settings =
        Json.object().put("app_id", "${FEISHU_APP_ID}").put("app_secret", "${FEISHU_APP_SECRET}");
    return Optional.of(
        variables.contains("FEISHU_BASE_URL")
            ? settings.put("base_url", "${FEISHU_BASE_URL}")
            : settings);
  }

  private static ExpiringToken.Grant tenantToken(
      Upstream issuer, String appId, Secret secret, Call call) {
    Request request =
        Request.post(
            "/open-apis/auth/v3/tenant_access_token/internal",
            Json.object().put("app_id", appId).put("app_secret", secret.reveal()));
    JsonNode reply =
        issuer.send(
            request, body -> Json.text(body.path("tenant_access_token")).matches("[!-~]+"), call);
    return new ExpiringToken.Grant(
        Map.of("Authorization", "Bearer " + Json.text(reply.path("tenant_access_token"))),
        Duration.ofSeconds(Json.wholeNumber(reply.path("expire")).orElse(1_800)));
  }
}
