package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.ErrorTable;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;

/** The three requests that read search connectors. */
final class ConnectorClient {
  private static final String ROOT = "/open-apis/search/v2";
  private static final int NO_SUCH_RECORD = 1273004;

  static final ErrorTable ERRORS =
      ErrorTable.EMPTY
          // An answer, not a failure: each request knows what was not found.
          .with(said -> new Outcome.Accepted(), NO_SUCH_RECORD)
          .retrying("Feishu's search service failed.", 1270001, 1270003)
          .refusing(
              INVALID_REQUEST,
              "Feishu does not accept a parameter. Check the schema id or item id.",
              1270002)
          .refusing(
              NOT_FOUND, "The connector no longer exists. Call get-schema with fresh.", 1270004)
          .refusing(
              SOURCE_REFUSED,
              "Search connectors need Feishu's top plan, which this tenant lacks.",
              1270005)
          .refusing(
              DATA_CHANGED, "Feishu lost its place in the list of connectors. Ask again.", 1271001)
          .refusing(
              SOURCE_REFUSED,
              "This app may not read the connector. Use the app that made it.",
              1272001);

  private final Upstream gateway;

  ConnectorClient(Upstream gateway) {
    this.gateway = gateway;
  }

  List<Connector> connectors(Call call) {
    return FeishuGateway.list(
            ROOT + "/data_sources?view=0&page_size=50",
            request ->
                gateway.send(request, body -> body.path("data").isObject(), call).path("data"))
        .stream()
        .map(Connector::read)
        .toList();
  }

  JsonNode schema(String id, Call call) {
    JsonNode reply =
        get(
            "/schemas/" + Request.encode(id),
            body -> isNotFound(body) || body.path("data").path("schema").isObject(),
            call);
    if (isNotFound(reply)) {
      throw new RecordsException(
          NOT_FOUND,
          "%s: The schema %s does not exist. Check its id (Feishu's code %d)."
              .formatted(gateway.endpoint().source(), id, NO_SUCH_RECORD));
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

  private static boolean isNotFound(JsonNode body) {
    return Json.wholeNumber(body.path("code")).orElse(0) == NO_SUCH_RECORD;
  }
}
