package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.source.feishu.apaas.FakeFilter.require;
import static io.recordsmcp.testing.TestServer.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Feishu aPaaS: the gateway, which filters, sorts, pages and refuses, and the native metadata API.
 */
public final class FakeFeishu extends FakeGateway {
  public static final String NAMESPACE = "package_test__c";

  private static final Pattern RECORDS =
      Pattern.compile(
          "/open-apis/apaas/v1/applications/"
              + NAMESPACE
              + "/objects/(?:search|oql_query|([^/]+)/records/(?:batch_query|(\\d+)/query))");
  private static final String META = "/api/data/v1/namespaces/" + NAMESPACE + "/meta/objects/";

  private final Map<String, FakeObject> objects =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final AtomicLong recordsSent = new AtomicLong();
  private final Quirks quirks;
  private final FakeRecords writer;

  public FakeFeishu(Quirks quirks, List<FakeObject> held) {
    this.quirks = quirks;
    this.writer = new FakeRecords(objects, quirks.older());
    held.forEach(this::put);
  }

  public void put(FakeObject object) {
    objects.put(object.name(), object);
  }

  /** A source's settings, as a YAML flow mapping. */
  public String settings(boolean withMetadata) {
    List<String> names = objects.keySet().stream().filter(name -> !name.equals("_user")).toList();
    String learning =
        withMetadata
            ? "metadata: {client_id: c_test, client_secret: invented-client-secret, base_url: '"
                + url()
                + "'}"
            : "objects: " + names;
    return "{type: feishu-apaas, base_url: '%s', app_id: %s, app_secret: %s, namespace: %s, %s}"
        .formatted(url(), APP_ID, APP_SECRET, NAMESPACE, learning);
  }

  @Override
  public ResponseDefinitionBuilder refusal() {
    return failure(400, 2320001, "param is invalid");
  }

  /** How many records were sent since the last call of this. */
  public long takeRecordsSent() {
    return recordsSent.getAndSet(0);
  }

  @Override
  protected ResponseDefinitionBuilder reply(Received request) {
    if (request.path().equals("/auth/v1/appToken")) {
      boolean known =
          Json.text(request.body().path("clientSecret")).equals("invented-client-secret");
      return nativeReply(
          known,
          object(
              "accessToken", "T:invented", "expireTime", System.currentTimeMillis() + 7_200_000));
    }
    if (!request.path().startsWith(META)) {
      return super.reply(request);
    }
    boolean known = request.header("authorization").equals("T:invented");
    String name = request.path().substring(META.length());
    String[] objectAndField = name.split("/fields/", 2);
    if (objectAndField.length == 2) {
      return nativeReply(known, describe(objects.get(objectAndField[0]).field(objectAndField[1])));
    }
    if (!name.equals("list")) {
      return objects.containsKey(name)
          ? nativeReply(known, describe(objects.get(name)))
          : json(200, object("code", "k_ec_000004", "msg", "no such object"));
    }
    List<FakeObject> listed =
        objects.values().stream().filter(object -> !object.name().equals("_user")).toList();
    JsonNode body = request.body();
    return nativeReply(
        known,
        object(
            "total",
            listed.size(),
            "items",
            listed.stream()
                .skip(body.path("offset").intValue())
                .limit(body.path("limit").intValue())
                .map(FakeFeishu::describe)
                .toList()));
  }

  @Override
  protected ResponseDefinitionBuilder api(Received request) {
    Matcher path = RECORDS.matcher(request.path());
    try {
      require(request.method().equals("POST") && path.matches(), "no such namespace or path");
      if (path.group(1) == null) {
        return success(
            request.path().endsWith("/search") ? search(request.body()) : columns(request.body()));
      }
      FakeObject object = named(URLDecoder.decode(path.group(1), UTF_8));
      if (path.group(2) == null) {
        return success(batchQuery(object, request.body()));
      }
      Map<String, Object> record =
          requireNonNull(object.records().get(Long.valueOf(path.group(2))), "no such record");
      return success(
          object(
              "item",
              writer
                  .write(object, record, object.fields().stream().map(FakeField::name).toList())
                  .toString()));
    } catch (RuntimeException e) {
      return failure(400, 2320001, "param is invalid: " + e.getMessage());
    }
  }

