package io.recordsmcp.mcp.stdio;

import static io.recordsmcp.mcp.Rpc.MODERN_META;
import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.errorCode;
import static io.recordsmcp.mcp.Rpc.request;
import static io.recordsmcp.mcp.Rpc.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Workers;
import io.recordsmcp.mcp.EchoService;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.text.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

@Timeout(60)
class StdioServerTest {
  private static final String PING = request("last", "ping", "");

  private final EchoService service = new EchoService();
  private final StdioServer server = new StdioServer(service.dispatcher(), Duration.ofSeconds(30));

  @ParameterizedTest
  @CsvSource({
    "2024-11-05, 2024-11-05",
    "2025-03-26, 2025-03-26",
    "2025-06-18, 2025-06-18",
    "2025-11-25, 2025-11-25",
    "1999-01-01, 2025-11-25"
  })
  void agreesOnARevision(String asked, String agreed) {
    JsonNode result =
        reply(request(1, "initialize", "\"protocolVersion\":\"" + asked + "\"")).path("result");

    assertThat(result.path("protocolVersion").asString()).isEqualTo(agreed);
    assertThat(result.at("/serverInfo/version").asString()).isEqualTo("1.2.3");
    assertThat(result.path("instructions").asString()).isEqualTo("Echoes.");
  }

