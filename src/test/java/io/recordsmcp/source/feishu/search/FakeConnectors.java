package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.testing.ExpectedTable.column;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.text.Json;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Feishu's search connectors, with invented data. Tickets has a schema of its own; two connectors
 * named Wiki share one; Drafts has none; no connector uses the schema spare.
 */
public final class FakeConnectors extends FakeGateway {
  private static final String ROOT = "/open-apis/search/v2/";
  private static final int CONNECTORS_A_PAGE = 3;
  private static final long FIRST_SECOND = 1_767_225_600;
  private static final List<JsonNode> CONNECTORS =
      Json.MAPPER
          .readTree(
              """
              [{"id": "7001", "name": "Tickets", "state": 0, "schema_id": "ticket", "description": "Help desk"},
               {"id": "7002", "name": "Wiki", "state": 0, "schema_id": "page"},
               {"id": "7003", "name": "wiki", "state": 1, "schema_id": "page"},
               {"id": "7004", "name": "Drafts", "state": 1}]
              """)
          .valueStream()
          .toList();
  private static final JsonNode SCHEMAS =
      Json.MAPPER.readTree(
          """
          {"ticket": {
            "display": {"card_key": "search_common_card", "fields_mapping": [
              {"display_field": "summary", "data_field": "${subject}"},
              {"display_field": "tag1", "data_field": "${urgency}"}]},
            "properties": [
              {"name": "subject", "type": "tinytext", "is_searchable": true, "is_returnable": true,
               "search_options": {"enable_semantic_match": false, "enable_exact_match": true,
                 "enable_prefix_match": true, "enable_number_suffix_match": true, "enable_camel_match": true}},
              {"name": "body", "type": "text", "is_searchable": true,
               "search_options": {"enable_semantic_match": true}},
              {"name": "serial", "type": "int", "is_sortable": true, "sort_options": {"priority": 2, "order": "asc"}},
              {"name": "hours", "type": "double", "is_sortable": true},
              {"name": "due", "type": "timestamp"},
              {"name": "urgency", "type": "tag", "is_returnable": true, "type_definitions": {"tag": [
                {"name": "HIGH", "text": "紧急", "color": "red"}, {"name": "LOW", "text": "Later", "color": "grey"}]}}]},
           "page": {"properties": [{"name": "_title", "type": "text"}, {"name": "owners", "type": "user_ids"}]},
           "spare": {"properties": [{"name": "note", "type": "text"}]}}
          """);

  private final Map<String, ObjectNode> items = new ConcurrentHashMap<>();
  private final List<ObjectNode> expected = new ArrayList<>();

  public FakeConnectors() {
    IntStream.range(0, 125).forEach(this::addTicket);
  }

  /** A source's settings as a YAML flow mapping. */
  public String settings() {
    return "{type: feishu-search, app_id: %s, app_secret: %s, schemas: [spare], base_url: '%s'}"
        .formatted(APP_ID, APP_SECRET, url());
  }

  public ExpectedTable tickets() {
    return new ExpectedTable(
        "Tickets",
        List.of(
            column("_id", Scalar.VARCHAR),
            column("subject", Scalar.VARCHAR),
            column("serial", Scalar.BIGINT),
            column("hours", Scalar.DOUBLE),
            column("due", Scalar.TIMESTAMPTZ),
            column("urgency", Scalar.VARCHAR),
            column("_title", Scalar.VARCHAR),
            column("_created_at", Scalar.TIMESTAMPTZ)),
        List.copyOf(expected));
  }

  public ObjectNode addItem(String connector, String id, String structuredData) {
    ObjectNode item = Json.object().put("id", id).put("structured_data", structuredData);
    item.putObject("metadata").put("title", "About " + id).put("create_time", FIRST_SECOND);
    items.put(connector + "/" + id, item);
    return item;
  }

  @Override
  protected ResponseDefinitionBuilder api(Received request) {
    String[] parts = request.path().substring(ROOT.length()).split("/", -1);
    if (parts[0].startsWith("data_sources?")) {
      return connectors(parts[0]);
    }
    if (parts[0].equals("schemas") && parts.length == 2) {
      return SCHEMAS.has(parts[1])
          ? success(Json.object().set("schema", SCHEMAS.get(parts[1])))
          : failure(400, 1273004, "record not found");
    }
    if (parts.length != 4 || !parts[2].equals("items") || parts[3].isEmpty()) {
      return failure(400, 1270002, "invalid param");
    }
    String id = URLDecoder.decode(parts[3], UTF_8);
    ObjectNode item = items.get(parts[1] + "/" + id);
    if (item == null) {
      return id.length() % 2 == 0
          ? success(Json.object())
          : failure(400, 1273004, "record not found");
    }
    return success(Json.object().set("item", item));
  }

  @Override
  protected List<Mischief> ownFaults() {
    return Stream.<Mischief>concat(
            super.ownFaults().stream(),
            Stream.of((request, proper) -> failure(500, 1270003, "call failed")))
        .toList();
  }

  private static ResponseDefinitionBuilder connectors(String query) {
    Matcher token = Pattern.compile("page_token=after%20(\\d)").matcher(query);
    int from = token.find() ? Integer.parseInt(token.group(1)) : 0;
    int until = Math.min(CONNECTORS.size(), from + CONNECTORS_A_PAGE);
    ObjectNode data =
        Json.object()
            .put("has_more", until < CONNECTORS.size())
            .put("page_token", "after " + until);
    data.putArray("items").addAll(CONNECTORS.subList(from, until));
    return success(data);
  }

  private void addTicket(int number) {
    String id = "T-" + number;
    long due = FIRST_SECOND + number * 20_000L;
    ObjectNode data =
        Json.object()
            .put("subject", number % 4 == 3 ? null : "Printer " + number % 3)
            .put("serial", 9_007_199_254_740_990L + number)
            .put("hours", number % 5 * 0.75)
            .put("due", due)
            .put("urgency", number % 2 == 0 ? "HIGH" : "LOW");
    addItem("7001", id, data.toString());
    expected.add(
        data.put("_id", id)
            .put("due", Instant.ofEpochSecond(due).toString())
            .put("urgency", number % 2 == 0 ? "紧急" : "Later")
            .put("_title", "About " + id)
            .put("_created_at", "2026-01-01T00:00:00Z"));
  }
}