  @Override
  protected List<Mischief> ownFaults() {
    Mischief emptyPage =
        (request, proper) ->
            whenRecords(request, proper, data -> data.put("items", "[]").put("has_more", true));
    Mischief cutInside =
        (request, proper) -> whenRecords(request, proper, data -> data.put("items", "[{\"_id\":"));
    return Stream.concat(super.ownFaults().stream(), Stream.of(emptyPage, cutInside)).toList();
  }

  private static ResponseDefinitionBuilder whenRecords(
      Received request, Supplier<ResponseDefinitionBuilder> proper, Consumer<ObjectNode> edit) {
    return request.path().endsWith("/batch_query")
        ? edited(proper, body -> edit.accept(body.withObjectProperty("data")))
        : proper.get();
  }

  private ObjectNode columns(JsonNode body) {
    Matcher select =
        Pattern.compile("SELECT \\* FROM (\\w+) LIMIT 1").matcher(body.path("query").asString());
    require(select.matches(), "bad OQL");
    return object(
        "columns",
        named(select.group(1)).fields().stream().map(FakeField::name).toList(),
        "rows",
        "[]");
  }

  private ObjectNode batchQuery(FakeObject object, JsonNode body) {
    int size = body.has("page_size") ? body.path("page_size").intValue() : 500;
    require(
        size >= 1
            && size <= 500
            && body.path("select").isArray()
            && body.path("select").size() <= 256,
        "page_size or select");
    Comparator<Map<String, Object>> order =
        body.path("order_by")
            .valueStream()
            .map(
                key ->
                    order(
                        object,
                        key.path("field").stringValue(),
                        List.of("ASC", "DESC").indexOf(key.path("direction").stringValue())))
            .reduce(Comparator::thenComparing)
            .orElse(null);
    List<Map<String, Object>> matches =
        matching(object, body.path("filter"), record -> true, order);
    boolean byToken = body.path("use_page_token").asBoolean(false);
    int offset = byToken ? offset(body) : body.path("offset").asInt(0);
    ObjectNode data = page("items", object, matches, offset, size, body.path("select"));
    if (!byToken) {
      data.remove("next_page_token");
    }
    return data.put("total", body.path("need_total_count").asBoolean(false) ? matches.size() : 0);
  }

  private ObjectNode search(JsonNode body) {
    int size = body.has("page_size") ? Integer.parseInt(body.path("page_size").stringValue()) : 20;
    require(
        size >= 1 && size <= 200 && body.path("search_objects").size() == 1,
        "page_size or search_objects");
    JsonNode searched = body.path("search_objects").path(0);
    FakeObject object = named(searched.path("api_name").stringValue());
    List<String> indexed =
        object.fields().stream().filter(FakeField::searchable).map(FakeField::name).toList();
    List<String> asked =
        searched.path("search_fields").valueStream().map(JsonNode::stringValue).toList();
    String word = Texts.fold(Json.text(body.path("q")));
    Predicate<Map<String, Object>> isHit =
        record ->
            word.isEmpty()
                ? !quirks.older()
                : indexed.stream()
                    .anyMatch(
                        field ->
                            (asked.isEmpty() || asked.contains(field))
                                && record.get(field) instanceof String text
                                && Texts.fold(text).contains(word));
    JsonNode key = searched.path("order_by");
    List<Map<String, Object>> hits =
        matching(
            object,
            searched.path("filter"),
            isHit,
            key.isObject()
                ? order(
                    object,
                    key.path("field").stringValue(),
                    List.of("asc", "desc").indexOf(key.path("order_type").stringValue()))
                : null);
    JsonNode select = searched.has("select") ? searched.path("select") : Json.array().add("_id");
    ObjectNode data = page("records", object, hits, offset(body), size, select);
    if (body.has("metadata") && !(quirks.older() && hits.isEmpty())) {
      List<ObjectNode> fields =
          select
              .valueStream()
              .map(JsonNode::stringValue)
              .filter(name -> !name.contains("."))
              .map(object::field)
              .map(
                  field ->
                      object(
                          "api_name",
                          field.name(),
                          "type",
                          field.type().equals("text") ? "string" : field.type(),
                          "label",
                          object("zh_cn", field.label())))
              .toList();
      ObjectNode about =
          object(
              "api_name",
              object.name(),
              "label",
              object("zh_cn", object.label()),
              "settings",
              object("allow_search_fields", indexed));
      data.putArray("objects").add(object("object", about, "fields", fields));
    }
    return data;
  }

