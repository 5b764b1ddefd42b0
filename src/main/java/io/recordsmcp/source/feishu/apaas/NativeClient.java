package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.Credentials;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.ExpiringToken;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.Reply;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** The metadata part of aPaaS's own API, which has credentials and an envelope of its own. */
final class NativeClient {
  private static final String DEFAULT_URL = "https://ae-openapi.feishu.cn";
  private static final int PAGE = 50;

  private final Upstream upstream;
  private final String objectsPath;

  private NativeClient(Upstream upstream, String namespace) {
    this.upstream = upstream;
    this.objectsPath = "/api/data/v1/namespaces/" + Request.encode(namespace) + "/meta/objects";
  }

  static NativeClient connect(
      String source, Section settings, String namespace, SourceType.Context context) {
    settings.allowOnly("client_id", "client_secret", "base_url", "requests_per_second");
    String clientId = settings.text("client_id");
    Secret secret = settings.secret("client_secret");
    Endpoint endpoint =
        Endpoint.read(
            source, settings, DEFAULT_URL, List.of(RateLimit.perSecond(10)), clientId, secret);
    Upstream issuer =
        context
            .upstreamFactory()
            .connect(
                endpoint.tokenIssuer(endpoint.baseUrl()), NativeClient::decode, Credentials.NONE);
    Credentials token =
        new ExpiringToken(
            context.clock(), call -> appToken(issuer, clientId, secret, context.clock(), call));
    return new NativeClient(
        context.upstreamFactory().connect(endpoint, NativeClient::decode, token), namespace);
  }

  List<JsonNode> objects(Call call) {
    Map<String, JsonNode> objects = new LinkedHashMap<>();
    for (int offset = 0; ; ) {
      JsonNode data =
          upstream
              .send(
                  Request.post(
                      objectsPath + "/list",
                      Json.object().put("offset", offset).put("limit", PAGE)),
                  reply -> reply.path("data").isObject(),
                  call)
              .path("data");
      int before = objects.size();
      data.path("items")
          .forEach(object -> objects.putIfAbsent(Json.text(object.path("apiName")), object));
      offset += data.path("items").size();
      long total =
          Json.wholeNumber(data.path("total"))
              .orElse(data.path("items").size() < PAGE ? 0 : Long.MAX_VALUE);
      if (offset >= total) {
        return List.copyOf(objects.values());
      }
      if (objects.size() == before) {
        throw new RecordsException(
            SOURCE_UNAVAILABLE,
            upstream.endpoint().source()
                + ": Feishu's list of objects stops short of its total. Try again later.");
      }
    }
  }

  JsonNode object(String name, Call call) {
    return get(Request.encode(name), call);
  }

  JsonNode field(String object, String field, Call call) {
    return get(Request.encode(object) + "/fields/" + Request.encode(field), call);
  }

  private JsonNode get(String path, Call call) {
    return upstream
        .send(Request.get(objectsPath + "/" + path), reply -> reply.path("data").isObject(), call)
        .path("data");
  }

  private static ExpiringToken.Grant appToken(
      Upstream issuer, String clientId, Secret secret, Clock clock, Call call) {
    Request request =
        Request.post(
            "/auth/v1/appToken",
            Json.object().put("clientId", clientId).put("clientSecret", secret.reveal()));
    JsonNode data =
        issuer
            .send(
                request,
                reply -> Json.text(reply.path("data").path("accessToken")).matches("[ -~]+"),
                call)
            .path("data");
    // The end is given by the vendor's clock, which may differ from ours.
    long life =
        Math.max(60_000, Json.wholeNumber(data.path("expireTime")).orElse(0) - clock.millis());
    return new ExpiringToken.Grant(
        Map.of("Authorization", Json.text(data.path("accessToken"))), Duration.ofMillis(life));
  }

  private static Outcome decode(Reply reply) {
    String code = Json.text(reply.body().path("code"));
    String said =
        "Feishu said: %s (HTTP %d, code %s%s)."
            .formatted(
                Texts.oneLine(Json.text(reply.body().path("msg")), 300),
                reply.status(),
                code,
                reply.header("x-tt-logid").map(id -> ", request id " + id).orElse(""));
    return switch (code) {
      case "0" ->
          reply.isSuccess() ? new Outcome.Accepted() : Outcome.ofFailure(reply.status(), said);
      case "k_op_ec_10201", "k_op_ec_10205", "k_ident_013000", "k_ident_013001" ->
          new Outcome.TokenRejected("Check metadata.client_id and metadata.client_secret. " + said);
      case "k_op_ec_10203" ->
          new Outcome.Refused(
              SOURCE_REFUSED,
              "The metadata credentials may not read this namespace's objects. Grant that in the"
                  + " aPaaS app. "
                  + said);
      case "k_op_ec_20001" -> new Outcome.Fault(said);
      case "k_op_ec_20003" -> new Outcome.Throttled(said);
      default ->
          reply.status() <= 400
              ? new Outcome.Refused(SOURCE_REFUSED, said)
              : Outcome.ofFailure(reply.status(), said);
    };
  }
}
