package io.recordsmcp.source.caoliao.client;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The five endpoints. Each method is one request. */
public final class CaoliaoClient {
  public static final int RECORDS_PAGE = 50;
  private static final int FORMS_PAGE = 20;
  public static final int CODES_PAGE = 100;

  private final Upstream upstream;

  public CaoliaoClient(Upstream upstream) {
    this.upstream = upstream;
  }

  public ListPage records(ObjectNode parameters, String token, Call call) {
    ObjectNode body = parameters.deepCopy().put("format", "json").put("get_total_count", 1);
    return pageByToken("record/getRecords", body, token, call);
  }

  /** Some of the latest records, to learn from what only records show. */
  public List<JsonNode> sample(RecordQuery query, Call call) {
    ObjectNode body = query.parameters().put("page_size", RECORDS_PAGE);
    return TokenPager.firstItems(token -> records(body, token, call));
  }

  /**
   * Empty if there is no such record.
   *
   * @param key a record's id or its URL
   */
  public Optional<JsonNode> record(Object key, String format, Call call) {
    ObjectNode body = Json.object().put("format", format);
    body.set(key instanceof String ? "record_url" : "record_id", Json.MAPPER.valueToTree(key));
    try {
      JsonNode data = send("record/getRecord", body, reply -> reply.has("data"), call);
      return Optional.of(data.path("data")).filter(record -> !Json.isBlank(record));
    } catch (RecordsException e) {
      if (e.code() != NOT_FOUND) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** Forms are paged by number, so here a token is a page's number. */
  public ListPage forms(String token, Call call) {
    long page = token.isEmpty() ? 1 : Long.parseLong(token);
    JsonNode data =
        list(
            "record/getFormList",
            Json.object().put("page", page).put("page_size", FORMS_PAGE),
            call);
    long lastPage =
        Json.wholeNumber(data.at("/page/last_page"))
            .orElse(data.path("list").size() < FORMS_PAGE ? page : page + 1);
    return batch(data, data.at("/page/total"), page < lastPage ? String.valueOf(page + 1) : "");
  }

  /** The fields of a form, in the form's order. */
  public List<JsonNode> formFields(long formId, Call call) {
    return send(
            "forms/getTemplate",
            Json.object().put("tpl_id", formId),
            reply -> reply.at("/data/data").isObject(),
            call)
        .at("/data/groups")
        .valueStream()
        .flatMap(
            group ->
                group
                    .path("fields")
                    .valueStream()
                    .filter(JsonNode::isObject)
                    .<JsonNode>map(
                        field ->
                            ((ObjectNode) field)
                                .put("group_title", Json.text(group.path("group_title")))))
        .toList();
  }

  public ListPage codes(String token, Call call) {
    return pageByToken("qrcodes/list", Json.object().put("page_size", CODES_PAGE), token, call);
  }

  public long mostRequestsIn(Duration time) {
    return upstream.endpoint().mostRequestsIn(time);
  }

  public static RecordsException unreliable(String problem) {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        "Caoliao %s, so no exact answer can be given. Try again later.".formatted(problem));
  }

  private ListPage pageByToken(String name, ObjectNode body, String token, Call call) {
    JsonNode data = list(name, token.isEmpty() ? body : body.put("page_token", token), call);
    return batch(data, data.path("total"), Json.text(data.path("next_page_token")));
  }

  private JsonNode list(String name, ObjectNode body, Call call) {
    return send(name, body, reply -> reply.at("/data/list").isArray(), call);
  }

  private JsonNode send(String name, ObjectNode body, Predicate<JsonNode> isWhole, Call call) {
    return upstream.send(Request.post("/api/v2/rpc/" + name, body), isWhole, call).path("data");
  }

  /** A total below the page's own size stands for "not counted". */
  private static ListPage batch(JsonNode data, JsonNode total, String nextToken) {
    List<JsonNode> items = data.path("list").valueStream().toList();
    return new ListPage(
        items,
        Json.wholeNumber(total).stream().filter(count -> count >= items.size()).findFirst(),
        nextToken);
  }
}
