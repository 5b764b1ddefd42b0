package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.RemoteSourceContractTest.Fixture;
import io.recordsmcp.spi.VendorDifferencesTest;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.Difference.Way;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class ApaasDifferencesTest extends VendorDifferencesTest {
  private static final Predicate<Received> QUERY = Difference.to("/batch_query");
  private static final Predicate<Received> WHOLE_RECORD = Difference.to("/query");
  private static final Predicate<Received> OQL = Difference.to("/oql_query");
  private static final Predicate<Received> SEARCH = Difference.to("/search");

  private final Crm crm = Crm.of(540);
  private final FakeFeishu feishu =
      new FakeFeishu(Quirks.PLAIN, List.of(crm.customers(), crm.users()));

  @Override
  protected Fixture startVendor() {
    return new Fixture(feishu, feishu.settings(true), crm.expected(true).subList(0, 1), 1);
  }

  @Override
  protected List<Difference> differences() {
    return Stream.of(conditions(), orders(), replies(), metadata()).flatMap(some -> some).toList();
  }

  private Stream<Difference> conditions() {
    return Stream.of(
            tests("equals", test -> is(test, "equals"), "_isDeleted = false"),
            tests(
                "negation",
                test -> is(test, "notEquals|isNoneOf|isNotEmpty"),
                "score <> .*applied here"),
            tests("lists", test -> is(test, "isAnyOf|hasAnyOf"), "tags list_contains"),
            tests("contains", test -> is(test, "contains"), "city LIKE"),
            tests("isEmpty", test -> is(test, "isEmpty"), "score IS NULL"),
            tests("dates", test -> is(test, "isOnOr.*"), "since >="),
            tests(
                "greaterThan, which paging needs",
                test -> is(test, "greaterThan"),
                "paging by _id"),
            tests(
                "one field",
                test -> test.at("/left/settings").asString().contains("revenue"),
                "revenue ="),
            Difference.ofCondition("OR", feishu, ApaasDifferencesTest::rewriteOr, ": OR "),
            Stream.of(
                Difference.ofPart(
                    "all but the first condition",
                    Way.IGNORED,
                    feishu,
                    (body, nothing) ->
                        rewrite(body, test -> !test.path("index").asString().equals("1"), false),
                    "score = "),
                Difference.ofPart(
                    "all but the last condition",
                    Way.IGNORED,
                    feishu,
                    (body, nothing) ->
                        rewrite(
                            body,
                            test ->
                                test.path("index").asInt() < body.at("/filter/conditions").size(),
                            false),
                    "_isDeleted = false")))
        .flatMap(some -> some);
  }

  private Stream<Difference> orders() {
    return Stream.of(
            Difference.ofOrder(
                "any order",
                feishu,
                body -> body.remove("order_by") != null,
                "(the order by _id|ORDER BY score)"),
            Difference.ofOrder(
                "descending",
                feishu,
                body ->
                    edit(
                        body.path("order_by"),
                        key -> key.path("direction").asString().equals("DESC"),
                        key -> key.put("direction", "ASC")),
                "ORDER BY score DESC"),
            Difference.ofOrder(
                "a tie-break",
                feishu,
                body ->
                    body.path("order_by").size() > 1
                        && edit(
                            List.of(body.path("order_by").path(1)),
                            key -> true,
                            key -> key.put("field", "_name")),
                "ORDER BY score"))
        .flatMap(some -> some);
  }

  private Stream<Difference> replies() {
    Difference noTotal = data("no total", data -> data.remove("total"), "no total");
    Difference noHasMore = data("no has_more", data -> data.remove("has_more"), "lack has_more");
    Difference smallPages =
        Difference.of(
            "small pages",
            QUERY,
            (request, proper) ->
                feishu.replyTo(
                    request,
                    ((ObjectNode) request.body())
                        .put("page_size", Math.min(70, request.body().path("page_size").asInt()))),
            "fewer records than asked");
    Difference tooHigh =
        data(
            "a total too high",
            data -> data.put("total", data.path("total").asInt() + 7),
            "the total is at odds");
    Difference sparse =
        data(
            "empty fields left out",
            data -> withItems(data, ObjectNode::removeNulls),
            "left out of replies");
    return Stream.of(
        noTotal,
        noHasMore,
        smallPages,
        tooHigh,
        data("a total of zero", data -> data.put("total", 0), "no total, or zero"),
        data(
            "a total a tenth too high",
            data -> data.put("total", data.path("total").asInt() * 11 / 10),
            "the total is at odds"),
        data(
            "the page's size as the total",
            data -> data.put("total", items(data).size()).put("has_more", false),
            "(the total|totals) "),
        smallPages.and(noTotal).and(noHasMore),
        smallPages.and(tooHigh).and(noHasMore).and(sparse),
        sparse,
        Difference.of(
            "large pages refused",
            request -> request.body().path("page_size").asInt(0) > 60,
            (request, proper) -> feishu.refusal(),
            "a page of 500"),
        Difference.of(
            "deleted records included",
            QUERY,
            (request, proper) -> proper.get(),
            "deleted records are included"));
  }

  private Stream<Difference> metadata() {
    UnaryOperator<String> withoutMetadata = settings -> feishu.settings(false);
    UnaryOperator<String> withObjects =
        settings -> settings.replace("namespace:", "objects: [customer], namespace:");
    Predicate<Received> nativeApi = request -> request.path().contains("/meta/");
    Difference noWholeRecord =
        Difference.of(
            "a whole record refused",
            WHOLE_RECORD,
            (request, proper) -> feishu.refusal(),
            "OQL's columns");
    return Stream.of(
        noWholeRecord.withSettings(withoutMetadata),
        Difference.ofReply(
                "a whole record with only its id",
                WHOLE_RECORD,
                body -> body.withObjectProperty("data").put("item", "{\"_id\":\"1\"}"),
                "OQL's columns")
            .withSettings(withoutMetadata),
        Difference.of(
                "OQL refused too",
                WHOLE_RECORD.or(OQL),
                (request, proper) -> feishu.refusal(),
                "the key fields")
            .withSettings(
                settings ->
                    feishu
                        .settings(false)
                        .replace(
                            "namespace:",
                            "fields: {customer: [_name, city, tier, revenue, score, active, since,"
                                + " _createdAt, owner, tags]}, namespace:")),
        Difference.of(
                "search refused",
                SEARCH,
                (request, proper) -> feishu.refusal(),
                "their values decide")
            .withSettings(withoutMetadata),
        Difference.ofReply(
                "every type named string",
                SEARCH,
                body ->
                    edit(
                        body.findParents("type"),
                        field -> true,
                        field -> field.put("type", "string")),
                "their values decide")
            .withSettings(withoutMetadata),
        Difference.of(
                "the metadata API refused",
                nativeApi,
                (request, proper) ->
                    FakeVendor.json(200, TestServer.object("code", "k_op_ec_10203", "msg", "no")),
                "learned from records")
            .withSettings(withObjects),
        Difference.ofReply(
            "objects without their options",
            nativeApi.and(request -> !request.path().contains("/fields/")),
            body ->
                edit(body.findParents("optionList"), any -> true, any -> any.remove("optionList")),
            "each field is asked"),
        Difference.ofReply(
            "fields without their types",
            nativeApi,
            body -> edit(body.findParents("type"), any -> true, any -> any.remove("type")),
            "learned from records"));
  }

  private Stream<Difference> tests(String name, Predicate<JsonNode> which, String diagnosis) {
    return Difference.ofCondition(
        name, feishu, (body, nothing) -> rewrite(body, which, nothing), diagnosis);
  }

  /** Puts a test that every record meets, or none, in place of some. */
  private static boolean rewrite(ObjectNode body, Predicate<JsonNode> which, boolean nothing) {
    return edit(
        body.at("/filter/conditions"),
        which,
        test -> {
          test.put("operator", nothing ? "isEmpty" : "isNotEmpty").remove("right");
          test.withObjectProperty("left")
              .put(
                  "settings",
                  "{\"fieldPath\":[{\"objectApiName\":\"customer\",\"fieldApiName\":\"_id\"}]}");
        });
  }

  private static boolean rewriteOr(ObjectNode body, boolean nothing) {
    String logic = Json.text(body.at("/filter/logic_expression"));
    String group =
        logic.contains(" or ") ? logic.substring(logic.indexOf('('), logic.lastIndexOf(')')) : "";
    return rewrite(
        body, test -> group.matches(".*\\b" + test.path("index").asString() + "\\b.*"), nothing);
  }

  private static boolean is(JsonNode test, String operators) {
    return test.path("operator").asString().matches(operators);
  }

  private static Difference data(String name, Consumer<ObjectNode> edit, String diagnosis) {
    return Difference.ofReply(
        name, QUERY, body -> edit.accept(body.withObjectProperty("data")), diagnosis);
  }

  private static JsonNode items(JsonNode data) {
    return Json.tryParse(Json.text(data.path("items")));
  }

  private static void withItems(ObjectNode data, Consumer<ObjectNode> change) {
    JsonNode items = items(data);
    edit(items, item -> true, change);
    data.put("items", items.toString());
  }
}
