package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The requests that read bases. Parallel reads can stall a base, so each gets one at a time. */
final class BaseClient {

  static final int LARGEST_PAGE = 500;
  static final int MOST_IDS = 100;
  private static final int MOST_FIELD_NAMES = 200;

  private final Upstream gateway;
  private final Map<String, CompletableFuture<Void>> lastInLine = new ConcurrentHashMap<>();
  private final Map<TableId, String> revisions = new ConcurrentHashMap<>();

  BaseClient(Upstream gateway) {
    this.gateway = gateway;
  }

  Upstream gateway() {
    return gateway;
  }

  RecordsException failure(ErrorCode code, String reason) {
    return new RecordsException(code, gateway.endpoint().source() + ": " + reason);
  }

  /** The tokens of the bases that a link leads to. */
  List<String> bases(BaseLink link, Call call) {
    return switch (link.kind()) {
      case BASE -> List.of(link.token());
      case WIKI -> List.of(wikiBase(link.token(), call));
      case FOLDER ->
          list(
                  link.token(),
                  "/open-apis/drive/v1/files?page_size=200&folder_token=" + link.token(),
                  call)
              .stream()
              .filter(file -> ofTarget(file, "type").equals("bitable"))
              .map(file -> ofTarget(file, "token"))
              .toList();
    };
  }

  JsonNode app(String base, Call call) {
    return send(base, Request.get(path(base)), call).path("app");
  }

  List<JsonNode> tables(String base, Call call) {
    List<JsonNode> tables = list(base, path(base) + "/tables?page_size=100", call);
    Map<TableId, String> current = new HashMap<>();
    tables.forEach(
        table ->
            current.put(
                new TableId(base, Json.text(table.path("table_id"))),
                Json.text(table.path("revision"))));
    revisions.keySet().removeIf(table -> table.base().equals(base) && !current.containsKey(table));
    revisions.putAll(current);
    return tables;
  }

  /** It comes with the list of the base's tables. */
  Copying.Revision revisionOf(BaseObject object) {
    Supplier<String> last = () -> revisions.getOrDefault(object.table(), "");
    return new Copying.Revision(
        call -> {
          tables(object.table().base(), call);
          return last.get();
        },
        last,
        object.names(Column::dependsOnOtherData));
  }

  List<JsonNode> fields(TableId table, Call call) {
    return list(table.base(), path(table) + "/fields?page_size=100", call);
  }

  /** Base ignores a page's size and token unless they stand in the URL. */
  ListPage search(TableId table, JsonNode body, String token, int pageSize, Call call) {
    String path =
        path(table) + "/records/search?page_size=" + pageSize + FeishuGateway.tokenParameter(token);
    return FeishuGateway.page(send(table.base(), Request.post(path, body), call));
  }

  /** A body for {@link #search} that gives at least these fields. */
  static ObjectNode selecting(Collection<String> fields) {
    return fields.isEmpty() || fields.size() > MOST_FIELD_NAMES
        ? Json.object()
        : Json.object().set("field_names", Json.array(fields));
  }

  /** One condition of a filter. Base wants a list of values even where it is empty. */
  static JsonNode test(String field, String operator, String... values) {
    return Json.object()
        .put("field_name", field)
        .put("operator", operator)
        .set("value", Json.array(List.of(values)));
  }

  static ObjectNode group(String conjunction, List<JsonNode> tests) {
    return Json.object()
        .put("conjunction", conjunction)
        .set("conditions", Json.array().addAll(tests));
  }

  /** Those of up to {@link #MOST_IDS} records that exist and may be seen, with all their fields. */
  List<JsonNode> records(TableId table, List<?> ids, boolean automaticFields, Call call) {
    JsonNode body =
        Json.object()
            .put("automatic_fields", automaticFields)
            .set("record_ids", Json.MAPPER.valueToTree(ids));
    return send(table.base(), Request.post(path(table) + "/records/batch_get", body), call)
        .path("records")
        .valueStream()
        .toList();
  }

  static String id(JsonNode record) {
    return Json.text(record.path("record_id"));
  }

  private String wikiBase(String token, Call call) {
    JsonNode node =
        send(token, Request.get("/open-apis/wiki/v2/spaces/get_node?token=" + token), call)
            .path("node");
    String type = Json.text(node.path("obj_type"));
    if (!type.equals("bitable")) {
      throw failure(
          NOT_FOUND,
          "The wiki page is a %s, not a base. Link to the base itself."
              .formatted(Texts.oneLine(type, 20)));
    }
    return Json.text(node.path("obj_token"));
  }

  /** Of a file, or of the one that it is a shortcut to. */
  private static String ofTarget(JsonNode file, String key) {
    String target = Json.text(file.path("shortcut_info").path("target_" + key));
    return target.isEmpty() ? Json.text(file.path(key)) : target;
  }

  private List<JsonNode> list(String document, String path, Call call) {
    return FeishuGateway.list(path, request -> send(document, request, call));
  }

  private JsonNode send(String document, Request request, Call call) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    CompletableFuture<Void> earlier =
        Objects.requireNonNullElseGet(lastInLine.put(document, done), CompletableFuture::allOf);
    try {
      call.await(earlier);
      return gateway.send(request, body -> body.path("data").isObject(), call).path("data");
    } finally {
      // A call that gives up waiting must not let the next one pass the request that is under way.
      CompletableFuture<Void> unused = earlier.thenRun(() -> done.complete(null));
    }
  }

  private static String path(TableId table) {
    return path(table.base()) + "/tables/" + Request.encode(table.table());
  }

  private static String path(String base) {
    return "/open-apis/bitable/v1/apps/" + Request.encode(base);
  }
}
