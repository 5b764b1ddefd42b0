package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.RemoteSourceContractTest.Fixture;
import io.recordsmcp.spi.VendorDifferencesTest;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

final class CaoliaoDifferencesTest extends VendorDifferencesTest {
  private static final Predicate<Received> LISTS = Difference.to("/(getRecords|list)");
  private static final Predicate<Received> TEMPLATE = Difference.to("/getTemplate");
  private static final Predicate<Received> FORMS = Difference.to("/getFormList");

  private final Site site = Plant.of(153, 0);
  private final FakeCaoliao caoliao = new FakeCaoliao(site);

  @Override
  protected Fixture startVendor() {
    return new Fixture(caoliao, caoliao.settings(), Plant.expected(site, Set.of()), 1);
  }

  @Override
  protected List<Difference> differences() {
    Difference noTotal = data("no total", data -> data.remove("total"), "no total");
    Difference noToken =
        data("no token", data -> data.remove("next_page_token"), "lack next_page_token");
    Difference smallPages =
        Difference.of(
            "small pages",
            LISTS,
            (request, proper) ->
                caoliao.replyTo(
                    request,
                    ((ObjectNode) request.body())
                        .put("page_size", Math.min(17, request.body().path("page_size").asInt()))),
            "fewer records than asked");
    return Stream.of(
            filter("record_template", "the filter by form"),
            filter("qrcode", "_qrcode_id ="),
            filter("audit", "_audit_stage_id ="),
            filter("state_changes", "_state_ids list_contains"),
            bound("start_time", Integer.MAX_VALUE),
            bound("end_time", 1),
            Difference.ofOrder(
                "any order",
                caoliao,
                body -> body.has("order_by") && !body.put("order_by", "none").isEmpty(),
                "the order by submit_at"),
            Difference.ofOrder(
                "ascending",
                caoliao,
                body ->
                    Json.text(body.path("order_by")).endsWith("asc")
                        && body.remove("order_by") != null,
                "(the order by submit_at|ORDER BY _submitted_at)"),
            Stream.of(
                noTotal,
                noToken,
                smallPages,
                smallPages.and(noTotal),
                smallPages.and(noTotal).and(noToken),
                data("a total of zero", data -> data.put("total", 0), "no total, or zero"),
                data(
                    "a total too high",
                    data -> data.put("total", data.path("total").asInt() + 7),
                    "the total is at odds"),
                data(
                    "the page's size as the total",
                    data -> data.put("total", data.path("list").size()),
                    "the total is at odds"),
                Difference.of(
                    "a record by its id refused",
                    request -> request.path().endsWith("/getRecord"),
                    (request, proper) -> caoliao.refusal(),
                    "_id = is refused"),
                Difference.of(
                    "the template refused",
                    TEMPLATE,
                    (request, proper) -> caoliao.refusal(),
                    "learned from the latest records"),
                Difference.ofReply(
                    "a template without fields",
                    TEMPLATE,
                    body ->
                        edit(
                            body.findParents("fields"),
                            group -> true,
                            group -> group.putArray("fields")),
                    "learned from the latest records"),
                Difference.ofReply(
                    "a template without types",
                    TEMPLATE,
                    body ->
                        edit(
                            body.findParents("field_type"),
                            field -> true,
                            field -> field.remove("field_type")),
                    "learned from the latest records"),
                Difference.of(
                    "the list of forms refused",
                    FORMS,
                    (request, proper) -> caoliao.refusal(),
                    "refuses the list of forms")))
        .flatMap(some -> some)
        .toList();
  }

  private Stream<Difference> filter(String group, String diagnosis) {
    return Difference.ofCondition(
        "the filter " + group,
        caoliao,
        (body, nothing) -> {
          boolean holds =
              body.path("filters") instanceof ObjectNode filters && filters.remove(group) != null;
          if (nothing) {
            body.withObjectProperty("filters").putObject("project").put("id", 999);
          }
          return holds;
        },
        diagnosis);
  }

  private Stream<Difference> bound(String name, int beyondAll) {
    return Difference.ofCondition(
        name,
        caoliao,
        (body, nothing) ->
            body.remove(name) != null && (!nothing || body.put(name, beyondAll).has(name)),
        "(paging by start_time|_submitted_at [<>])");
  }

  private static Difference data(String name, Consumer<ObjectNode> edit, String diagnosis) {
    return Difference.ofReply(
        name, LISTS, body -> edit.accept(body.withObjectProperty("data")), diagnosis);
  }
}
