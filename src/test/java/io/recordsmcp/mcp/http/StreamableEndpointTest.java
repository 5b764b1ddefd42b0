package io.recordsmcp.mcp.http;

import static io.recordsmcp.mcp.Rpc.MODERN_META;
import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.errorCode;
import static io.recordsmcp.mcp.Rpc.request;
import static io.recordsmcp.mcp.Rpc.text;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class StreamableEndpointTest {
  @RegisterExtension final EchoHost host = new EchoHost();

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
  @ValueSource(strings = {"", "{", "[]", "{\"jsonrpc\":\"2.0\",\"id\":{}}", "\u0000\u0000\u0000{"})
  void refusesBadJsonInOneSentence(String body) {
    HttpResponse<String> response = web.post("/mcp", body);

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).hasSizeLessThan(200).contains("\"error\"");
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
}
