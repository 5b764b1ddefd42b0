package io.recordsmcp.mcp.http;

import static io.recordsmcp.mcp.Rpc.MODERN_META;
import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.errorCode;
import static io.recordsmcp.mcp.Rpc.request;
import static io.recordsmcp.mcp.Rpc.text;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Workers;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

@Timeout(60)
class StreamableEndpointTest {
  @RegisterExtension final EchoHost host = new EchoHost();

  @RegisterExtension final EchoHost other = new EchoHost();
  private Web web;

  @BeforeEach
  void start() {
    web = host.start("");
  }

  @Test
  void answersInJsonWithoutASessionWhateverIsAccepted() {
    String arguments = "{\"名\":\"巡检😀\",\"n\":0.10000000000000000000010,\"limit\":null}";

    HttpResponse<String> response =
        web.with("Accept", "*/*").post("/mcp", call(1, "echo", arguments));

    assertThat(text(Json.tryParse(response.body()))).isEqualTo(arguments);
    assertThat(response.headers().firstValue("Mcp-Session-Id")).isEmpty();
    assertThat(web.post("/mcp", Rpc.cancel(1)).statusCode()).isEqualTo(202);
    assertThat(web.get("/mcp").statusCode()).isEqualTo(405);
  }

  @Test
  void streamsProgressToAClientThatCanReadIt() {
    String request = Rpc.callWithProgress(1, "scan");

    String events =
        web.with("Accept", "application/json, text/event-stream").post("/mcp", request).body();

    assertThat(events).containsSubsequence("data:", "notifications/progress", "data:", "scanned");
    assertThat(text(web.rpc(request))).isEqualTo("scanned");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aClientThatLeavesCancelsItsCall(boolean withProgress) throws Exception {
    String request = withProgress ? Rpc.callWithProgress(1, "hold") : call(1, "hold", "{}");
    Socket client = web.with("Accept", "text/event-stream").postOnSocket("localhost", request);
    assertThat(host.service.nextEvent()).isEqualTo("held");

    client.close();

    assertThat(host.service.nextEvent()).isEqualTo("CANCELLED");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{",
        "[]",
        "[",
        "null",
        "{\"jsonrpc\":2.0,\"id\":1,\"method\":\"ping\"}",
        "{\"jsonrpc\":\"2.0\",\"method\":true}",
        "{\"jsonrpc\":\"2.0\",\"id\":null,\"method\":\"ping\"}",
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":5}",
        "{\"jsonrpc\":\"2.0\",\"id\":{}}",
        "\u0000\u0000\u0000{"
      })
  void refusesBadJsonInOneSentence(String body) {
    HttpResponse<String> response = web.post("/mcp", body);

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).hasSizeLessThan(220).contains("\"error\"").doesNotContain("null");
  }

  @Test
  void refusesOtherEncodingsAndTypes() {
    String ping = request(1, "ping", "");

    HttpResponse<String> utf16 =
        web.send("POST", "/mcp", BodyPublishers.ofString(ping, UTF_16)).join();

    assertThat(utf16.statusCode()).isEqualTo(400);
    assertThat(utf16.body()).hasSizeLessThan(200);
    assertThat(web.with("Content-Type", "text/plain").post("/mcp", ping).statusCode())
        .isEqualTo(415);
    assertThat(web.with("Content-Type", "application/json;;=").post("/mcp", ping).statusCode())
        .isEqualTo(415);
  }

  @Test
  void takesABodyOfExactlyTheLimitAndRefusesMoreHoweverItIsSent() {
    String ping = request(1, "ping", "");
    String full = ping + " ".repeat(IncomingMessage.MAX_BYTES - ping.length());

    for (String large : List.of(full + " ", full.repeat(8))) {
      BodyPublisher sized = BodyPublishers.ofString(large);
      for (BodyPublisher body : List.of(sized, BodyPublishers.fromPublisher(sized))) {
        assertThat(web.send("POST", "/mcp", body).join().statusCode()).isEqualTo(413);
      }
    }
    assertThat(web.post("/mcp", full).statusCode()).isEqualTo(200);
  }

