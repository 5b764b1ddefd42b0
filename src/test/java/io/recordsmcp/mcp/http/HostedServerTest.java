package io.recordsmcp.mcp.http;

import static io.recordsmcp.mcp.Rpc.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Workers;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.config.TokenSettings;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.mcp.http.Web.Events;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class HostedServerTest {
  private static final String PING = Rpc.request(1, "ping", "");
  private static final String PUBLIC =
      "http: {public_url: 'https://mcp.test/x', allowed_hosts: [Records_MCP], allowed_origins:"
          + " ['https://app.test']}";
  private static final String TOKENS =
      "tokens: [{name: ann, token: plain}, {name: bob, sha256: %s, sources: [crm]}]"
          .formatted(TokenSettings.digest("hashed"));

  @RegisterExtension final EchoHost host = new EchoHost();

  @Test
  void refusesToListenBeyondLoopbackWithoutTokens() {
    assertThatThrownBy(() -> host.start("http: {host: 0.0.0.0}"))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("no tokens and no oauth");
  }

  @Test
  void saysSoWhenThePortIsTaken() {
    int port = URI.create(host.start("").url()).getPort();

    assertThatThrownBy(() -> new EchoHost().start("http: {port: " + port + "}"))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("127.0.0.1:" + port, "in use");
  }

  @Test
  void answersWithAndWithoutThePathOfThePublicUrl() {
    Web web = host.start(PUBLIC);

    assertThat(List.of(web, Web.at(web.url() + "/x")))
        .allMatch(either -> either.call("whoami", "{}").equals("local *"));
  }

  @Test
  void aSlashAtTheEndOfAPathChangesNothing() throws Exception {
    Web web = host.start(PUBLIC);

    assertThat(web.post("/mcp/", PING).body()).contains("\"result\"");
    assertThat(web.post("/x/mcp/?a=%20", PING).body()).contains("\"result\"");
    try (Events stream = web.openStream("/sse/")) {
      assertThat(stream.send(PING)).isEqualTo(202);
      assertThat(stream.nextMessage().has("result")).isTrue();
    }
  }

  @Test
  void isReadyOnlyWhileAStatementCanRun() throws Exception {
    Web web = host.start(TOKENS);
    assertThat(web.get("/healthz").statusCode()).isEqualTo(200);
    assertThat(web.get("/readyz").statusCode()).isEqualTo(503);

    host.service.release();

    while (web.get("/readyz").statusCode() != 200) {
      Thread.sleep(100);
    }
  }

  @Test
  void knowsACallerByAPlainOrHashedToken() {
    Web web = host.start(TOKENS);

    assertThat(web.as("plain").call("whoami", "{}")).isEqualTo("ann *");
    assertThat(web.with("Authorization", "bearer  hashed").call("whoami", "{}"))
        .isEqualTo("bob [crm]");
  }

  @Test
  void onlyHealthIsOpenWithoutAToken() {
    Web web = host.start(TOKENS);

    for (Web stranger :
        List.of(
            web,
            web.as("plai"),
            web.as(TokenSettings.digest("hashed")),
            web.with("Authorization", "Basic plain"))) {
      assertThat(
              List.of(
                  stranger.post("/mcp", PING),
                  stranger.post("/mcp?access_token=plain", PING),
                  stranger.get("/sse"),
                  stranger.get("/metrics")))
          .allMatch(response -> response.statusCode() == 401)
          .allMatch(response -> response.headers().firstValue("WWW-Authenticate").isPresent());
    }
    assertThat(web.get("/healthz").body()).isEqualTo("ok\n");
    assertThat(web.get("/.well-known/oauth-protected-resource").statusCode()).isEqualTo(404);
  }

  @Test
  void metricsHideTheSourcesThatACallerMayNotSee() {
    Web web = host.start(TOKENS);
    host.metrics.vendorAsked("crm", 200);
    host.metrics.vendorAsked("hr", 200);
    web.post("/mcp", PING);

    assertThat(web.as("plain").get("/metrics").body())
        .contains("source=\"hr\"", "records_refusals_total{reason=\"unauthorized\"} 1");
    assertThat(web.as("hashed").get("/metrics").body())
        .contains("source=\"crm\"")
        .doesNotContain("source=\"hr\"");
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:8080, 200",
    "[::1]:8080, 200",
    "MCP.test, 200",
    "records_mcp:8080, 200",
    "mcp.test., 200",
    "other.test, 421",
    "localhost.other.test:8080, 421"
  })
  void checksTheHost(String name, int status) throws Exception {
    try (Socket socket = host.start(PUBLIC).postOnSocket(name, PING)) {
      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
          .isEqualTo("HTTP/1.1 " + status);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "https://app.test, 200, true",
    "https://mcp.test, 200, false",
    "http://localhost:6274, 200, false",
    "http://app.test, 403, false",
    "http://localhost.other.test, 403, false",
    "null, 403, false"
  })
  void checksTheOriginAndSharesOnlyWithListedPages(String origin, int status, boolean shared) {
    Web page = host.start(PUBLIC).with("Origin", origin);

    HttpResponse<String> preflight = page.send("OPTIONS", "/mcp", BodyPublishers.noBody()).join();
    HttpResponse<String> response = page.post("/mcp", PING);

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(List.of(preflight, response))
        .allMatch(
            each ->
                each.headers().allValues("Access-Control-Allow-Origin").contains(origin) == shared);
  }

  @Test
  void stoppingFinishesTheCallsInFlightAndTakesNoMore() throws Exception {
    Web web = host.start("");
    try (Events stream = web.openStream()) {
      stream.send(call(1, "hold", "{}"));
      CompletableFuture<String> posted = Workers.start(() -> web.call("hold", "{}"));
      assertThat(List.of(host.service.nextEvent(), host.service.nextEvent())).containsOnly("held");

      Thread stopping = new Thread(() -> host.server().stop(Duration.ofSeconds(50)));
      stopping.start();
      while (web.get("/healthz").statusCode() != 503) {
        Thread.sleep(10);
      }
      assertThat(web.post("/mcp", PING).statusCode()).isEqualTo(503);
      host.service.release();

      assertThat(posted.get()).isEqualTo("released");
      assertThat(Rpc.text(stream.nextMessage())).isEqualTo("released");
      assertThat(stream.next("data:")).isNull();
      stopping.join();
    }
  }
}
