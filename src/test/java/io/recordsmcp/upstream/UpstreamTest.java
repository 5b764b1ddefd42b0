package io.recordsmcp.upstream;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.TestClock;
import io.recordsmcp.text.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

final class UpstreamTest {
  private static final Duration REST = Duration.ofSeconds(10);
  private static final Request PING = Request.get("/ping");

  private final TestClock clock = new TestClock();
  private final FakeVendor vendor = new Plain();
  private final AtomicInteger turns = new AtomicInteger();
  private Duration stall = Duration.ofSeconds(10);

  private static final class Plain extends FakeVendor {
    @Override
    protected ResponseDefinitionBuilder reply(Received request) {
      return json(200, Json.object().put("ok", true));
    }

    @Override
    protected boolean asksForData(Received request) {
      return true;
    }
  }

  @AfterEach
  void stop() {
    vendor.close();
  }

  @Test
  void aStalledConnectionIsTriedAgainAndEachTryWaitsItsTurn() {
    stall = Duration.ofMillis(700);
    failFirst(proper -> proper.withFixedDelay(5_000));
    assertThat(send(connect(Map.of())).path("ok").asBoolean()).isTrue();
    assertThat(turns).hasValue(vendor.takeRequests().size()).hasValueGreaterThan(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Retry-After|120",
        "x-ogw-ratelimit-reset|120",
        "Retry-After|Thu, 01 Jan 2026 00:02:00 GMT"
      })
  void aWaitPastTheDeadlineIsReportedAtOnce(String header, String value) {
    clock.set(Instant.parse("2026-01-01T00:00:00Z"));
    failFirst(proper -> aResponse().withStatus(429).withHeader(header, value));
    assertThatThrownBy(() -> send(connect(Map.of())))
        .hasMessageMatching(".*wait 1[012]\\d s and ask again.");
    assertThat(vendor.takeRequests()).hasSize(1);
  }

  @Test
  void aRequestedWaitIsKept() {
    List<Instant> arrivals = new CopyOnWriteArrayList<>();
    vendor.misbehave(
        (request, proper) ->
            arrivals.add(Instant.now()) && arrivals.size() == 1
                ? aResponse().withStatus(429).withHeader("Retry-After", "0.3")
                : proper.get());
    send(connect(Map.of()));
    assertThat(Duration.between(arrivals.get(0), arrivals.get(1)))
        .isGreaterThanOrEqualTo(Duration.ofMillis(300));
  }

  @Test
  void aVendorThatStaysDownFailsFastAndIsTriedAgainLater() {
    Upstream upstream = connect(Map.of());
    vendor.misbehave((request, proper) -> aResponse().withStatus(503));
    for (int call = 0; call < 2; call++) {
      assertThatThrownBy(() -> send(upstream)).hasMessageContaining("Tried 3 times");
    }
    vendor.takeRequests();
    vendor.misbehave(FakeVendor.NONE);
    assertThatThrownBy(() -> send(upstream))
        .hasMessageContaining("src is down")
        .hasMessageContaining("Try again in");
    assertThat(vendor.takeRequests()).isEmpty();
    clock.advance(REST);
    assertThat(send(upstream).path("ok").asBoolean()).isTrue();
  }

  @Test
  void aRedirectIsNotFollowed() {
    try (FakeVendor elsewhere = new Plain()) {
      vendor.misbehave(
          (request, proper) ->
              aResponse().withStatus(307).withHeader("Location", elsewhere.url() + "/ping"));
      assertThatThrownBy(() -> send(connect(Map.of()))).hasMessageContaining("never followed");
      assertThat(elsewhere.takeRequests()).isEmpty();
    }
  }

  @Test
  void aReplyPastTheLimitIsRefusedAndTheNextOneWorks() {
    Upstream upstream = connect(Map.of());
    failFirst(proper -> aResponse().withBody(new byte[HttpTransport.MAX_REPLY_BYTES + 1]));
    assertThatThrownBy(() -> send(upstream)).hasMessageContaining("larger than 32 MB");
    assertThat(send(upstream).path("ok").asBoolean()).isTrue();
  }

  @Test
  void anHttpsRequestGoesToTheProxyWithItsLogin() throws IOException {
    try (ServerSocket proxy = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      Call call = new Call(clock, Duration.ofSeconds(20), Progress.UNHEARD);
      Upstream upstream =
          connect(
              vendor.url().replace("http:", "https:"),
              Map.of("HTTPS_PROXY", "http://ann:p%40ss@127.0.0.1:" + proxy.getLocalPort()));
      CompletableFuture<JsonNode> sending = Workers.start(() -> upstream.send(PING, call));
      proxy.setSoTimeout(20_000);
      try (Socket tunnel = proxy.accept()) {
        List<String> head =
            new BufferedReader(new InputStreamReader(tunnel.getInputStream(), UTF_8))
                .lines()
                .takeWhile(line -> !line.isEmpty())
                .toList();
        call.cancel();
        assertThat(head.get(0)).startsWith("CONNECT " + vendor.url().replace("http://", ""));
        assertThat(head)
            .anyMatch(
                line ->
                    line.endsWith(Base64.getEncoder().encodeToString("ann:p@ss".getBytes(UTF_8))));
      }
      assertThatThrownBy(sending::join).hasMessageContaining("cancelled");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|true",
        "*|false",
        "example.test|false",
        "a.test, .EXAMPLE.test|false",
        "api.example.test:8443|false",
        "ample.test|true",
        "api.example.test:1|true"
      })
  void noProxyExemptsHostsAndTheirSubdomains(String noProxy, boolean proxied) {
    Proxies proxies = new Proxies(Map.of("https_proxy", "127.0.0.1:3128", "NO_PROXY", noProxy));
    assertThat(proxies.forTarget(URI.create("https://api.example.test:8443")).isPresent())
        .isEqualTo(proxied);
  }

  @Test
  void textInAPathStaysOneSegment() {
    assertThat(Stream.of("a/b?c#d e", "..", "巡检").map(Request::encode))
        .containsExactly("a%2Fb%3Fc%23d%20e", "%2E%2E", "%E5%B7%A1%E6%A3%80");
  }

  private void failFirst(UnaryOperator<ResponseDefinitionBuilder> fault) {
    AtomicBoolean first = new AtomicBoolean(true);
    vendor.misbehave(
        (request, proper) -> first.getAndSet(false) ? fault.apply(proper.get()) : proper.get());
  }

  private JsonNode send(Upstream upstream) {
    return upstream.send(PING, new Call(clock, Duration.ofSeconds(30), Progress.UNHEARD));
  }

  private Upstream connect(Map<String, String> environment) {
    return connect(vendor.url(), environment);
  }

  private Upstream connect(String url, Map<String, String> environment) {
    UpstreamFactory upstreams =
        new UpstreamFactory(
            clock,
            (credential, windows, call) -> turns.incrementAndGet(),
            new RetryPolicy(3, Duration.ofMillis(1), stall, REST),
            environment,
            (source, status) -> {});
    Endpoint endpoint = new Endpoint("src", URI.create(url), "key", List.of(), List.of());
    return upstreams.connect(
        endpoint,
        reply ->
            reply.isSuccess() ? new Outcome.Accepted() : Outcome.ofFailure(reply.status(), "No."),
        Credentials.NONE);
  }
}
