package io.recordsmcp.source.caoliao;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Objects and their names, whole records, refusals and settings. */
final class CaoliaoSourceTest extends WithCaoliao {
  private static final String COUNT = "SELECT count(*) FROM site.records";

  @Test
  void aTitleThatClashesLeavesTheFormItsNumber() {
    List<String> titles = List.of("Rounds", "Twin", "twin", "Records", "d1", " ");
    serve(Site.of(forms(titles), List.of(), List.of()));
    assertThat(TestServer.column(server.pages("get-schema"), "object").stream().skip(5))
        .containsExactly("site.Rounds", "site.D2", "site.D3", "site.D4", "site.D5", "site.D6");
    assertThat(server.text("get-schema", "object", "site.D1")).contains("Object: site.Rounds");
  }

  @Test
  void everyPageOfFormsIsReadOnceAndKept() {
    serve(Site.of(forms(Collections.nCopies(45, "Same")), List.of(), List.of()));
    server.text("get-schema");
    server.text("get-schema", "name_contains", "same");
    assertThat(sent()).map(body -> body.path("page").asInt()).containsExactly(1, 2, 3);
    assertThat(server.rows("SELECT count(*), min(created_at), max(active_at) FROM site.forms"))
        .containsExactly("45|2026-01-01T00:00:00Z|NULL");
  }

  @Test
  void wholeRecordsAreCaoliaosOwn() {
    serve(Plant.of(10, 0));
    assertThat(server.resource("records://site/D7/10005").text())
        .contains("# 设备巡检-L10005\n\n## 基本信息");
    JsonNode record =
        Json.tryParse(
                server.text("search", "query", "zephyr", "detail", "full", "format", "json-ld"))
            .at("/itemListElement/0");
    assertThat(record.path("@type").asString()).isEqualTo("CreativeWork");
    assertThat(record.path("@id").asString()).isEqualTo("records://site/records/10005");
    assertThat(record.path("@context").isObject()).isTrue();
    assertThat(server.resource("records://site/qrcodes/30001").text()).contains("name: Machine 1");
  }

  @Test
  void aWrongKeyIsNotRetriedOrShown() {
    for (Quirk[] quirks : new Quirk[][] {{}, {Quirk.ERRORS_INSIDE_200}}) {
      String settings = caoliao.settings().replace(FakeCaoliao.KEY, "mistyped-key");
      serve(Plant.of(10, 0), "site: " + settings, "", quirks);
      assertThat(server.error("query", "sql", COUNT))
          .contains("Check api_key", "request id req-42")
          .doesNotContain("mistyped-key");
      assertThat(sent()).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "403, 今日额度已用完, quota is spent, 1",
    "403, Forbidden, may not read this, 1",
    "400, Invalid parameter, Invalid parameter, 2",
    "400, '', try again later, 10"
  })
  void aRefusalInsideAnHttp200IsAnErrorAndNeverAMissingRecord(
      int code, String detail, String advice, int requests) {
    serve(Plant.of(10, 0));
    describe("records");
    caoliao.misbehave(
        (request, proper) -> FakeVendor.json(200, FakeCaoliao.failure(code, 100_300, detail)));
    assertThat(server.error("query", "sql", COUNT + " WHERE _id = 10001")).contains(advice);
    assertThat(sent()).hasSize(requests);
  }

  @Test
  void theUsualVariablesAddASource() {
    CaoliaoSourceType type = new CaoliaoSourceType();
    assertThat(type.fromEnvironment(Set.of("CAOLIAO_BASE_URL"))).isEmpty();
    assertThat(type.fromEnvironment(Set.of("CAOLIAO_API_KEY", "CAOLIAO_BASE_URL")))
        .isEqualTo(
            Map.of(
                "caoliao",
                Json.object()
                    .put("api_key", "${CAOLIAO_API_KEY}")
                    .put("base_url", "${CAOLIAO_BASE_URL}")));
  }

  @Test
  void aKeyPastedWithItsSchemeStopsStartUp() {
    String settings = caoliao.settings().replace(FakeCaoliao.KEY, "Bearer abc");
    assertThatThrownBy(() -> serve(Plant.of(1, 0), "site: " + settings, ""))
        .hasMessageContaining("sources.site.api_key: expected the key alone");
  }

  private static List<Site.Form> forms(List<String> titles) {
    return IntStream.rangeClosed(1, titles.size())
        .mapToObj(id -> new Site.Form(id, titles.get(id - 1), "D" + id, 0, List.of()))
        .toList();
  }
}
