package io.recordsmcp.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.Jar;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An MCP server as a child process, asked line by line so that no client library's time is counted.
 */
final class StdioPeer implements AutoCloseable {
  private final Process process;
  private final Writer in;
  private final BufferedReader out;
  private final double millisToInitialize;
  private int lastId;

  StdioPeer(List<String> command) throws IOException {
    long start = System.nanoTime();
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    in = new OutputStreamWriter(process.getOutputStream(), UTF_8);
    out = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8));
    request(
        "initialize",
        TestServer.object(
            "protocolVersion",
            "2025-06-18",
            "capabilities",
            Map.of(),
            "clientInfo",
            Map.of("name", "benchmark", "version", "1")));
    millisToInitialize = (System.nanoTime() - start) / 1e6;
    send(Json.object().put("method", "notifications/initialized"));
  }

  double millisToInitialize() {
    return millisToInitialize;
  }

  JsonNode request(String method, JsonNode parameters) throws IOException {
    return succeeded(exchange(method, parameters));
  }

  String call(String tool, JsonNode arguments) throws IOException {
    return request("tools/call", toolCall(tool, arguments)).at("/content/0/text").asString();
  }

  /** Repeats a call for as long as its error says to. */
  String callUntilDone(String tool, JsonNode arguments) throws IOException {
    JsonNode reply;
    do {
      reply = exchange("tools/call", toolCall(tool, arguments));
    } while (reply.at("/result/content/0/text").asString("").endsWith("repeat the call."));
    return succeeded(reply).at("/content/0/text").asString();
  }

  /** The sum of the most that each of its processes has held. Only on Linux. */
  long peakMegabytes() throws IOException {
    long kilobytes = 0;
    for (ProcessHandle each :
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList()) {
      kilobytes +=
          Long.parseLong(
              Files.readString(Path.of("/proc/" + each.pid() + "/status"))
                  .replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1"));
    }
    return kilobytes / 1_024;
  }

  long residentMegabytes() throws IOException {
    return Jar.residentMegabytes(process);
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }

  private static JsonNode toolCall(String tool, JsonNode arguments) {
    return Json.object().put("name", tool).set("arguments", arguments);
  }

  private static JsonNode succeeded(JsonNode reply) {
    assertThat(reply.has("result") && !reply.path("result").path("isError").asBoolean(false))
        .as(reply::toString)
        .isTrue();
    return reply.path("result");
  }

  private JsonNode exchange(String method, JsonNode parameters) throws IOException {
    send(Json.object().put("id", ++lastId).put("method", method).set("params", parameters));
    while (true) {
      JsonNode reply = Json.tryParse(requireNonNull(out.readLine(), "the server ended"));
      if (reply.path("id").asInt(0) == lastId) {
        return reply;
      }
    }
  }

  private void send(ObjectNode message) throws IOException {
    in.write(message.put("jsonrpc", "2.0") + "\n");
    in.flush();
  }
}
