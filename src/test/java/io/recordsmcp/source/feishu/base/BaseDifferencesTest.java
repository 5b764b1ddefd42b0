package io.recordsmcp.source.feishu.base;

import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.spi.RemoteSourceContractTest.Fixture;
import io.recordsmcp.spi.VendorDifferencesTest;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.Difference.Way;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class BaseDifferencesTest extends VendorDifferencesTest {
  private static final Predicate<Received> SEARCH = Difference.to("/search\\?.*");

  private final Projects projects = new Projects(540);
  private final FakeBase base = projects.serve();

  @Override
  protected Fixture startVendor() {
    return new Fixture(base, base.settings(), projects.expected(false).subList(0, 1), 1);
  }

  @Override
  protected List<Difference> differences() {
    return Stream.of(
            tests("is", "status ="),
            tests("isNot", "status <>"),
            tests("contains", "tags list_contains"),
            tests("isEmpty", "hours IS NULL"),
            tests("is(Greater|Less)", "stars >"),
            Difference.ofCondition("OR", base, BaseDifferencesTest::rewriteOr, "status IN"),
            Difference.ofOrder(
                "any order", base, body -> body.remove("sort") != null, "ORDER BY hours"),
            replies())
        .flatMap(some -> some)
        .toList();
  }

  @Override
  protected Map<String, String> unavoidableNotes() {
    return Map.of(
        "a total too high", "so some may be missing",
        "batch_get refused", "links to cannot be read");
  }

  private Stream<Difference> replies() {
    return Stream.of(
        data(
            "a total too high",
            data -> data.put("total", data.path("total").asInt() + 7),
            "the total counts more"),
        data(
            "the page's size as the total",
            data -> data.put("total", data.path("items").size()),
            "the total "),
        Difference.of(
            "large pages refused",
            SEARCH.and(request -> Integer.parseInt(FakeBase.parameter(request, "page_size")) > 60),
            (request, proper) -> FakeGateway.failure(200, 1254030, "TooLargeResponse"),
            "a page of 100"),
        Difference.of(
            "a page token that Base did not write",
            SEARCH.and(request -> request.path().contains("page_size=5&page_token")),
            (request, proper) -> base.refusal(),
            "the total is refused"),
        Difference.ofPart(
            "a choice of fields",
            Way.REFUSED,
            base,
            (body, nothing) -> body.remove("field_names") != null,
            "a choice of fields"),
        Difference.of(
            "batch_get refused",
            Difference.to("/batch_get"),
            (request, proper) -> base.refusal(),
            "_id ="),
        Difference.ofReply(
            "batch_get finds nothing",
            Difference.to("/batch_get"),
            body -> body.withObjectProperty("data").putArray("records"),
            "_id ="));
  }

  private Stream<Difference> tests(String operators, String diagnosis) {
    return Difference.ofCondition(
        operators,
        base,
        (body, nothing) -> rewrite(body.findParents("operator"), operators, nothing),
        diagnosis);
  }

  private static boolean rewriteOr(ObjectNode body, boolean nothing) {
    List<JsonNode> groups = new ArrayList<>(List.of(body.path("filter")));
    body.at("/filter/children").forEach(groups::add);
    return edit(
        groups,
        group -> Json.text(group.path("conjunction")).equals("or"),
        group -> rewrite(group.path("conditions"), ".*", nothing));
  }

  /** Puts a test that every record meets, or none, in place of some. */
  private static boolean rewrite(Iterable<JsonNode> tests, String operators, boolean nothing) {
    return edit(
        tests,
        test -> test.path("operator").asString().matches(operators),
        test -> test.put("operator", nothing ? FakeSearch.NEVER : FakeSearch.ALWAYS));
  }

  private static Difference data(String name, Consumer<ObjectNode> edit, String diagnosis) {
    return Difference.ofReply(
        name, SEARCH, body -> edit.accept(body.withObjectProperty("data")), diagnosis);
  }
}