  @Test
  void passesArgumentsOnUncheckedAndExact() {
    String arguments =
        "{\"limit\":\"10\",\"none\":null,\"id\":12345678901234567890123,"
            + "\"amount\":0.10000000000000000000010,\"名\":[\"巡检😀\"]}";

    JsonNode reply = reply(call(1, "echo", arguments));

    assertThat(text(reply)).isEqualTo(arguments);
    assertThat(reply.path("result").propertyNames()).containsExactly("content", "isError");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"jsonrpc":                                                     | -32700 | ''
          {"jsonrpc":"2.0","id":1,"method":"ping"} x                      | -32700 | ''
          {"jsonrpc":"2.0","id":1,"method":"ping","params":1e99999999999} | -32700 | ''
          [{"jsonrpc":"2.0","id":1,"method":"ping"}]                      | -32600 | ''
          {"id":1,"method":"ping"}                                        | -32600 | 1
          {"jsonrpc":"2.0","id":"a"}                                      | -32600 | "a"
          {"jsonrpc":"2.0","id":null,"method":"ping"}                     | -32600 | ''
          {"jsonrpc":"2.0","id":1,"method":"ping","params":[]}            | -32600 | 1
          {"jsonrpc":"2.0","id":1,"method":"nothing"}                     | -32601 | 1
          {"jsonrpc":"2.0","id":1,"method":"initialize"}                  | -32602 | 1
          {"jsonrpc":"2.0","id":1,"method":"tools/call"}                  | -32602 | 1
          {"jsonrpc":"2.0","id":1,"method":"resources/read","params":{}}  | -32602 | 1
          {"jsonrpc":"2.0","id":1,"method":"prompts/get","params":{"name":"greet"}} | -32602 | 1
          {"jsonrpc":"2.0","id":1,"method":"resources/read","params":{"uri":"x"}}   | -32002 | 1
          {"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"echo","arguments":3}} | -32602 | 1
          """)
  void answersAWrongLineAndGoesOn(String line, int code, String id) {
    List<JsonNode> replies = replies("", " \r", line, PING);

    assertThat(replies).hasSize(2).filteredOn(reply -> reply.has("result")).hasSize(1);
    assertThat(replies)
        .filteredOn(reply -> reply.has("error"))
        .singleElement()
        .satisfies(
            reply -> {
              assertThat(errorCode(reply)).isEqualTo(code);
              assertThat(reply.path("id")).hasToString(id);
              assertThat(reply.toString()).doesNotContain("Exception", "java.");
            });
  }

  @Test
  void namesTheToolsWhenOneIsUnknown() {
    assertThat(reply(call(1, "ecco", "{}")).at("/error/message").asString())
        .isEqualTo("Unknown tool \"ecco\". The tools are: echo, whoami, hold, scan, break.");
  }

  @Test
  void keepsAFaultInTheServiceToItself() {
    JsonNode reply = reply(call(1, "break", "{}"));

    assertThat(reply.at("/result/isError").asBoolean()).isTrue();
    assertThat(reply.toString()).doesNotContain("internal detail");
  }

  @Test
  void takesALineOfExactlyTheLimitAndRefusesOneMoreByItsId() {
    int room = IncomingMessage.MAX_BYTES - call(1, "echo", "{\"a\":\"\"}").length();
    String idLast =
        "{\"method\":\"tools/call\",\"params\":{\"arguments\":{\"id\":9,\"a\":\"%s\"}},\"id\":\"x\"}";

    assertThat(text(reply(call(1, "echo", "{\"a\":\"" + "a".repeat(room) + "\"}"))))
        .hasSize(room + 8);
    assertThat(
            replies(
                call(2, "echo", "{\"a\":\"" + "a".repeat(room + 1) + "\"}"),
                idLast.formatted("a".repeat(5 * room)),
                "x".repeat(2 * room),
                PING))
        .extracting(reply -> reply.path("id") + " " + reply.at("/error/message").asString(""))
        .containsExactly(
            "2 The message is larger than 1 MB.",
            "\"x\" The message is larger than 1 MB.",
            " The message is larger than 1 MB.",
            "\"last\" ");
  }

  @Test
  void answersEveryPipelinedCallAfterTheInputHasEnded() {
    List<JsonNode> replies =
        replies(
            IntStream.range(0, 1_000)
                .mapToObj(id -> call(id, "echo", "{\"n\":" + id + "}"))
                .toArray(String[]::new));

    assertThat(replies.stream().map(reply -> reply.path("id")).distinct()).hasSize(1_000);
    assertThat(replies).allMatch(reply -> text(reply).equals("{\"n\":" + reply.path("id") + "}"));
  }

  @Test
  void cancellingStopsThatCallAloneAndItGetsNoReply() throws Exception {
    PipedOutputStream client = new PipedOutputStream();
    InputStream in = new PipedInputStream(client);
    CompletableFuture<List<JsonNode>> replies = Workers.start(() -> serve(in));
    send(client, call(1, "hold", "{}"), call("1", "hold", "{}"));
    assertThat(List.of(service.nextEvent(), service.nextEvent())).containsOnly("held");

    send(client, Rpc.cancel(1), Rpc.cancel(99));
    assertThat(service.nextEvent()).isEqualTo("CANCELLED");
    client.close();
    service.release();

    assertThat(replies.get())
        .extracting(reply -> reply.path("id") + " " + text(reply))
        .containsExactly("\"1\" released");
  }

  @Test
  void reportsProgressOnlyWhenAsked() {
    assertThat(replies(call(1, "scan", "{}"))).hasSize(1);

    List<JsonNode> replies = replies(Rpc.callWithProgress(1, "scan"));

    assertThat(replies).hasSize(2);
    assertThat(replies.get(0).path("params"))
        .hasToString(
            "{\"progressToken\":\"p\",\"progress\":500.0,\"total\":1000.0,"
                + "\"message\":\"Read 500 records\"}");
    assertThat(text(replies.get(1))).isEqualTo("scanned");
  }

  @Test
  void speaksTheModernRevisionOnTheSameLines() {
    JsonNode discovered = reply(request(1, "server/discover", MODERN_META));
    JsonNode listed = reply(request(2, "tools/list", MODERN_META));
    JsonNode called =
        reply(
            request(
                3, "tools/call", "\"name\":\"echo\",\"arguments\":{\"a\":1.10}," + MODERN_META));
    JsonNode unread = reply(request(4, "resources/read", "\"uri\":\"x\"," + MODERN_META));
    JsonNode future = reply(request(5, "tools/list", MODERN_META.replace("2026", "2099")));

    assertThat(discovered.at("/result/supportedVersions"))
        .isEqualTo(future.at("/error/data/supported"))
        .hasSize(5);
    assertThat(listed.at("/result/tools"))
        .isEqualTo(reply(request(2, "tools/list", "")).at("/result/tools"));
    assertThat(listed.at("/result/ttlMs").asLong()).isPositive();
    assertThat(called.at("/result/resultType").asString()).isEqualTo("complete");
    assertThat(text(called)).isEqualTo("{\"a\":1.10}");
    assertThat(errorCode(unread)).isEqualTo(-32602);
    assertThat(errorCode(future)).isEqualTo(-32022);
  }

  @Test
  void noDamagedLineHarmsItsNeighboursHoweverTheBytesArrive() {
    Random random = new Random(Seeds.of(20_260_101));
    List<String> originals =
        List.of(
            call("d", "echo", "{\"a\":[1.5e3,{\"b\":\"汉\\u0041\"}]}"),
            request("d", "initialize", "\"protocolVersion\":\"2025-06-18\",\"capabilities\":{}"),
            request("d", "prompts/get", "\"name\":\"greet\",\"arguments\":{\"who\":1}"),
            request("d", "resources/read", "\"uri\":\"records://a\"," + MODERN_META),
            Rpc.cancel("d"));
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    List<String> expected = new ArrayList<>();
    for (int index = 0; index < 3_000; index++) {
      input.writeBytes(damage(originals.get(random.nextInt(originals.size())), random));
      input.writeBytes(("\n" + call(-index - 1, "echo", "{\"汉\":" + index + "}")).getBytes(UTF_8));
      input.writeBytes((random.nextBoolean() ? "\n" : "\r\n").getBytes(UTF_8));
      expected.add((-index - 1) + " {\"汉\":" + index + "}");
    }

    List<JsonNode> replies =
        serve(
            new ByteArrayInputStream(input.toByteArray()) {
              @Override
              public synchronized int read(byte[] target, int offset, int length) {
                return super.read(target, offset, Math.min(length, 1 + random.nextInt(300)));
              }
            });

    assertThat(replies)
        .allMatch(reply -> !reply.path("id").isNull() && reply.has("result") != reply.has("error"))
        .noneMatch(reply -> errorCode(reply) == -32603);
    assertThat(
            replies.stream()
                .filter(reply -> reply.path("id").isInt())
                .map(reply -> reply.path("id") + " " + text(reply))
                .sorted())
        .containsExactlyElementsOf(expected.stream().sorted().toList());
  }

  private static byte[] damage(String line, Random random) {
    byte[] bytes = line.getBytes(UTF_8);
    int place = random.nextInt(bytes.length);
    return switch (random.nextInt(5)) {
      case 0 -> Arrays.copyOf(bytes, place);
      case 1 -> {
        bytes[place] = (byte) random.nextInt(256);
        yield bytes;
      }
      case 2 -> {
        byte[] noise = new byte[place];
        random.nextBytes(noise);
        yield noise;
      }
      case 3 -> (line.substring(0, place / 2) + "[".repeat(place * 20)).getBytes(UTF_8);
      default -> {
        List<String> values = List.of("null", "[]", "{}", "true", "1e400", "\"\\ud800\"", "\"\"");
        String value = values.get(random.nextInt(values.size()));
        String rest = line.substring(place / 2).replaceFirst(":(\"[^\"]*\"|\\{})", ":VALUE");
        yield (line.substring(0, place / 2) + rest.replace("VALUE", value)).getBytes(UTF_8);
      }
    };
  }

  private static void send(PipedOutputStream client, String... lines) throws IOException {
    client.write((String.join("\n", lines) + "\n").getBytes(UTF_8));
    client.flush();
  }

  private JsonNode reply(String line) {
    List<JsonNode> replies = replies(line);
    assertThat(replies).hasSize(1);
    return replies.get(0);
  }

  private List<JsonNode> replies(String... lines) {
    return serve(new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8)));
  }

  private List<JsonNode> serve(InputStream in) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    server.serve(in, out);
    return out.toString(UTF_8).lines().map(Json.MAPPER::readTree).toList();
  }
}
