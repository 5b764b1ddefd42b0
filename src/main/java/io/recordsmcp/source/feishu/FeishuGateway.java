package io.recordsmcp.source.feishu;

import io.recordsmcp.call.Call;
import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.kit.ErrorTable;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Credentials;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.ExpiringToken;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Opens Feishu's open platform for a self-built app. */
public final class FeishuGateway {
  public static final String DEFAULT_URL = "https://open.feishu.cn";
  private static final TokenList LISTS = new TokenList("Feishu", item -> item);
  private static final List<RateLimit> RATE =
      List.of(RateLimit.perSecond(50), new RateLimit(1_000, Duration.ofMinutes(1)));

  private FeishuGateway() {}

  /**
   * Reads {@code app_id}, {@code app_secret}, {@code base_url} and {@code requests_per_second}.
   *
   * @param scope the permission that the source's API needs
   * @param apiErrors what that API's own codes mean
   */
  public static Upstream connect(
      String source,
      Section settings,
      SourceType.Context context,
      String scope,
      ErrorTable apiErrors) {
    return connect(source, settings, context, DEFAULT_URL, RATE, scope, apiErrors);
  }

  /** As above, with other defaults for {@code base_url} and {@code requests_per_second}. */
  public static Upstream connect(
      String source,
      Section settings,
      SourceType.Context context,
      String url,
      List<RateLimit> rate,
      String scope,
      ErrorTable apiErrors) {
    String appId = settings.text("app_id");
    Secret secret = settings.secret("app_secret");
    Endpoint endpoint = Endpoint.read(source, settings, url, rate, appId, secret);
    ErrorDecoder errors = new FeishuErrors(scope, apiErrors);
    Upstream issuer =
        context
            .upstreamFactory()
            .connect(endpoint.tokenIssuer(endpoint.baseUrl()), errors, Credentials.NONE);
    return context
        .upstreamFactory()
        .connect(
            endpoint,
            errors,
            new ExpiringToken(context.clock(), call -> tenantToken(issuer, appId, secret, call)));
  }

  /** The data of one reply as a page of a list. A last page may still have a token. */
  public static ListPage page(JsonNode data) {
    List<JsonNode> items = Json.firstOf(data, "items", "files").valueStream().toList();
    String token = Json.text(Json.firstOf(data, "page_token", "next_page_token"));
    boolean more = data.path("has_more").asBoolean(!token.isEmpty() && !items.isEmpty());
    if (more && token.isEmpty()) {
      throw LISTS.tokenLoop();
    }
    return new ListPage(items, Json.wholeNumber(data.path("total")), more ? token : "");
  }

  /**
   * Every item of a list.
   *
   * @param path has a query already
   * @param data sends a request, and gives its reply's data
   */
  public static List<JsonNode> list(String path, Function<Request, JsonNode> data) {
    return LISTS.all(token -> page(data.apply(Request.get(path + tokenParameter(token)))));
  }

  public static String tokenParameter(String token) {
    return token.isEmpty() ? "" : "&page_token=" + Request.encode(token);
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
