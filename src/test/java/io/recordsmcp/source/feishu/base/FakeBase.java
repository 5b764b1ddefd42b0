package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.text.Json;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Base's API, with the wiki's and Drive's ways to a base. */
public final class FakeBase extends FakeGateway {
  public static final String TOKEN = "InventedBase1";
  static final String WIKI_NODE = "InventedNode";
  static final String FOLDER = "InventedFolder";
  private static final Pattern PATH =
      Pattern.compile(
          "/open-apis/bitable/v1/apps/(\\w+)(/tables(?:/(\\w+)/([\\w/]+))?)?(?:\\?.*)?");

  /** By their tokens, which are their names too. */
  final Map<String, List<FakeTable>> bases = new ConcurrentHashMap<>();

  final Set<String> notShared = ConcurrentHashMap.newKeySet();
  volatile boolean advanced;
  private final Readings readings;

  public FakeBase(FakeTable... tables) {
    this(Readings.STRICT, tables);
  }

  FakeBase(Readings readings, FakeTable... tables) {
    this.readings = readings;
    bases.put(TOKEN, List.of(tables));
  }

  public String settings() {
    return settings("/base/" + TOKEN + "?table=tblOther&view=vewAny");
  }

  String settings(String... paths) {
    return "{type: feishu-base, app_id: %s, app_secret: %s, base_url: '%s', urls: %s}"
        .formatted(
            APP_ID,
            APP_SECRET,
            url(),
            Json.array(Stream.of(paths).map(path -> url() + path).toList()));
  }

  @Override
  public ResponseDefinitionBuilder refusal() {
    return failure(200, 1254018, "InvalidFilter");
  }

  @Override
  protected List<Mischief> ownFaults() {
    return Stream.concat(
            super.ownFaults().stream(),
            Stream.of(1254290, 1254607, 1254291, 1255001)
                .<Mischief>map(
                    code ->
                        (request, proper) -> failure(code == 1254607 ? 400 : 200, code, "not now")))
        .toList();
  }

  @Override
  protected ResponseDefinitionBuilder api(Received request) {
    if (request.path().startsWith("/open-apis/wiki/v2/spaces/get_node")) {
      String type = parameter(request, "token").equals(WIKI_NODE) ? "bitable" : "docx";
      return success(object("node", object("obj_type", type, "obj_token", TOKEN)));
    }
    if (request.path().startsWith("/open-apis/drive/v1/files")) {
      return parameter(request, "folder_token").equals(FOLDER)
          ? success(folder(request))
          : failure(403, 1061004, "forbidden");
    }
    Matcher path = PATH.matcher(request.path());
    List<FakeTable> tables = path.matches() ? bases.get(path.group(1)) : null;
    if (tables == null) {
      return failure(400, 91402, "NOTEXIST");
    }
    if (notShared.contains(path.group(1))) {
      return failure(403, 91403, "Forbidden");
    }
    try {
      return success(path.group(2) == null ? app(path.group(1)) : ofTables(tables, path, request));
    } catch (FakeSearch.Refusal refusal) {
      return failure(refusal.code == 99992402 ? 400 : 200, refusal.code, "refused");
    }
  }

  private JsonNode app(String token) {
    ObjectNode app = object("name", token, "revision", 1, "is_advanced", advanced);
    return object(
        "app", readings.emptiesMatch() ? app.put("time_zone", readings.zone().getId()) : app);
  }

  /** A document and the first base, then shortcuts to the others. */
  private JsonNode folder(Received request) {
    if (parameter(request, "page_token").isEmpty()) {
      return object(
          "has_more",
          true,
          "next_page_token",
          "next",
          "files",
          List.of(
              object("type", "docx", "token", "Minutes"),
              object("type", "bitable", "token", TOKEN)));
    }
    return object(
        "has_more",
        false,
        "files",
        bases.keySet().stream()
            .sorted()
            .map(
                token ->
                    object(
                        "type",
                        "shortcut",
                        "token",
                        "To" + token,
                        "shortcut_info",
                        object("target_type", "bitable", "target_token", token)))
            .toList());
  }

  private JsonNode ofTables(List<FakeTable> tables, Matcher path, Received request) {
    if (path.group(3) == null) {
      return page(
              tables,
              request,
              100,
              table ->
                  object(
                      "table_id", table.id, "name", table.name, "revision", table.revision.get()))
          .put("page_token", token(request, 100));
    }
    FakeTable table =
        tables.stream()
            .filter(one -> one.id.equals(path.group(3)))
            .findFirst()
            .orElseThrow(() -> new FakeSearch.Refusal(1254041));
    JsonNode body = request.body();
    return switch (path.group(4)) {
      case "fields" ->
          page(table.fields, request, 100, field -> field).put("page_token", token(request, 100));
      case "records/search" ->
          page(
              new FakeSearch(table, readings).run(body),
              request,
              500,
              record -> shown(record, body));
      case "records/batch_get" -> batch(table, body);
      default -> throw new FakeSearch.Refusal(1254002);
    };
  }

  private static JsonNode batch(FakeTable table, JsonNode body) {
    List<String> absent =
        new ArrayList<>(body.path("record_ids").valueStream().map(JsonNode::asString).toList());
    FakeSearch.require(!absent.isEmpty() && absent.size() <= 100, 99992402);
    List<JsonNode> found = new ArrayList<>();
    for (ObjectNode record : List.copyOf(table.records)) {
      if (absent.remove(record.path("record_id").asString())) {
        found.add(
            shown(
                record,
                object("automatic_fields", body.path("automatic_fields").asBoolean(false))));
      }
    }
    return object("records", found, "absent_record_ids", absent, "forbidden_record_ids", List.of());
  }

  private static JsonNode shown(ObjectNode record, JsonNode body) {
    ObjectNode shown = record.deepCopy();
    if (!body.path("field_names").isEmpty()) {
      shown
          .withObjectProperty("fields")
          .retain(body.path("field_names").valueStream().map(JsonNode::asString).toList());
    }
    return body.path("automatic_fields").asBoolean(false)
        ? shown
        : shown.retain("record_id", "fields");
  }

  private static <T> ObjectNode page(
      List<T> all, Received request, int largest, Function<T, JsonNode> spell) {
    int from = Math.min(all.size(), offset(request));
    int until = Math.min(all.size(), from + size(request, largest));
    ObjectNode page = object("has_more", until < all.size(), "total", all.size());
    if (from < until) {
      page.putArray("items").addAll(all.subList(from, until).stream().map(spell).toList());
    }
    return until < all.size() ? page.put("page_token", token(request, largest)) : page;
  }

  private static String token(Received request, int largest) {
    return Base64.getEncoder()
        .encodeToString(
            ("pageToken:" + (offset(request) + size(request, largest))).getBytes(UTF_8));
  }

  private static int offset(Received request) {
    String token = new String(Base64.getDecoder().decode(parameter(request, "page_token")), UTF_8);
    FakeSearch.require(token.matches("(pageToken:\\d+)?"), 1254002);
    return token.isEmpty() ? 0 : Integer.parseInt(token.substring("pageToken:".length()));
  }

  private static int size(Received request, int largest) {
    int size =
        parameter(request, "page_size").isEmpty()
            ? 20
            : Integer.parseInt(parameter(request, "page_size"));
    FakeSearch.require(size <= largest, 99992402);
    return size;
  }

  static String parameter(Received request, String name) {
    Matcher value = Pattern.compile("[?&]" + name + "=([^&]*)").matcher(request.path());
    return value.find() ? URLDecoder.decode(value.group(1), UTF_8) : "";
  }
}
