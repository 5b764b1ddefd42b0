package io.recordsmcp.mcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.GetPromptRequest;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.ReadResourceRequest;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.McpSchema.TextResourceContents;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;

/** What the official Java client must get on every transport, from the sources demo and crm. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(60)
abstract class ClientSuite {
  static final int CUSTOMERS = 1_200;

  private final BlockingQueue<ProgressNotification> progress = new LinkedBlockingQueue<>();
  private McpSyncClient client;

  /** A transport to a caller that nobody else uses, with a rate of 2 or 1,000 a minute. */
  protected abstract McpClientTransport transport(int callsPerMinute)
      throws IOException, InterruptedException;

  @BeforeAll
  void connect() throws Exception {
    client = connect(1_000);
  }

  @AfterAll
  void disconnect() {
    client.closeGracefully();
  }

  @Test
  void offersThreeReadOnlyTools() {
    assertThat(client.getServerInfo().name()).isEqualTo("records-mcp");
    assertThat(client.getServerInstructions()).contains("get-schema");
    assertThat(client.listTools().tools())
        .allMatch(tool -> tool.annotations().readOnlyHint())
        .extracting(Tool::name)
        .containsExactlyInAnyOrder("search", "query", "get-schema");
  }

  @Test
  void callsEachToolWithArgumentsAsModelsSendThem() {
    Map<String, Object> search =
        Map.of("query", "zephyr", "objects", "crm.customer", "limit", "2", "format", "json");
    String byId = "SELECT _name, '巡检' AS word FROM crm.customer WHERE _id = " + (Crm.FIRST_ID + 3);

    assertThat(text(call(client, "get-schema", Map.of()))).contains("customer", "equipment");
    assertThat(Json.tryParse(text(call(client, "search", search))).path("rows")).hasSize(2);
    assertThat(rows(byId)).hasToString("[{\"_name\":\"Customer 1\",\"word\":\"巡检\"}]");
  }

  @Test
  void aMistakeIsAnErrorResultThatNamesTheFix() {
    CallToolResult result = call(client, "query", Map.of("sql", "SELECT citty FROM crm.customer"));

    assertThat(result.isError()).isTrue();
    assertThat(text(result)).contains("city");
  }

  @Test
  void aScanReportsProgress() throws InterruptedException {
    String sql = "SELECT count(DISTINCT _name) AS n FROM crm.customer";

    CallToolResult result =
        client.callTool(
            CallToolRequest.builder("query")
                .arguments(Map.of("sql", sql, "fresh", true, "format", "json"))
                .progressToken("scan")
                .build());

    assertThat(Json.tryParse(text(result)).at("/rows/0/n").asInt()).isEqualTo(CUSTOMERS);
    ProgressNotification first = progress.take();
    assertThat(first.progressToken()).isEqualTo("scan");
    assertThat(first.progress()).isBetween(1.0, (double) CUSTOMERS);
  }

  @Test
  void servesResourcesAndPrompts() {
    assertThat(client.listResourceTemplates().resourceTemplates()).hasSize(2);
    assertThat(read(client, "records://demo/equipment")).contains("installed_on");
    assertThat(read(client, "records://crm/customer/" + Crm.FIRST_ID)).contains("Customer 0");
    assertThatThrownBy(() -> read(client, "records://demo/nothing"))
        .isInstanceOfSatisfying(
            McpError.class, error -> assertThat(error.getJsonRpcError().code()).isEqualTo(-32002));

    assertThat(client.listPrompts().prompts()).extracting(Prompt::name).contains("explore-source");
    GetPromptRequest explore =
        GetPromptRequest.builder("explore-source").arguments(Map.of("source", "车间")).build();
    assertThat(((TextContent) client.getPrompt(explore).messages().get(0).content()).text())
        .contains("车间");
  }

  @Test
  void callsMadeAtOnceEachGetTheirOwnAnswer() {
    List<Integer> answers =
        IntStream.rangeClosed(1, 16)
            .parallel()
            .mapToObj(
                last -> rows("SELECT count(*) AS n FROM demo.inspections WHERE _id <= " + last))
            .map(rows -> rows.at("/0/n").asInt())
            .toList();

    assertThat(answers).isEqualTo(IntStream.rangeClosed(1, 16).boxed().toList());
  }

  @Test
  void toolCallsAndResourceReadsCountAgainstTheRateAndListsDoNot() throws Exception {
    try (McpSyncClient slow = connect(2)) {
      slow.listTools();
      read(slow, "records://demo/equipment");
      assertThat(call(slow, "get-schema", Map.of("object", "demo")).isError()).isFalse();

      CallToolResult refused = call(slow, "get-schema", Map.of("object", "demo"));

      assertThat(refused.isError()).isTrue();
      assertThat(text(refused)).containsPattern("Wait \\d+ s");
      assertThatThrownBy(() -> read(slow, "records://demo/equipment")).hasMessageContaining("Wait");
    }
  }

  private McpSyncClient connect(int callsPerMinute) throws Exception {
    McpSyncClient connected =
        McpClient.sync(transport(callsPerMinute))
            .requestTimeout(Duration.ofSeconds(50))
            .progressConsumer(progress::add)
            .build();
    connected.initialize();
    return connected;
  }

  private JsonNode rows(String sql) {
    String answer = text(call(client, "query", Map.of("sql", sql, "format", "json")));
    return Json.MAPPER.readTree(answer).path("rows");
  }

  private static CallToolResult call(McpSyncClient by, String tool, Map<String, Object> arguments) {
    return by.callTool(CallToolRequest.builder(tool).arguments(arguments).build());
  }

  private static String read(McpSyncClient by, String uri) {
    return ((TextResourceContents)
            by.readResource(ReadResourceRequest.builder(uri).build()).contents().get(0))
        .text();
  }

  private static String text(CallToolResult result) {
    assertThat(result.structuredContent()).isNull();
    assertThat(result.content()).hasSize(1);
    return ((TextContent) result.content().get(0)).text();
  }
}
