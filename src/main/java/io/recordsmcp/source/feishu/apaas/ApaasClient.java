package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.ErrorTable;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** The gateway's ways to read records. */
final class ApaasClient {
  static final int QUERY_PAGE = 500;
  static final int SEARCH_PAGE = 200;

  private static final int MOST_SELECTED = 256;

  /**
   * One code stands for a wrong name, missing access, and a filter or order that Feishu cannot do.
   */
  static final ErrorTable ERRORS =
      ErrorTable.EMPTY.with(
          said ->
              new Outcome.Refused(
                  INVALID_REQUEST,
                  said
                      + " If every question about this object fails, check the names of the"
                      + " namespace and the object, and that the aPaaS app's admin has granted this"
                      + " app access. If others work, the cause is a field that this one reads."),
          2320001,
          99992402);

  /**
   * A reply's records, and what it says of the rest.
   *
   * @param token empty at the end
   * @param objects a search's metadata
   * @param withheld the fields that some of these records have, but that the app may not see
   */
  record RecordPage(
      List<JsonNode> records,
      OptionalLong total,
      Optional<Boolean> hasMore,
      String token,
      JsonNode objects,
      Set<String> withheld) {}

  private final Upstream gateway;
  private final String objectsPath;

  ApaasClient(Upstream gateway, String namespace) {
    this.gateway = gateway;
    this.objectsPath = "/open-apis/apaas/v1/applications/" + Request.encode(namespace) + "/objects";
  }

  Upstream gateway() {
    return gateway;
  }

  RecordPage query(RecordsQuery query, Call call) {
    if (query.select().size() > MOST_SELECTED) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "Feishu gives at most %d fields at a time. Name the ones you need."
              .formatted(MOST_SELECTED));
    }
    RecordPage page =
        send(
            objectsPath + "/" + Request.encode(query.object()) + "/records/batch_query",
            query.toJson(),
            "items",
            call);
    // An unasked total may come as 0.
    boolean believable = query.withTotal() && page.total().orElse(0) >= page.records().size();
    return new RecordPage(
        page.records(),
        believable ? page.total() : OptionalLong.empty(),
        page.hasMore(),
        page.token(),
        page.objects(),
        page.withheld());
  }

  /**
   * The names that OQL gives for {@code *}. OQL can write too, so it is sent only this one
   * statement.
   */
  List<String> columns(String object, Call call) {
    if (!object.matches("\\w+")) {
      return List.of();
    }
    Request request =
        Request.post(
            objectsPath + "/oql_query",
            Json.object().put("query", "SELECT * FROM " + object + " LIMIT 1"));
    return unwrap(
            gateway.send(request, reply -> reply.path("data").isObject(), call).at("/data/columns"))
        .valueStream()
        .map(Json::text)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  /** One object a call: a hit does not say which object it belongs to. */
  RecordPage search(
      String word, ObjectNode object, int pageSize, String token, String metadata, Call call) {
    ObjectNode body =
        Json.object()
            .put("q", word)
            .put("page_size", String.valueOf(pageSize))
            .put("metadata", metadata);
    body.putArray("search_objects").add(object);
    return send(
        objectsPath + "/search",
        token.isEmpty() ? body : body.put("page_token", token),
        "records",
        call);
  }

  JsonNode wholeRecord(String object, String id, Call call) {
    String path =
        objectsPath + "/" + Request.encode(object) + "/records/" + Request.encode(id) + "/query";
    return unwrap(
        gateway
            .send(
                Request.post(path, Json.object()),
                reply -> unwrap(reply.path("data").path("item")).isObject(),
                call)
            .path("data")
            .path("item"));
  }

  private RecordPage send(String path, ObjectNode body, String listName, Call call) {
    AtomicReference<JsonNode> records = new AtomicReference<>(MissingNode.getInstance());
    Predicate<JsonNode> isWhole =
        reply -> {
          JsonNode list = reply.path("data").path(listName);
          boolean none = !list.isArray() && List.of("", "null").contains(Json.text(list));
          records.set(none ? Json.array() : unwrap(list));
          return reply.path("data").isObject() && requireNonNull(records.get()).isArray();
        };
    JsonNode data = gateway.send(Request.post(path, body), isWhole, call).path("data");
    String token = Json.text(data.path("next_page_token"));
    return new RecordPage(
        requireNonNull(records.get()).valueStream().toList(),
        Json.wholeNumber(data.path("total")),
        data.path("has_more").isBoolean()
            ? Optional.of(data.path("has_more").asBoolean())
            : Optional.empty(),
        token.equals("null") ? "" : token,
        data.path("objects"),
        Stream.concat(Stream.of(data), requireNonNull(records.get()).valueStream())
            .flatMap(holder -> names(unwrap(holder.path("unauth_permission_info"))))
            .collect(toSet()));
  }

  /** Records come as JSON inside a string. */
  private static JsonNode unwrap(JsonNode node) {
    return node.isString() ? Json.tryParse(node.asString()) : node;
  }

  private static Stream<String> names(JsonNode lists) {
    return lists.isContainer()
        ? lists.valueStream().flatMap(ApaasClient::names)
        : Stream.of(Json.text(lists)).filter(name -> !name.isEmpty());
  }
}
