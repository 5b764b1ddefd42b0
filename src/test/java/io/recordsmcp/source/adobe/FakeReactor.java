package io.recordsmcp.source.adobe;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Adobe IMS, the gateway and Reactor, over some {@link Tags}. */
public final class FakeReactor extends FakeVendor {
  public static final String CLIENT_ID = "invented-client";
  public static final String CLIENT_SECRET = "invented-client-secret";
  public static final String ORG_ID = "invented@AdobeOrg";
  public static final String TOKEN_PATH = "/ims/token/v3";

  private static final int DEEPEST = 10_000;
  private static final Pattern RELATED =
      Pattern.compile(
          "/(rules|rule_components|properties)/([^/]+)/(?!\\1\\?)(\\w+)\\?page%5Bsize%5D=(\\d+)&page%5Bnumber%5D=(\\d+)");

  private final Tags tags;
  private final Set<Quirk> readings;
  private final FakeIndex index;
  private final Set<String> unindexed = ConcurrentHashMap.newKeySet();
  private final AtomicInteger generation = new AtomicInteger();

  public FakeReactor(Tags tags, Quirk... readings) {
    this.tags = tags;
    this.readings = Set.of(readings);
    this.index = new FakeIndex(this.readings);
  }

  /** A source's settings as a YAML flow mapping. */
  public String settings() {
    return "{type: adobe-reactor, client_id: %s, client_secret: %s, org_id: '%s', base_url: '%s', token_url: '%s'}"
        .formatted(CLIENT_ID, CLIENT_SECRET, ORG_ID, url(), url() + TOKEN_PATH);
  }

  @Override
  public ResponseDefinitionBuilder refusal() {
    return apiError(400, "bad-request", "Invalid query");
  }

  /** As if the search index were behind. */
  public void leaveOutOfIndex(ObjectNode resource) {
    unindexed.add(Tags.id(resource));
  }

  public void expireTokens() {
    generation.incrementAndGet();
  }

  public static ResponseDefinitionBuilder apiError(int status, String code, String title) {
    ObjectNode error =
        Json.object().put("status", String.valueOf(status)).put("code", code).put("title", title);
    error.putObject("meta").put("request_id", "request-" + status);
    return json(status, Json.object().set("errors", Json.array().add(error)));
  }

  public static ResponseDefinitionBuilder gatewayError(int code, String message) {
    return json(
            code / 1_000,
            Json.object().put("error_code", String.valueOf(code)).put("message", message))
        .withHeader("X-Request-Id", "request-" + code);
  }

  @Override
  protected ResponseDefinitionBuilder reply(Received request) {
    String token = "invented-token-" + generation.get();
    if (request.path().equals(TOKEN_PATH)) {
      return issue(token, List.of(request.text().split("&", -1)));
    }
    if (!request.header("x-api-key").equals(CLIENT_ID)) {
      return gatewayError(403003, "Api Key is invalid");
    }
    if (!request.header("authorization").equals("Bearer " + token)) {
      return gatewayError(401013, "Oauth token is not valid: " + request.header("authorization"));
    }
    if (!request.header("x-gw-ims-org-id").equals(ORG_ID)) {
      return apiError(403, "invalid-org", "Invalid organization");
    }
    if (!request.header("accept").equals("application/vnd.api+json;revision=1")) {
      return apiError(404, "not-found", "Not found");
    }
    try {
      return request.path().equals("/search") ? search(request) : related(request);
    } catch (IllegalArgumentException e) {
      return apiError(400, "bad-request", e.getMessage());
    }
  }

  @Override
  protected boolean asksForData(Received request) {
    return !request.path().equals(TOKEN_PATH);
  }

  @Override
  protected List<Mischief> ownFaults() {
    return List.of(
        (request, proper) -> gatewayError(429050, "Too many requests"),
        (request, proper) -> apiError(500, "timeout-error", "Timed out").withStatus(200),
        (request, proper) -> edited(proper, body -> body.putArray("data")),
        (request, proper) -> {
          expireTokens();
          return proper.get();
        });
  }

