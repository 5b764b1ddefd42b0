package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The endpoints. Each method is one request. */
final class CaoliaoClient {
  static final TokenList RECORDS = new TokenList("Caoliao", SystemColumns::id);
  static final TokenList CODES =
      new TokenList("Caoliao", code -> Json.firstOf(code, "id", "coding"));

  static final int RECORDS_PAGE = 50;
  static final int FORMS_PAGE = 20;
  static final int CODES_PAGE = 100;

  /**
   * What getRecord found.
   *
   * @param mayBeForbidden Caoliao said "missing or forbidden"
   */
  record Lookup(Optional<JsonNode> record, boolean mayBeForbidden) {}

  private final Upstream upstream;
  private final boolean usesTotals;

  CaoliaoClient(Upstream upstream) {
    this(upstream, true);
  }

  private CaoliaoClient(Upstream upstream, boolean usesTotals) {
    this.upstream = upstream;
    this.usesTotals = usesTotals;
  }

  /** A client that neither asks for totals nor passes them on. */
  CaoliaoClient withoutTotals() {
    return new CaoliaoClient(upstream, false);
  }

  Upstream upstream() {
    return upstream;
  }

  ListPage records(ObjectNode parameters, String token, Call call) {
    ObjectNode body = parameters.deepCopy().put("format", "json");
    if (usesTotals) {
      body.put("get_total_count", 1);
    }
    return pageByToken("record/getRecords", body, token, call);
  }

  /** Some of the latest records, to learn from what only records show. */
  List<JsonNode> sample(RecordQuery query, Call call) {
    Function<RecordQuery, List<JsonNode>> latest =
        sent ->
            RECORDS
                .firstItems(
                    token ->
                        withoutTotals()
                            .records(sent.parameters().put("page_size", RECORDS_PAGE), token, call))
                .stream()
                .filter(query::admits)
                .toList();
    return query.equals(RecordQuery.EVERYTHING)
        ? latest.apply(query)
        : RecordsException.unlessRefused(() -> latest.apply(query))
            .orElseGet(() -> latest.apply(RecordQuery.EVERYTHING));
  }

  /** The key is a record's id or its URL. */
  Lookup record(Object key, String format, Call call) {
    ObjectNode body = Json.object().put("format", format);
    body.set(key instanceof String ? "record_url" : "record_id", Json.MAPPER.valueToTree(key));
    try {
      JsonNode data = send("record/getRecord", body, reply -> reply.has("data"), call);
      return new Lookup(
          Optional.of(data.path("data")).filter(record -> !Json.isBlank(record)), false);
    } catch (RecordsException e) {
      if (e.code() != NOT_FOUND) {
        throw e;
      }
      return new Lookup(Optional.empty(), CaoliaoErrors.FORBIDDEN.matcher(e.getMessage()).find());
    }
  }

  /** The numeric id of the code that has this coding. */
  OptionalLong codeId(String parameter, String coding, Call call) {
    JsonNode data =
        send(
            "qrcodes/getContent",
            Json.object().put(parameter, coding),
            reply -> reply.has("data"),
            call);
    return Stream.of(
            "/meta/id", "/data/meta/id", "/id", "/data/id", "/qrcode/id", "/data/qrcode/id")
        .flatMapToLong(pointer -> Json.wholeNumber(data.at(pointer)).stream())
        .findFirst();
  }

  /** Forms are paged by number, so here a token is a page's number. */
  ListPage forms(String token, Call call) {
    long page = token.isEmpty() ? 1 : Long.parseLong(token);
    JsonNode data =
        list(
            "record/getFormList",
            Json.object().put("page", page).put("page_size", FORMS_PAGE),
            call);
    // The last page's number may rest on a wrong total, so it counts only where the page agrees.
    int size = data.path("list").size();
    boolean isLast =
        size == 0
            || (Json.wholeNumber(data.at("/page/last_page")).equals(OptionalLong.of(page))
                && (size < FORMS_PAGE
                    || Json.wholeNumber(data.at("/page/total"))
                        .equals(OptionalLong.of(page * FORMS_PAGE))));
    return batch(data, data.at("/page/total"), isLast ? "" : String.valueOf(page + 1));
  }

  /** The fields of a form, in the form's order. */
  List<JsonNode> formFields(long formId, Call call) {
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

  /** What plain pages show that no proof does. */
  List<String> differences(Call call) {
    ListPage page = records(Json.object().put("page_size", RECORDS_PAGE), "", call);
    List<String> differences = new ArrayList<>();
    if (page.total().isEmpty()) {
      differences.add("replies give no total, or zero, so records are counted by reading them.");
    }
    boolean lacksToken =
        page.endsEarly()
            || (page.total().isEmpty() && page.nextToken().isEmpty() && hasOlder(page, call));
    if (lacksToken) {
      differences.add(
          "replies lack next_page_token, so the total or the times of records end a read.");
    }
    if (page.items().size() < RECORDS_PAGE && (lacksToken || !page.nextToken().isEmpty())) {
      differences.add(
          "pages hold fewer records than asked for, so a short page does not end a read.");
    }
    return differences;
  }

  /** With neither a total nor a token, only the list's other end shows that a page is not all. */
  private boolean hasOlder(ListPage page, Call call) {
    ObjectNode oldestFirst = Json.object().put("order_by", "submit_at,asc").put("page_size", 1);
    List<JsonNode> ids = page.items().stream().map(item -> item.path("record_id")).toList();
    return RecordsException.unlessRefused(() -> records(oldestFirst, "", call)).stream()
        .flatMap(oldest -> oldest.items().stream())
        .anyMatch(item -> !ids.contains(item.path("record_id")));
  }

  ListPage codes(String token, Call call) {
    return pageByToken("qrcodes/list", Json.object().put("page_size", CODES_PAGE), token, call);
  }

  static RecordsException unreliable(String problem) {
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
  private ListPage batch(JsonNode data, JsonNode total, String nextToken) {
    List<JsonNode> items = data.path("list").valueStream().toList();
    return new ListPage(
        items,
        Json.wholeNumber(total).stream()
            .filter(count -> usesTotals && count >= items.size())
            .findFirst(),
        nextToken);
  }
}
