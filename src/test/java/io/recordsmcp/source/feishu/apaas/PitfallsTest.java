package io.recordsmcp.source.feishu.apaas;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** Where Feishu's SDKs tell of behaviour that its documents leave out. */
final class PitfallsTest {
  private final FakeObject parts =
      FakeObject.of(
              "part",
              FakeField.of("_name", "text"),
              FakeField.of("stock", "bigint"),
              new FakeField("grade", "option", false, false, Map.of("option_a", "Gold"), ""))
          .add(1, "Belt", 999L, "option_a")
          .add(2, "Valve", 1_200L, "option_a")
          .add(3, "Seal", 7L, null);
  private FakeFeishu feishu;
  private TestServer server;

  @AfterEach
  void stop() {
    server.close();
    feishu.close();
  }

  @Test
  void aWithheldValueIsNotTakenForAnEmptyOne() {
    serve(Quirks.PLAIN, true);
    edit(
        "/batch_query",
        data -> {
          data.put("items", data.path("items").asString().replace(",\"stock\":\"1200\"", ""));
          data.putObject("unauth_permission_info")
              .putArray("unauth_field_slice")
              .addArray()
              .add("stock");
        });
    assertThat(firstLine("SELECT sum(stock) FROM part"))
        .contains("PARTIAL", "withholds part.stock");
    assertThat(firstLine("SELECT _name FROM part")).startsWith("Complete");
  }

  @Test
  void aBigintWhoseTypeIsGivenAsStringIsOrderedAsANumberOrTheAnswerSaysNot() {
    serve(Quirks.PLAIN, false);
    edit(
        "/search",
        data ->
            data.findParents("type").forEach(field -> ((ObjectNode) field).put("type", "string")));
    assertThat(server.text("query", "sql", "SELECT max(stock) AS most FROM part"))
        .startsWith("Complete")
        .contains("most: 1200");
  }

  @Test
  void aFilterByLabelIsNotASilentZeroWhereOptionsComeAsApiNames() {
    serve(new Quirks(false, false, true), false);
    assertThat(firstLine("SELECT count(*) FROM part WHERE grade = 'Gold'"))
        .contains("PARTIAL", "as API names");
  }

  @ParameterizedTest
  @ValueSource(strings = {"k_ident_013000", "k_ident_013001", "k_op_ec_10205", "k_op_ec_20001"})
  void theNativeApisTokenAndBusyCodesAreTriedAgain(String code) {
    serve(Quirks.PLAIN, true);
    AtomicBoolean failed = new AtomicBoolean();
    feishu.misbehave(
        (request, proper) ->
            request.path().contains("/meta/") && !failed.getAndSet(true)
                ? FakeVendor.json(200, TestServer.object("code", code, "msg", "no"))
                : proper.get());
    assertThat(server.text("get-schema", "object", "part")).contains("|Gold|");
    assertThat(failed).isTrue();
  }

  private void serve(Quirks quirks, boolean withMetadata) {
    feishu = new FakeFeishu(quirks, List.of(parts));
    server = new TestServer("sources: {crm: " + feishu.settings(withMetadata) + "}");
  }

  private void edit(String ending, Consumer<ObjectNode> change) {
    feishu.misbehave(
        (request, proper) ->
            Difference.to(ending).test(request)
                ? FakeVendor.edited(proper, body -> change.accept(body.withObjectProperty("data")))
                : proper.get());
  }

  private String firstLine(String sql) {
    return server.text("query", "sql", sql).lines().findFirst().orElseThrow();
  }
}