  @Test
  void refusesAnUnknownRevisionExceptAsAProposal() {
    Web future = web.with("MCP-Protocol-Version", "2099-01-01");

    assertThat(future.post("/mcp", request(1, "tools/list", "")))
        .matches(response -> response.statusCode() == 400)
        .matches(response -> response.body().contains("2025-11-25"));
    assertThat(
            future.rpc(request(1, "initialize", "\"protocolVersion\":\"2099-01-01\"")).toString())
        .contains("\"protocolVersion\":\"2025-11-25\"");
  }

  @ParameterizedTest
  @CsvSource({
    "2026-07-28, tools/call, echo, 200, 0",
    "2026-07-28, tools/call, =?base64?ZWNobw==?=, 200, 0",
    "2025-11-25, tools/call, echo, 400, -32020",
    "2026-07-28, tools/list, echo, 400, -32020",
    "2026-07-28, tools/call, scan, 400, -32020"
  })
  void modernHeadersMustMatchTheBody(
      String revision, String method, String name, int status, int code) {
    HttpResponse<String> response =
        web.with("MCP-Protocol-Version", revision)
            .with("Mcp-Method", method)
            .with("Mcp-Name", name)
            .post("/mcp", request(1, "tools/call", "\"name\":\"echo\"," + MODERN_META));

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(errorCode(Json.tryParse(response.body()))).isEqualTo(code);
  }

  @Test
  void aCancellationStopsOnlyThatSessionsCall() throws Exception {
    Web mine = web.with("Mcp-Session-Id", session("{}")).with("Accept", "text/event-stream");
    Web theirs = web.with("Mcp-Session-Id", session("{}"));
    List<CompletableFuture<HttpResponse<String>>> held = new ArrayList<>();
    for (Web client : List.of(mine, theirs, web)) {
      held.add(client.send("POST", "/mcp", BodyPublishers.ofString(call(1, "hold", "{}"))));
      assertThat(host.service.nextEvent()).isEqualTo("held");
    }

    web.post("/mcp", Rpc.cancel(1));
    theirs.post("/mcp", Rpc.cancel("1"));
    assertThat(mine.post("/mcp", Rpc.cancel(1)).statusCode()).isEqualTo(202);

    assertThat(host.service.nextEvent()).isEqualTo("CANCELLED");
    assertThat(held.get(0).get().statusCode()).isEqualTo(200);
    assertThat(held.get(0).get().body()).doesNotContain("data:");
    host.service.release();
    assertThat(held.subList(1, 3)).allMatch(reply -> reply.join().body().contains("released"));
  }

  @Test
  void aSessionIdCancelsNothingOfAnotherCallers() throws Exception {
    Web shared =
        other
            .start("tokens: [{name: ann, token: a}, {name: bob, token: b}]")
            .with("Mcp-Session-Id", "same");
    CompletableFuture<String> anns = Workers.start(() -> shared.as("a").call("hold", "{}"));
    assertThat(other.service.nextEvent()).isEqualTo("held");

    shared.as("b").post("/mcp", Rpc.cancel(1));
    other.service.release();

    assertThat(anns.get()).isEqualTo("released");
  }

  @Test
  void theSessionIdRemembersThatTheClientDrawsApps() {
    assertThat(session("{\"extensions\":{\"io.modelcontextprotocol/ui\":{}}}")).endsWith(".apps");
    assertThat(session("{}")).doesNotEndWith(".apps").isNotEqualTo(session("{}"));
  }