  private List<Map<String, Object>> matching(
      FakeObject object,
      JsonNode filter,
      Predicate<Map<String, Object>> also,
      Comparator<Map<String, Object>> order) {
    List<Map<String, Object>> matches =
        new ArrayList<>(
            object.stored().stream()
                .filter(also.and(FakeFilter.compile(filter, objects, object, quirks)))
                .toList());
    if (order != null) {
      matches.sort(order);
    }
    return matches;
  }

  private Comparator<Map<String, Object>> order(
      FakeObject object, String fieldName, int direction) {
    require(direction >= 0, "bad direction");
    String field = object.field(fieldName).name();
    Comparator<Object> values =
        (left, right) ->
            direction == 0 ? FakeFilter.compare(left, right) : FakeFilter.compare(right, left);
    return Comparator.comparing(
        record -> record.get(field),
        quirks.nullish() ? Comparator.nullsFirst(values) : Comparator.nullsLast(values));
  }

  private ObjectNode page(
      String listName,
      FakeObject object,
      List<Map<String, Object>> matches,
      int offset,
      int size,
      JsonNode selected) {
    List<String> select =
        Stream.concat(Stream.of("_id"), selected.valueStream().map(JsonNode::stringValue)).toList();
    select.forEach(name -> writer.check(object, name));
    ArrayNode records =
        Json.array()
            .addAll(
                matches.stream()
                    .skip(offset)
                    .limit(size)
                    .map(record -> writer.write(object, record, select))
                    .toList());
    recordsSent.addAndGet(records.size());
    boolean more = offset + size < matches.size();
    return Json.object()
        .put(listName, records.toString())
        .put("has_more", more)
        .put("next_page_token", more ? "page" + (offset + size) : "null");
  }

  private static int offset(JsonNode body) {
    String token = Json.text(body.path("page_token"));
    return token.isEmpty() ? 0 : Integer.parseInt(token.substring("page".length()));
  }

  private FakeObject named(String name) {
    return requireNonNull(objects.get(name), "no object " + name);
  }

  private static ResponseDefinitionBuilder nativeReply(boolean known, JsonNode data) {
    return json(
        200,
        known
            ? object("code", "0", "msg", "success", "data", data)
            : object("code", "k_op_ec_10201", "msg", "auth failed"));
  }

  private static ObjectNode describe(FakeObject object) {
    return object(
        "apiName",
        object.name(),
        "label",
        object("zh_CN", object.label()),
        "fields",
        object.fields().stream().map(FakeFeishu::describe).toList());
  }

  private static ObjectNode describe(FakeField field) {
    List<ObjectNode> options =
        new TreeMap<>(field.options())
            .entrySet().stream()
                .map(
                    option ->
                        object(
                            "apiName",
                            option.getKey(),
                            "label",
                            object("zh_CN", option.getValue())))
                .toList();
    ObjectNode settings =
        object(
            "multiple", field.multiple(), "objectAPIName", field.target(), "optionList", options);
    return object(
        "apiName",
        field.name(),
        "label",
        object("zh_CN", field.label()),
        "type",
        object("name", field.type(), "settings", settings));
  }
}
