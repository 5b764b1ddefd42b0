package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.RemoteSourceContractTest.Fixture;
import io.recordsmcp.spi.VendorDifferencesTest;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.FakeVendor.Received;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class AdobeDifferencesTest extends VendorDifferencesTest {
  private static final Predicate<Received> SEARCH = Difference.to("/search");

  private final Tags tags = Tags.company();
  private final FakeReactor reactor = new FakeReactor(tags);

  @Override
  protected Fixture startVendor() {
    return new Fixture(reactor, reactor.settings(), tags.expected(), 1);
  }

  @Override
  protected int tablesAsked() {
    return 2;
  }

  @Override
  protected List<Difference> differences() {
    Difference noTotal = meta("no total", meta -> meta.remove("total_hits"));
    Difference smallPages =
        Difference.of(
            "small pages",
            SEARCH,
            (request, proper) -> {
              ObjectNode body = (ObjectNode) request.body();
              body.withObjectProperty("data")
                  .put("size", Math.min(40, body.at("/data/size").asInt()));
              return reactor.replyTo(request, body);
            },
            "(fewer records than asked|the total)");
    return Stream.of(
            clauses(
                "the property",
                (path, clause) -> path.startsWith("relationships"),
                "property_id ="),
            clauses("names", (path, clause) -> path.endsWith("name"), "name ="),
            clauses("ranges", (path, clause) -> clause.has("range"), "revision_number >"),
            clauses(
                "exists",
                (path, clause) -> clause.has("exists"),
                "(current revisions|current ones|IS NULL)"),
            clauses(
                "revisions",
                (path, clause) -> path.endsWith("revision_number"),
                "revision_number ="),
            Difference.ofOrder(
                "any order",
                reactor,
                body -> body.withObjectProperty("data").remove("sort") != null,
                "sorting"),
            Difference.ofOrder(
                "descending",
                reactor,
                body ->
                    edit(
                        body.at("/data/sort"),
                        key -> key.toString().contains("desc"),
                        key -> key.put(key.propertyNames().iterator().next(), "asc")),
                "(sorting|ORDER BY)"),
            Difference.ofOrder(
                "a tie-break",
                reactor,
                body -> edit(body.at("/data/sort"), key -> key.has("id"), ObjectNode::removeAll),
                "ties by id"),
            Stream.of(
                noTotal,
                smallPages,
                smallPages.and(noTotal),
                meta("a total of zero", meta -> meta.put("total_hits", 0)),
                meta(
                    "a total too high",
                    meta -> meta.put("total_hits", meta.path("total_hits").asInt() + 7))))
        .flatMap(some -> some)
        .toList();
  }

  private Stream<Difference> clauses(
      String name, BiPredicate<String, JsonNode> which, String diagnosis) {
    return Difference.ofCondition(
        name,
        reactor,
        (body, nothing) -> {
          ObjectNode query = body.withObjectProperty("data").withObjectProperty("query");
          boolean holds =
              query.properties().removeIf(clause -> which.test(clause.getKey(), clause.getValue()));
          query.putObject("attributes.updated_at").put("exists", !nothing);
          return holds;
        },
        diagnosis);
  }

  private static Difference meta(String name, Consumer<ObjectNode> edit) {
    return Difference.ofReply(
        name,
        SEARCH,
        body -> edit.accept(body.withObjectProperty("meta")),
        "the total (is|counts)");
  }
}
