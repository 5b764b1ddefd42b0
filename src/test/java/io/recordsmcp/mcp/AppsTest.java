package io.recordsmcp.mcp;

import static org.assertj.core.api.Assertions.assertThat;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.access.Caller;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

final class AppsTest {
  private static final String APPS =
      "{\"extensions\":{\"io.modelcontextprotocol/ui\":{\"mimeTypes\":[\"%s\"]}}}";
  private static final List<String> THREE = List.of("search", "query", "get-schema");

  @Test
  void eachRequestOfTheModernRevisionSaysWhetherItsClientDrawsApps() {
    try (TestServer server = new TestServer("sources: {demo: {type: demo}}")) {
      Dispatcher dispatcher = EchoService.dispatcher(server.service());
      String draws = APPS.formatted(Params.APP_TYPE);
      assertThat(
              ask(dispatcher, "tools/list", draws).at("/result/tools").findValuesAsString("name"))
          .containsExactlyInAnyOrder("search", "query", "get-schema", "show", "show-rows");
      assertThat(
              ask(dispatcher, "resources/list", draws)
                  .at("/result/resources/0/mimeType")
                  .asString())
          .isEqualTo(Params.APP_TYPE);

      for (String other : List.of("{}", APPS.formatted("text/other"))) {
        assertThat(
                ask(dispatcher, "tools/list", other).at("/result/tools").findValuesAsString("name"))
            .isEqualTo(THREE);
        assertThat(ask(dispatcher, "resources/list", other).at("/result/resources").toString())
            .isEqualTo("[]");
      }
    }
  }

  private static JsonNode ask(Dispatcher dispatcher, String method, String capabilities) {
    String text = Rpc.request(1, method, Rpc.MODERN_META.replace("{}", capabilities));
    return Json.MAPPER.valueToTree(
        dispatcher
            .answer(
                Json.MAPPER.readValue(text, JSONRPCRequest.class),
                new Client(Caller.LOCAL, Optional.empty(), false),
                notice -> {})
            .block());
  }
}
