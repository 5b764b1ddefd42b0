package io.recordsmcp.mcp.http;

import static io.recordsmcp.mcp.http.FakeIssuer.claims;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import io.recordsmcp.call.Workers;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class OAuthTest {
  private static final String ALL = "records:read";
  private static final String METADATA = "/.well-known/oauth-protected-resource";

  @AutoClose private static final FakeIssuer ISSUER = new FakeIssuer();

  @RegisterExtension final EchoHost host = new EchoHost();

  @RegisterExtension final EchoHost other = new EchoHost();
  private Web web;

  @BeforeEach
  void start() {
    ISSUER.reset();
    web =
        host.start(
            ISSUER.yaml()
                + "http: {public_url: 'https://mcp.test/records'}\n"
                + "tokens: [{name: ann, token: plain}]");
  }

  @Test
  void theChallengeLeadsToTheIssuer() {
    String path = "/records/.well-known/oauth-protected-resource/mcp";

    assertThat(challenge(web.post("/mcp", "{}")))
        .contains("resource_metadata=\"https://mcp.test" + path + "\"")
        .doesNotContain("error=");
    for (String asked : List.of(path, "/.well-known/oauth-protected-resource/records/mcp")) {
      assertThat(Json.tryParse(web.get(asked).body()))
          .isEqualTo(
              Json.tryParse(
                  """
                  {"resource": "https://mcp.test/records/mcp", "authorization_servers": ["https://id.test/"],
                   "scopes_supported": ["records:read"], "bearer_methods_supported": ["header"]}
                  """));
    }
  }

  @Test
  void theSubjectIsTheCallerAndScopesGrantSources() throws Exception {
    assertThat(whoami(ISSUER.sign(claims("openid records:read")))).isEqualTo("oauth:carol *");
    assertThat(whoami(ISSUER.sign(claims("records:read:hr")))).isEqualTo("oauth:carol [hr]");
    assertThat(whoami(ISSUER.sign(claims(null).claim("scp", List.of("records:read:crm")))))
        .isEqualTo("oauth:carol [crm]");
    assertThat(whoami("plain")).isEqualTo("ann *");
    assertThat(ISSUER.fetches()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "roles, records:read, *",
    "permissions, records:read:hr, [hr]",
    "scp, api://0f1e/records:read, *",
    "scope, https://mcp.test/records/mcp/records:read:crm, [crm]"
  })
  void readsScopesAsOtherIssuersGiveThem(String claim, String scope, String granted)
      throws Exception {
    assertThat(whoami(ISSUER.sign(claims(null).claim(claim, List.of("openid", scope)))))
        .isEqualTo("oauth:carol " + granted);
  }

  @Test
  void aScopeOfTheTokensOtherAudienceGrantsNothing() throws Exception {
    assertThat(
            whoami(
                ISSUER.sign(
                    claims("api://other/records:read records:read:hr")
                        .audience(List.of("api://other", FakeIssuer.AUDIENCE)))))
        .isEqualTo("oauth:carol [hr]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "http: {public_url: 'https://mcp.test/records'}",
        "http: {public_url: 'https://elsewhere.test'}"
      })
  void acceptsEveryResourceThatItAdvertises(String http) throws Exception {
    web = other.start(ISSUER.yaml() + http);

    for (String route : List.of("", "/mcp", "/sse", "/sse/")) {
      String resource = Json.tryParse(web.get(METADATA + route).body()).path("resource").asString();
      assertThat(resource).endsWith(route.replaceFirst("/$", ""));
      assertThat(whoami(ISSUER.sign(claims(ALL).audience(resource)))).isEqualTo("oauth:carol *");
      web.as(ISSUER.sign(claims(ALL).audience(resource + "/"))).openStream().close();
    }
  }

  @Test
  void aHostHeaderCannotMakeAnotherServersTokenGood() throws Exception {
    Web bearer =
        other.start(ISSUER.yaml()).as(ISSUER.sign(claims(ALL).audience("http://localhost:1/mcp")));

    try (Socket socket = bearer.postOnSocket("localhost:1", Rpc.request(1, "ping", ""))) {
      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8)).endsWith("401");
    }
  }

  @Test
  void takesAListOfAudiencesAndAdvertisesTheScopesThatAreSet() throws Exception {
    web =
        other.start(
            ISSUER
                .yaml()
                .replace(
                    "'" + FakeIssuer.AUDIENCE + "'",
                    "[one, two], scopes: [api://a/records:read, offline_access]"));

    assertThat(whoami(ISSUER.sign(claims(ALL).audience("two")))).isEqualTo("oauth:carol *");
    assertThat(challenge(web.get("/sse")))
        .endsWith("scope=\"api://a/records:read offline_access\"");
    assertThat(web.get(METADATA).body()).contains("[\"api://a/records:read\",\"offline_access\"]");
  }

  /** The proxy is a socket that only listens, and the address that it is asked for is its own. */
  @Test
  void fetchesTheKeysThroughTheProxyWithItsPassword() throws Exception {
    try (ServerSocket proxy = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + proxy.getLocalPort();
      web =
          other.start(
              ISSUER.yaml().replace(ISSUER.url(), "https://" + address),
              Map.of("HTTPS_PROXY", "http://ann:secret@" + address));
      String token = ISSUER.sign(claims(ALL));
      Workers.execute(() -> ping(token));

      try (Socket tunnel = proxy.accept()) {
        assertThat(
                new BufferedReader(new InputStreamReader(tunnel.getInputStream(), UTF_8))
                    .lines()
                    .takeWhile(line -> !line.isEmpty()))
            .contains("CONNECT " + address + " HTTP/1.1")
            .anyMatch(line -> line.endsWith("Basic YW5uOnNlY3JldA=="));
      }
    }
  }

  @Test
  void aTokenWithoutOurScopeIsForbidden() throws Exception {
    HttpResponse<String> response = ping(ISSUER.sign(claims("openid records:reader")));

    assertThat(response.statusCode()).isEqualTo(403);
    assertThat(challenge(response)).contains("insufficient_scope", "scope=\"records:read\"");
  }

  @Test
  void refusesEveryWrongToken() throws Exception {
    long now = Instant.now().getEpochSecond();
    SignedJWT symmetric = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), claims(ALL).build());
    symmetric.sign(new MACSigner(new byte[32]));
    String unknownKey = FakeIssuer.sign(claims(ALL), FakeIssuer.newKey("other"));

    for (String token :
        List.of(
            ISSUER.sign(claims(ALL).claim("exp", now - 30)),
            ISSUER.sign(claims(ALL).claim("exp", null)),
            ISSUER.sign(claims(ALL).claim("nbf", now + 300)),
            ISSUER.sign(claims(ALL).issuer("https://id.test")),
            ISSUER.sign(claims(ALL).audience("another")),
            ISSUER.sign(claims(ALL).claim("aud", null)),
            ISSUER.sign(claims(ALL).subject(null)),
            FakeIssuer.sign(claims(ALL), FakeIssuer.newKey("one")),
            unknownKey,
            unknownKey,
            unknownKey,
            new PlainJWT(claims(ALL).build()).serialize(),
            symmetric.serialize(),
            "bnVsbA.bnVsbA.bnVsbA",
            "a.b.c.d.e")) {
      HttpResponse<String> response = ping(token);

      assertThat(response.statusCode()).as(token).isEqualTo(401);
      assertThat(challenge(response) + response.body())
          .contains("invalid_token")
          .doesNotContain(token);
    }
    assertThat(ISSUER.fetches()).isLessThanOrEqualTo(2);
  }

  @Test
  void followsTheIssuerToANewKey() throws Exception {
    whoami(ISSUER.sign(claims(ALL)));
    RSAKey next = FakeIssuer.newKey("two");
    ISSUER.publish(next);

    assertThat(whoami(FakeIssuer.sign(claims(ALL), next))).isEqualTo("oauth:carol *");
  }

  @Test
  void doesNotBlameATokenWhenTheKeysCannotBeFetched() throws Exception {
    ISSUER.goDown();
    String token = ISSUER.sign(claims(ALL));

    assertThat(List.of(ping(token), ping(token), ping(token)))
        .allMatch(response -> response.statusCode() == 503);
    assertThat(whoami("plain")).isEqualTo("ann *");
  }

  private String whoami(String token) {
    return web.as(token).call("whoami", "{}");
  }

  private HttpResponse<String> ping(String token) {
    return web.as(token).post("/mcp", Rpc.request(1, "ping", ""));
  }

  private static String challenge(HttpResponse<String> response) {
    return response.headers().firstValue("WWW-Authenticate").orElseThrow();
  }
}
