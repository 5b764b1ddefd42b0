package io.recordsmcp.source.feishu;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import tools.jackson.databind.JsonNode;

/**
 * Feishu's open platform: it issues tenant tokens, and lets only their holders through to an API.
 */
public abstract class FakeGateway extends FakeVendor {
  public static final String APP_ID = "cli_test";
  public static final String APP_SECRET = "invented-app-secret";

  private static final String TOKEN_PATH = "/open-apis/auth/v3/tenant_access_token/internal";

  private final AtomicInteger generation = new AtomicInteger();

  /** Answers a request that holds a good token. */
  protected abstract ResponseDefinitionBuilder api(Received request);

  public void expireTokens() {
    generation.incrementAndGet();
  }

  public static ResponseDefinitionBuilder success(JsonNode data) {
    return json(200, Json.object().put("code", 0).put("msg", "success").set("data", data));
  }

  public static ResponseDefinitionBuilder failure(int status, int code, String message) {
    return json(status, Json.object().put("code", code).put("msg", message))
        .withHeader("X-Tt-Logid", "log-" + code);
  }

  @Override
  protected ResponseDefinitionBuilder reply(Received request) {
    String token = "t-invented-" + generation.get();
    if (request.path().equals(TOKEN_PATH)) {
      boolean known =
          Json.text(request.body().path("app_id")).equals(APP_ID)
              && Json.text(request.body().path("app_secret")).equals(APP_SECRET);
      return known
          ? json(
              200,
              Json.object()
                  .put("code", 0)
                  .put("msg", "ok")
                  .put("tenant_access_token", token)
                  .put("expire", 7200))
          : failure(
              200, 10014, "app secret invalid: " + Json.text(request.body().path("app_secret")));
    }
    return request.header("authorization").equals("Bearer " + token)
        ? api(request)
        : failure(
            400,
            99991663,
            "Invalid access token for authorization: " + request.header("authorization"));
  }

  @Override
  protected boolean asksForData(Received request) {
    return !request.path().contains("/auth/");
  }

  @Override
  protected List<Mischief> ownFaults() {
    return List.of(
        (request, proper) ->
            failure(400, 99991400, "request trigger frequency limit")
                .withHeader("x-ogw-ratelimit-reset", "0"),
        (request, proper) -> failure(200, 2200, "Internal Error"),
        (request, proper) -> {
          expireTokens();
          return proper.get();
        });
  }
}
