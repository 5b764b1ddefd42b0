package io.recordsmcp.cli;

import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.forbidden;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.github.tomakehurst.wiremock.WireMockServer;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.mcp.http.Web;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.dataformat.yaml.YAMLMapper;

/**
 * What each release promised still holds. A folder under {@code src/test/resources/releases} has a
 * release's {@code config.yaml} and {@code interface.yaml}; add one for each new release.
 */
@ParameterizedClass
@MethodSource("releases")
final class ReleasedInterfaceTest {
  private static final String SECRET = "invented-secret";

  private final Path release;
  private final JsonNode promised;
  private WireMockServer vendor;
  private HostedJar server;
  @TempDir Path home;

  ReleasedInterfaceTest(Path release) {
    this.release = release;
    this.promised = new YAMLMapper().readTree(release.resolve("interface.yaml"));
  }

  static List<Path> releases() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("src/test/resources/releases"))) {
      return folders.toList();
    }
  }

  @TestFactory
  Stream<DynamicNode> holds() throws IOException {
    vendor = new WireMockServer(options().dynamicPort().bindAddress("127.0.0.1"));
    vendor.start();
    vendor.stubFor(any(anyUrl()).willReturn(forbidden().withBody("{}")));
    server =
        new HostedJar(
            Jar.fromClasses(),
            release.resolve("config.yaml"),
            Map.of("SECRET", SECRET, "VENDOR", "http://127.0.0.1:" + vendor.port()));
    return Stream.of(
        each("commands", this::checkCommand),
        each("requests", this::checkRequest),
        each("calls", this::checkCall),
        each("routes", this::checkRoute),
        dynamicTest("SSE", this::checkStream));
  }

  @AfterEach
  void stop() {
    server.close();
    vendor.stop();
  }

  private DynamicNode each(String kind, ThrowingConsumer<JsonNode> check) {
    assertThat(promised.path(kind)).as(kind).isNotEmpty();
    return dynamicContainer(
        kind,
        promised
            .path(kind)
            .valueStream()
            .map(entry -> dynamicTest(entry.toString(), () -> check.accept(entry))));
  }

  private void checkCommand(JsonNode entry) {
    String[] words = entry.path("words").valueStream().map(Json::text).toArray(String[]::new);
    Run run = Run.of(home, Map.of(), words);
    assertThat(run.status()).as("%s: %s", entry, run).isEqualTo(entry.path("status").asInt());
    assertHolds(entry, "out", run.out());
    assertHolds(entry, "err", run.err());
  }

  private void checkRequest(JsonNode entry) throws Exception {
    String request =
        Json.object()
            .put("jsonrpc", "2.0")
            .put("id", 1)
            .set("method", entry.get("method"))
            .set("params", entry.has("params") ? entry.get("params") : Json.object())
            .toString();
    assertHolds(entry, "reply", server.web().as(SECRET).post("/mcp", request).body());
  }

  private void checkCall(JsonNode entry) throws Exception {
    Web web = server.web().as(SECRET);
    assertHolds(
        entry,
        "answer",
        web.call(entry.path("tool").asString(), entry.path("arguments").toString()));
  }

  private void checkRoute(JsonNode entry) throws Exception {
    String[] request = entry.path("request").asString().split(" ", 2);
    Web web = entry.has("token") ? server.web().as(SECRET) : server.web();
    String body = request[0].equals("POST") ? Rpc.request(1, "ping", "") : "";
    HttpResponse<String> response =
        web.send(request[0], request[1], BodyPublishers.ofString(body)).join();
    assertThat(response.statusCode()).as(entry.toString()).isEqualTo(entry.path("status").asInt());
    assertHolds(entry, "body", response.body());
  }

  private void checkStream() throws Exception {
    try (Web.Events stream = server.web().as(SECRET).openStream()) {
      assertThat(stream.endpoint()).contains("/message?sessionId=");
      assertThat(stream.send(Rpc.call(1, "query", "{\"sql\":\"SELECT 1\"}"))).isEqualTo(202);
      assertThat(Rpc.text(stream.nextMessage())).startsWith("Complete");
    }
  }

  private static void assertHolds(JsonNode entry, String key, String text) {
    JsonNode expected = entry.path(key);
    JsonNode actual = expected.isString() ? Json.MAPPER.stringNode(text) : Json.tryParse(text);
    assertThat(expected.isMissingNode() || holds(actual, expected))
        .as("The release promised %s%nbut got %s", entry, text)
        .isTrue();
  }

  private static boolean holds(JsonNode actual, JsonNode expected) {
    if (expected.isObject()) {
      return actual.isObject()
          && expected
              .propertyStream()
              .allMatch(key -> holds(actual.path(key.getKey()), key.getValue()));
    }
    if (expected.isArray()) {
      return actual.isArray()
          && expected
              .valueStream()
              .allMatch(item -> actual.valueStream().anyMatch(given -> holds(given, item)));
    }
    if (expected.isString() && expected.asString().startsWith("~")) {
      return actual.isString()
          && Pattern.compile(expected.asString().substring(1)).matcher(actual.asString()).find();
    }
    return (expected.isNumber() && actual.isNumber())
        ? expected.decimalValue().compareTo(actual.decimalValue()) == 0
        : expected.equals(actual);
  }
}
