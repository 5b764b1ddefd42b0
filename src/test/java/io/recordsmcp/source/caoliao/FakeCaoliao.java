package io.recordsmcp.source.caoliao;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Mischief;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Caoliao's OpenAPI V2 as its documentation tells it, with any {@link Quirk}s. */
public final class FakeCaoliao extends FakeVendor {
  public static final String KEY = "invented-caoliao-key";

  private static final Set<String> RECORDS_PARAMETERS =
      Set.of(
          "format search_key filters record_type start_time end_time page_size page_token order_by get_total_count"
              .split(" ", -1));

  private static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private final int status;
    private final int code;

    Refusal(int status, int code, String detail) {
      super(detail);
      this.status = status;
      this.code = code;
    }
  }

  private volatile Site site;
  private volatile Set<Quirk> quirks;

  public FakeCaoliao(Site site, Quirk... quirks) {
    hold(site, quirks);
  }

  public void hold(Site newSite, Quirk... newQuirks) {
    site = newSite;
    quirks = Set.of(newQuirks);
  }

  /** A source's settings, as a YAML flow mapping. Its rate lets slices be read side by side. */
  public String settings() {
    return settings(1_000);
  }

  public String settings(int requestsPerSecond) {
    return "{type: caoliao, api_key: %s, base_url: \"%s\", requests_per_second: %d}"
        .formatted(KEY, url(), requestsPerSecond);
  }

  @Override
  protected boolean asksForData(Received request) {
    return true;
  }

  @Override
  protected List<Mischief> ownFaults() {
    return List.of(
        (request, proper) -> json(200, failure(429, 100_429, "Too many requests")),
        (request, proper) -> json(200, failure(502, 100_502, "Bad gateway")),
        (request, proper) -> json(400, failure(400, 100_300, "")),
        (request, proper) -> json(200, Json.object().put("code", 0).put("message", "ok")),
        (request, proper) ->
            quirks.contains(Quirk.NO_TOTALS) ? proper.get() : withoutToken(proper));
  }

  @Override
  public ResponseDefinitionBuilder refusal() {
    return json(400, failure(400, 100_300, "Invalid parameter"));
  }

  /** The proper reply, which says by its total alone that more follows. */
  public static ResponseDefinitionBuilder withoutToken(Supplier<ResponseDefinitionBuilder> proper) {
    return edited(proper, body -> body.withObjectProperty("data").put("next_page_token", ""));
  }

  public static ObjectNode failure(int status, int code, String detail) {
    return Json.object()
        .put("code", status)
        .put("error_code", code)
        .put("message", "System error")
        .put("message_detail", detail);
  }

  @Override
  protected ResponseDefinitionBuilder reply(Received request) {
    try {
      if (!request.header("authorization").equals("Bearer " + KEY)) {
        throw new Refusal(401, 100_315, "Invalid key " + request.header("authorization"));
      }
      JsonNode body = request.body();
      JsonNode data =
          switch (request.method() + " " + request.path()) {
            case "POST /api/v2/rpc/record/getRecords" -> records(body);
            case "POST /api/v2/rpc/record/getRecord" -> record(body);
            case "POST /api/v2/rpc/record/getFormList" -> forms(body);
            case "POST /api/v2/rpc/forms/getTemplate" -> template(body);
            case "POST /api/v2/rpc/qrcodes/list" -> codes(body);
            case "POST /api/v2/rpc/qrcodes/getContent" -> content(body);
            default -> throw new Refusal(404, 100_404, "No such route");
          };
      return json(200, Json.object().put("code", 0).put("message", "ok").set("data", data));
    } catch (Refusal refusal) {
      return json(
              quirks.contains(Quirk.ERRORS_INSIDE_200) ? 200 : refusal.status,
              failure(refusal.status, refusal.code, refusal.getMessage()))
          .withHeader("X-Request-Id", "req-42");
    }
  }

  private JsonNode records(JsonNode body) {
    require(RECORDS_PARAMETERS.containsAll(body.propertyNames()), "unknown parameter");
    String order = body.path("order_by").asString("submit_at,desc");
    require(order.matches("submit_at,(asc|desc)|none"), "order_by");
    long direction = order.endsWith("desc") ? -1 : 1;
    // No client sends "none": a test does, to get the order in which records are stored.
    long weight = order.equals("none") ? 0 : 1;
    long shuffle =
        quirks.contains(Quirk.SHUFFLED_TIES)
            ? (body.path("start_time") + "-" + body.path("end_time")).hashCode() & 0xFFFFF
            : 0;
    return page(
        site.entries().stream().filter(entry -> matches(entry, body)),
        entry -> direction * (((weight * entry.second()) << 24) + (entry.id() ^ shuffle)),
        entry -> write(entry, body),
        body,
        size(body, 10, 50));
  }

  private boolean matches(Site.Entry entry, JsonNode body) {
    int margin = quirks.contains(Quirk.EXCLUSIVE_BOUNDS) ? 1 : 0;
    boolean ofType =
        switch (body.path("record_type").asInt(0)) {
          case 0 -> true;
          case 3 -> entry.form().type() == 7;
          case 7 -> entry.form().type() == 13;
          default -> throw badParameter("record_type");
        };
    return ofType
        && entry.second() >= time(body, "start_time", 0) + margin
        && entry.second() <= time(body, "end_time", Long.MAX_VALUE) - margin
        && body.path("filters").properties().stream()
            .allMatch(
                group ->
                    group.getValue().properties().stream()
                        .allMatch(
                            test ->
                                meets(
                                    entry, group.getKey() + "." + test.getKey(), test.getValue())))
        && (!body.has("search_key") || holdsPhrase(entry, body.path("search_key").asString()));
  }

  private boolean meets(Site.Entry entry, String filter, JsonNode wanted) {
    if (filter.equals("process_status.text")) {
      return wanted.asString().equalsIgnoreCase(entry.process());
    }
    require(wanted.isIntegralNumber(), filter);
    boolean pending = entry.audit() == null && quirks.contains(Quirk.UNAUDITED_IS_PENDING);
    Object value =
        switch (filter) {
          case "record_template.id" -> entry.form().id();
          case "qrcode.id" -> entry.code().id();
          case "qrcode.template_id" -> entry.code().template();
          case "qrcode.category_id" -> entry.code().category();
          case "project.id" -> entry.project();
          case "recorder.auth_id" -> entry.recorder();
          case "audit.stage_id" -> entry.stage();
          case "audit.status" -> pending ? Long.valueOf(0) : entry.audit();
          case "state_changes.state_id" -> entry.state();
          default -> throw badParameter(filter);
        };
    boolean takenAsUnset = wanted.asLong() == 0 && !filter.equals("audit.status");
    return takenAsUnset || Long.valueOf(wanted.asLong()).equals(value);
  }

  private boolean holdsPhrase(Site.Entry entry, String phrase) {
    String text = entry.answers().toString();
    return quirks.contains(Quirk.CASE_SENSITIVE_SEARCH)
        ? text.contains(phrase)
        : Texts.fold(text).contains(Texts.fold(phrase));
  }

  private JsonNode record(JsonNode body) {
    Site.Entry found =
        site.entries().stream()
            .filter(
                entry ->
                    entry.id() == body.path("record_id").asLong(-1)
                        || entry.url().equals(body.path("record_url").asString("")))
            .findFirst()
            .orElseThrow(() -> new Refusal(400, 100_300, "记录不存在"));
    return Json.object().set("data", write(found, body));
  }

  private JsonNode forms(JsonNode body) {
    int size = size(body, 10, 20);
    int number = body.path("page").asInt(1);
    List<Site.Form> forms = List.copyOf(site.forms());
    ObjectNode data = Json.object();
    data.putArray("list")
        .addAll(
            forms.stream().skip((number - 1L) * size).limit(size).map(FakeBodies::form).toList());
    data.putObject("page")
        .put("current_page", number)
        .put("last_page", Math.max(1, (forms.size() + size - 1) / size))
        .put("total", total(forms));
    return data;
  }

  private JsonNode template(JsonNode body) {
    return site.forms().stream()
        .filter(form -> form.id() == body.path("tpl_id").asLong())
        .map(form -> Json.object().set("data", FakeBodies.template(form)))
        .findFirst()
        .orElseThrow(() -> new Refusal(400, 100_300, "表单不存在"));
  }

  private JsonNode content(JsonNode body) {
    return site.codes().stream()
        .filter(
            code ->
                !quirks.contains(Quirk.NO_CONTENT)
                    && code.coding().equals(body.path("qrcode").asString("")))
        .map(code -> Json.object().set("meta", Json.object().put("id", code.id())))
        .findFirst()
        .orElseThrow(() -> new Refusal(403, 100_403, "Forbidden"));
  }

  private JsonNode codes(JsonNode body) {
    return page(
        site.codes().stream(),
        Site.Code::id,
        code -> FakeBodies.code(code, !quirks.contains(Quirk.NO_CODE_IDS)),
        body,
        size(body, 20, 100));
  }

  /** A token holds a digest of its request, and fits no other. */
  private <T> JsonNode page(
      Stream<T> matching,
      Function<T, Long> rank,
      Function<T, JsonNode> write,
      JsonNode body,
      int size) {
    List<T> all = matching.sorted(Comparator.comparing(rank)).toList();
    boolean keyset = quirks.contains(Quirk.KEYSET_TOKENS);
    String seal = ((ObjectNode) body.deepCopy()).without("page_token").hashCode() + ":";
    int first = 0;
    if (body.has("page_token")) {
      require(body.path("page_token").asString().startsWith(seal), "page_token");
      long mark = Long.parseLong(body.path("page_token").asString().substring(seal.length()));
      first = (int) (keyset ? all.stream().filter(item -> rank.apply(item) <= mark).count() : mark);
    }
    int end = first + size;
    ObjectNode data = Json.object().put("total", total(all)).put("next_page_token", "");
    data.putArray("list").addAll(all.stream().skip(first).limit(size).map(write).toList());
    return end < all.size()
        ? data.put("next_page_token", seal + (keyset ? rank.apply(all.get(end - 1)) : end))
        : data;
  }

  private JsonNode write(Site.Entry entry, JsonNode body) {
    return FakeBodies.record(
        entry, body.path("format").asString("json"), quirks.contains(Quirk.SPARSE_REPLIES));
  }

  private Integer total(List<?> all) {
    return quirks.contains(Quirk.NO_TOTALS) ? null : all.size();
  }

  private static long time(JsonNode body, String name, long otherwise) {
    JsonNode time = body.path(name);
    require(time.isMissingNode() || (time.isInt() && time.asLong() > 0), name);
    return time.asLong(otherwise);
  }

  private static int size(JsonNode body, int usual, int largest) {
    int size = body.path("page_size").asInt(usual);
    require(size >= 1 && size <= largest, "page_size");
    return size;
  }

  private static void require(boolean valid, String parameter) {
    if (!valid) {
      throw badParameter(parameter);
    }
  }

  private static Refusal badParameter(String parameter) {
    return new Refusal(400, 100_300, "Invalid parameter: " + parameter);
  }
}