  private static ResponseDefinitionBuilder issue(String token, List<String> form) {
    if (!form.containsAll(
        List.of(
            "grant_type=client_credentials",
            "client_id=" + CLIENT_ID,
            "client_secret=" + CLIENT_SECRET))) {
      return json(
          400,
          Json.object().put("error", "invalid_client").put("error_description", "refused " + form));
    }
    return form.stream().anyMatch(field -> field.startsWith("scope=AdobeID%2Copenid"))
        ? json(200, Json.object().put("access_token", token).put("expires_in", 86_399))
        : json(400, Json.object().put("error", "invalid_scope"));
  }

  private ResponseDefinitionBuilder search(Received request) {
    JsonNode data = request.body().path("data");
    int from = data.path("from").asInt(0);
    int size = data.path("size").asInt(100);
    FakeIndex.require(
        request.header("content-type").equals("application/vnd.api+json"), "wrong media type");
    FakeIndex.require(from >= 0 && size > 0 && size <= 100, "from or size is out of range");
    FakeIndex.require(
        from + size <= DEEPEST || !readings.contains(Quirk.WINDOW), "Result window is too large");
    List<ObjectNode> resources =
        data.path("resource_types")
            .valueStream()
            .flatMap(type -> tags.all(type.asString()).stream())
            .filter(resource -> !unindexed.contains(Tags.id(resource)))
            .toList();
    List<ObjectNode> hits = index.search(resources, data.path("query"), data.path("sort"));
    ObjectNode body = Json.object();
    body.putArray("data").addAll(hits.stream().skip(from).limit(size).map(this::asHit).toList());
    body.putObject("meta")
        .put(
            "total_hits",
            readings.contains(Quirk.CAPPED_TOTAL) ? Math.min(DEEPEST, hits.size()) : hits.size());
    return json(200, body);
  }

  private ObjectNode asHit(ObjectNode resource) {
    ObjectNode hit = resource.deepCopy();
    hit.withObjectProperty("meta")
        .put(readings.contains(Quirk.MATCH_SCORE) ? "match_score" : "latest_revision_number", 1);
    String id = Tags.id(hit);
    if (readings.contains(Quirk.NAMES_RULE) && id.startsWith("RC") && id.hashCode() % 2 == 0) {
      tags.linkedTo(id).stream()
          .findFirst()
          .ifPresent(rule -> Tags.relate(hit, "rule", Tags.id(rule)));
    }
    return hit;
  }

  private ResponseDefinitionBuilder related(Received request) {
    Matcher path = RELATED.matcher(request.path());
    if (!path.matches()
        || tags.all(path.group(1)).stream().map(Tags::id).noneMatch(path.group(2)::equals)) {
      return apiError(404, "not-found", "Record not found");
    }
    int size = Math.min(100, Integer.parseInt(path.group(4)));
    int number = Integer.parseInt(path.group(5));
    boolean ofProperty = path.group(1).equals("properties");
    if (ofProperty && path.group(3).equals("rule_components")) {
      return apiError(405, "method-not-allowed", "Method not allowed");
    }
    List<ObjectNode> linked =
        ofProperty
            ? tags.live(path.group(3)).stream()
                .filter(
                    resource ->
                        Json.text(resource.at("/relationships/property/data/id"))
                            .equals(path.group(2)))
                .toList()
            : tags.linkedTo(path.group(2));
    ObjectNode body = Json.object();
    body.putArray("data").addAll(linked.stream().skip((number - 1L) * size).limit(size).toList());
    body.putObject("meta")
        .putObject("pagination")
        .put("total_count", linked.size())
        .put("next_page", number * size < linked.size() ? Integer.valueOf(number + 1) : null);
    return json(200, body);
  }
}
