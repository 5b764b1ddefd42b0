package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import io.recordsmcp.upstream.Verdict;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;

/** The three requests that read search connectors. */
final class ConnectorApi {
  private static final String ROOT = "/open-apis/search/v2";
  private static final int NO_SUCH_RECORD = 1273004;

  private final Upstream gateway;

  ConnectorApi(Upstream gateway) {
    this.gateway = gateway;
  }

  static Optional<Verdict> judge(int code, String said) {
    return switch (code) {
      // An answer, not a failure: each request knows what was not found.
      case NO_SUCH_RECORD -> Optional.of(new Verdict.Accepted());
      case 1270001, 1270003 ->
          Optional.of(new Verdict.Fault("Feishu's search service failed. " + said));
      case 1270002 ->
          refused(
              INVALID_REQUEST,
              "Feishu does not accept a parameter. Check the schema id or item id.",
              said);
      case 1270004 ->
          refused(NOT_FOUND, "The connector no longer exists. Call get-schema with fresh.", said);
      case 1270005 ->
          refused(
              SOURCE_REFUSED,
              "Search connectors need Feishu's top plan, which this tenant lacks.",
              said);
      case 1271001 ->
          refused(
              DATA_CHANGED, "Feishu lost its place in the list of connectors. Ask again.", said);
      case 1272001 ->
          refused(
              SOURCE_REFUSED,
              "This app may not read the connector. Use the app that made it.",
              said);
      default -> Optional.empty();
    };
  }

  long mostRequestsIn(Duration time) {
    return gateway.endpoint().mostRequestsIn(time);
  }

  List<Connector> connectors(Call call) {
    Map<String, Connector> byId = new LinkedHashMap<>();
    Set<String> tokens = new HashSet<>();
    String token = "";
    while (tokens.add(token)) {
      String from = token.isEmpty() ? "" : "&page_token=" + Request.encode(token);
      JsonNode data =
          get(
                  "/data_sources?view=0&page_size=50" + from,
                  body -> body.path("data").isObject(),
                  call)
              .path("data");
      data.path("items")
          .valueStream()
          .map(Connector::read)
          .forEach(found -> byId.put(found.id(), found));
      if (!data.path("has_more").asBoolean(false)) {
        return List.copyOf(byId.values());
      }
      token = Json.text(data.path("page_token"));
    }
    throw failure(
        SOURCE_UNAVAILABLE,
        "Feishu has more connectors but gives no way to reach them. Try again later.");
  }

  JsonNode schema(String id, Call call) {
    JsonNode reply =
        get(
            "/schemas/" + Request.encode(id),
            body -> isNotFound(body) || body.path("data").path("schema").isObject(),
            call);
    if (isNotFound(reply)) {
      throw failure(
          NOT_FOUND,
          "The schema %s does not exist. Check its id (Feishu's code %d)."
              .formatted(id, NO_SUCH_RECORD));
    }
    return reply.path("data").path("schema");
  }

  /** Feishu answers an unknown id with its code for that, or with success and no item. */
  Optional<JsonNode> item(Connector connector, String id, Call call) {
    String path =
        "/data_sources/%s/items/%s".formatted(Request.encode(connector.id()), Request.encode(id));
    return Optional.of(get(path, body -> true, call).path("data").path("item"))
        .filter(item -> !Json.text(item.path("id")).isEmpty());
  }

  private JsonNode get(String path, Predicate<JsonNode> isWhole, Call call) {
    return gateway.send(Request.get(ROOT + path), isWhole, call);
  }

  private RecordsException failure(ErrorCode code, String reason) {
    return new RecordsException(code, gateway.endpoint().source() + ": " + reason);
  }

  private static boolean isNotFound(JsonNode body) {
    return Json.wholeNumber(body.path("code")).orElse(0) == NO_SUCH_RECORD;
  }

  private static Optional<Verdict> refused(ErrorCode code, String advice, String said) {
    return Optional.of(new Verdict.Refused(code, advice + " " + said));
  }
}
