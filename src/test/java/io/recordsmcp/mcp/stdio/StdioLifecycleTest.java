package io.recordsmcp.mcp.stdio;

import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.EchoService;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

@Timeout(60)
final class StdioLifecycleTest {
  private final EchoService service = new EchoService();
  private final StdioServer server = new StdioServer(service.dispatcher(), Duration.ofSeconds(30));

  @ParameterizedTest
  @CsvSource({"2025-03-26, true", "2025-06-18, false"})
  void aBatchIsAnsweredInOneLineIfTheRevisionHasThem(String revision, boolean answered) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    server.serve(
        lines(
            request(0, "initialize", "\"protocolVersion\":\"" + revision + "\""),
            "[" + call(1, "echo", "{}") + "," + Rpc.cancel(9) + "," + request(2, "ping", "") + "]"),
        out);

    List<JsonNode> replies = out.toString(UTF_8).lines().map(Json::tryParse).toList();
    assertThat(replies).hasSize(2);
    assertThat(replies.get(1).findValuesAsString("id"))
        .isEqualTo(answered ? List.of("1", "2") : List.of());
    assertThat(Rpc.errorCode(replies.get(1))).isEqualTo(answered ? 0 : -32600);
  }

  @Test
  void aClientThatDiesStopsItsCall() throws Exception {
    Pipe out = Pipe.open();
    Thread serving =
        new Thread(
            () -> server.serve(lines(call(1, "hold", "{}")), Channels.newOutputStream(out.sink())));
    serving.start();
    assertThat(service.nextEvent()).isEqualTo("held");

    out.source().close();

    assertThat(service.nextEvent()).isEqualTo("CANCELLED");
    serving.join();
  }

  @Test
  void aClientThatOnlyClosedOurInputGetsItsAnswerUnchanged() throws Exception {
    Pipe out = Pipe.open();
    new Thread(
            () -> server.serve(lines(call(1, "hold", "{}")), Channels.newOutputStream(out.sink())))
        .start();
    BufferedReader replies = new BufferedReader(Channels.newReader(out.source(), UTF_8));
    String probe = Character.toString(replies.read());

    service.release();

    assertThat(probe + replies.readLine())
        .startsWith("{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":")
        .contains("released");
  }

  private static InputStream lines(String... lines) {
    return new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8));
  }
}