  @Test
  void answersABatchUnderTheRevisionsThatHaveThem() {
    String batch =
        "[%s, %s, 7, %s]"
            .formatted(
                call(1, "echo", "{\"n\":1.10}"), Rpc.cancel(9), request(2, "initialize", ""));

    for (Web old : List.of(web, web.with("MCP-Protocol-Version", "2025-03-26"))) {
      assertThat(
              old.rpc(batch).valueStream().map(reply -> reply.path("id") + ":" + errorCode(reply)))
          .containsExactly("1:0", ":-32600", "2:-32600");
    }
    assertThat(text(web.rpc(batch).get(0))).isEqualTo("{\"n\":1.10}");
    assertThat(web.post("/mcp", "[" + Rpc.cancel(9) + "]").statusCode()).isEqualTo(202);
    assertThat(web.with("MCP-Protocol-Version", "2025-06-18").post("/mcp", batch).statusCode())
        .isEqualTo(400);
    assertThat(
            web.with("Accept", "text/event-stream")
                .post("/mcp", "[" + Rpc.callWithProgress(1, "scan") + "]")
                .body())
        .containsSubsequence("notifications/progress", "[{", "scanned");
  }

  /** Each row is tried as a request, as one that wants progress, and as a notification. */
  @ParameterizedTest
  @CsvSource({
    "2.0, 2099-01-01, , -32022",
    "2.0, 2099-01-01, 2099-01-01, -32022",
    "2.0, 2026-07-28, 2025-11-25, -32020",
    "2.0, 2025-11-25, 2026-07-28, -32020",
    "2.0, 2025-06-18, 2025-11-25, -32020",
    "1.0, 2025-11-25, , -32600"
  })
  void aWrongRevisionOrEnvelopeGets400InEveryForm(
      String jsonrpc, String header, String inBody, int code) {
    Web client = modern().with("MCP-Protocol-Version", header);
    ObjectNode message = Json.object().put("jsonrpc", jsonrpc).put("method", "tools/call");
    ObjectNode meta = message.putObject("params").put("name", "scan").putObject("_meta");
    if (inBody != null) {
      meta.put("io.modelcontextprotocol/protocolVersion", inBody);
    }
    String notification = message.toString();
    String plain = message.put("id", 1).toString();
    meta.put("progressToken", "p");

    for (String body : List.of(notification, plain, message.toString())) {
      HttpResponse<String> response = client.post("/mcp", body);
      JsonNode reply = Json.tryParse(response.body());
      assertThat(response.statusCode()).as(body).isEqualTo(400);
      assertThat(errorCode(reply)).as(body).isEqualTo(code);
      assertThat(reply.path("id")).isEqualTo(Json.tryParse(body).path("id"));
    }
  }

  @Test
  void aModernRequestWithoutCapabilitiesGets400ThoughItWantsProgress() {
    String meta =
        "\"_meta\":{\"progressToken\":1,\"io.modelcontextprotocol/protocolVersion\":\"2026-07-28\"}";

    assertThat(
            modern()
                .post("/mcp", request(1, "tools/call", "\"name\":\"scan\"," + meta))
                .statusCode())
        .isEqualTo(400);
  }

  @Test
  void everyReplyListsTheSameRevisions() {
    JsonNode discovered =
        modern()
            .with("Mcp-Method", "server/discover")
            .rpc(request(1, "server/discover", MODERN_META));
    JsonNode refused = web.with("MCP-Protocol-Version", "1999-01-01").rpc(request(1, "ping", ""));

    assertThat(discovered.at("/result/supportedVersions"))
        .hasSize(5)
        .isEqualTo(refused.at("/error/data/supported"));
  }

  @Test
  void takesAResponseWithoutAnsweringIt() {
    assertThat(web.post("/mcp", "{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{}}").statusCode())
        .isEqualTo(202);
    assertThat(web.post("/mcp", "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":{}}").statusCode())
        .isEqualTo(202);
  }

  private Web modern() {
    return web.with("Accept", "application/json, text/event-stream")
        .with("MCP-Protocol-Version", "2026-07-28")
        .with("Mcp-Method", "tools/call")
        .with("Mcp-Name", "scan");
  }

  private String session(String capabilities) {
    String params = "\"protocolVersion\":\"2025-11-25\",\"capabilities\":" + capabilities;
    return web.post("/mcp", request(0, "initialize", params))
        .headers()
        .firstValue("Mcp-Session-Id")
        .orElseThrow();
  }
}
