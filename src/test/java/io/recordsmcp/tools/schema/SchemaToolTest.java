package io.recordsmcp.tools.schema;

import static io.recordsmcp.testing.TestServer.column;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import io.recordsmcp.source.adobe.FakeReactor;
import io.recordsmcp.source.adobe.Tags;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** One call tells a model what it needs to write its statement. */
final class SchemaToolTest {
  @AutoClose
  private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, Crm.of(60).objects());

  @AutoClose private static final FakeCaoliao CAOLIAO = new FakeCaoliao(Plant.of(100, 0));
  @AutoClose private static final FakeReactor REACTOR = new FakeReactor(Tags.company());

  @AutoClose
  private static final TestServer SERVER =
      new TestServer(
          """
          sources: {crm: %s, site: %s, tags: %s, demo: {type: demo}}
          notes:
            crm: Sales in the north
            crm.invoice: Drafts have no number
            CRM.Invoice.Units: In boxes
            site.D7.温度: At the bearing
          """
              .formatted(FEISHU.settings(true), CAOLIAO.settings(), REACTOR.settings()));

  @TempDir Path folder;

  @Test
  void theDemosFirstListingHasTheFieldsTheJoinAndTheDate() {
    try (TestServer demo = new TestServer("sources: {demo: {type: demo}}")) {
      demo.clock().set(Instant.parse("2026-12-20T17:00:00Z"));
      String listing = demo.text("get-schema");
      assertThat(listing)
          .contains(
              "installed_on DATE",
              "result VARCHAR ('fail', 'minor issue', 'pass')",
              "Today is Monday 2026-12-21. Times are in Asia/Shanghai.");
      assertThat(joins(listing, "Likely joins"))
          .containsExactly("inspections.equipment_code = equipment.code");
    }
  }

  @Test
  void aFolderOfEightTablesGetsEveryRightJoinAndNoOther() throws IOException {
    write("regions", "r_regionkey,r_name", 5, row -> row + ",Region " + row);
    write(
        "nations",
        "n_nationkey,n_regionkey,size",
        25,
        row -> row + "," + (1 + row % 5) + "," + (1 + row % 4));
    write(
        "customers",
        "id,n_nationkey,home,age",
        90,
        row -> row + "," + (1 + row % 25) + ",X" + (1 + row % 30) + "Q," + (1 + row % 60));
    write("airports", "iata,city", 40, row -> "X" + row + "Q,Town " + row % 9);
    write("categories", "id,title", 6, row -> row + ",Kind " + row);
    write(
        "products",
        "sku,categoryId,stock",
        50,
        row -> "P-" + row + "," + (1 + row % 6) + "," + (1 + row % 5));
    write(
        "orders",
        "order_no,customer_id,day",
        7_000,
        row -> row + "," + (1 + row % 95) + ",2026-01-0" + (1 + row % 9));
    write(
        "lines",
        "id,order_no,item,quantity",
        900,
        row -> row + "," + (7_000 - row / 3) + ",P-" + (1 + row % 50) + "," + (1 + row % 5));
    try (TestServer server =
        new TestServer("sources: {shop: {type: files, path: '%s'}}".formatted(folder))) {
      String listing = server.text("get-schema");
      assertThat(listing).contains("order_no BIGINT, customer_id BIGINT, day DATE");
      assertThat(joins(listing, "Likely joins"))
          .containsExactlyInAnyOrder(
              "nations.n_regionkey = regions.r_regionkey",
              "customers.n_nationkey = nations.n_nationkey",
              "customers.home = airports.iata",
              "products.categoryId = categories.id",
              "orders.customer_id = customers.id",
              "lines.order_no = orders.order_no",
              "lines.item = products.sku");
    }
  }

  @Test
  void aSourceGivesItsFieldsDeclaredJoinsAndNotes() {
    String crm = SERVER.text("get-schema", "object", "crm");
    assertThat(crm)
        .contains(
            "'Gold', 'Silver', '铜牌'", "Sales in the north", "Drafts have no number", "In boxes");
    assertThat(joins(crm, "Joins")).contains("invoice.customer._id = customer._id");
    assertThat(SERVER.text("get-schema", "object", "site"))
        .contains("At the bearing", "qrcodes._id = records._qrcode_id")
        .containsOnlyOnce("_recorder_name");
    assertThat(SERVER.text("get-schema", "object", "tags"))
        .contains(
            "|tags.rules_history|as tags.rules|",
            "list_contains(rule_components.rule_ids, rules._id)");
  }

  @Test
  void theFirstListingDescribesNothingThatTakesARequest() {
    try (TestServer server = new TestServer("sources: {site: %s}".formatted(CAOLIAO.settings()))) {
      CAOLIAO.takeRequests();
      assertThat(server.text("get-schema"))
          .contains("name a source in object")
          .doesNotContain("VARCHAR");
      assertThat(CAOLIAO.takeRequests()).hasSize(1);
    }
  }

  @Test
  void fieldsStopAtTheBudgetOrTheTimeAndNeverCostAnObjectItsPlace() {
    List<Site.Form> forms =
        IntStream.range(0, 60)
            .mapToObj(
                index ->
                    new Site.Form(
                        index + 1,
                        "form" + index,
                        "D" + index,
                        0,
                        List.of(
                            Site.Question.of(index + 1, "A question of form " + index, "address"))))
            .toList();
    try (FakeCaoliao many = new FakeCaoliao(Site.of(forms, List.of(), List.of()));
        TestServer server =
            new TestServer(
                "sources: {site: %s}\nlimits: {answer_tokens: 6000}".formatted(many.settings()))) {
      JsonNode listing = server.json("get-schema", "object", "site");
      assertThat(listing.path("status").asString()).isEqualTo("complete");
      assertThat(column(List.of(listing), "fields"))
          .hasSize(65)
          .contains("")
          .first()
          .asString()
          .isNotEmpty();
      assertThat(many.takeRequests()).hasSizeLessThan(45);

      many.misbehave(
          (request, proper) -> {
            server.clock().advance(Duration.ofMillis(500));
            return proper.get();
          });
      assertThat(server.text("get-schema", "object", "site", "fresh", true))
          .startsWith("Complete: 65 objects")
          .contains("For the other objects' fields");
      assertThat(many.takeRequests()).hasSizeLessThan(20);
      many.misbehave(FakeVendor.NONE);
    }
  }

  @Test
  void aFormsOwnFieldsAreTheRowsInMarkdownButJsonKeepsAll() {
    String form = SERVER.text("get-schema", "object", "site.D7");
    assertThat(form)
        .startsWith("Complete: 7 fields.")
        .contains("Each record also has: _number VARCHAR", "a sample of records has '");
    assertThat(column(List.of(SERVER.json("get-schema", "object", "site.D7")), "field"))
        .hasSize(38)
        .contains("_submitted_at", "Shift");
  }

  @Test
  void objectTakesSeveralNames() throws IOException {
    for (Object names :
        List.of("crm.invoice, demo.equipment", List.of("crm.invoice", "demo.equipment"))) {
      assertThat(column(List.of(SERVER.json("get-schema", "object", names)), "object"))
          .containsOnly("crm.invoice", "demo.equipment");
    }
    assertThat(SERVER.text("get-schema", "object", "crm,demo.equipment"))
        .contains("|crm.customer|", "|demo.equipment|")
        .doesNotContain("inspections|");
    assertThat(SERVER.error("get-schema", "object", "crm.invoice, crm.custmer"))
        .contains("\"custmer\"", "crm.customer");
  }

  @Test
  void aNoteOnAnUnknownSourceIsRefusedAtTheStart() {
    assertThatThrownBy(
            () -> new TestServer("sources: {demo: {type: demo}}\nnotes: {deom.equipment: x}"))
        .hasMessageContaining("notes.deom.equipment")
        .hasMessageContaining("Did you mean demo?");
  }

  @Test
  void theToolsDefinitionsStayUnder700Tokens() {
    Encoding encoding = Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
    assertThat(encoding.countTokens(Json.MAPPER.writeValueAsString(SERVER.service().tools())))
        .isLessThan(700);
  }

  private void write(String table, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.writeString(
        folder.resolve(table + ".csv"),
        IntStream.rangeClosed(1, rows).mapToObj(row).collect(joining("\n", header + "\n", "\n")));
  }

  private static List<String> joins(String listing, String kind) {
    String line = listing.lines().filter(note -> note.startsWith(kind)).findFirst().orElseThrow();
    return List.of(line.substring(line.indexOf(": ") + 2, line.length() - 1).split("; ", -1));
  }
}
