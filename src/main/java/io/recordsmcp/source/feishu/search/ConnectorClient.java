package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static io.recordsmcp.source.feishu.search.ConnectorErrors.NO_SUCH_RECORD;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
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
final class ConnectorClient {
  private static final String ROOT = "/open-apis/search/v2";

  private final Upstream gateway;

  ConnectorClient(Upstream gateway) {
    this.gateway = gateway;
  }

  long mostRequestsIn(Duration time) {
    return gateway.mostRequestsIn(time);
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
      if (!data.path("has_more")
          .asBoolean(
              !Json.text(data.path("page_token")).isEmpty() && !data.path("items").isEmpty())) {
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
}
