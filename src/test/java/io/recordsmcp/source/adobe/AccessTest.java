package io.recordsmcp.source.adobe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.upstream.RetryPolicy;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

/** Credentials, and what Adobe's refusals become. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
final class AccessTest {
  private static final String SQL = "SELECT count(DISTINCT _id) FROM tags.rules_history";

  private final Tags tags = Tags.company();
  private final FakeReactor reactor = new FakeReactor(tags);

  @AfterEach
  void behave() {
    reactor.misbehave(FakeVendor.NONE);
    reactor.takeRequests();
  }

  @AfterAll
  void stop() {
    reactor.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          invented-client-secret | a-wrong-secret                | Check client_id and client_secret | 1
          invented@AdobeOrg      | other@AdobeOrg                | Check org_id                      | 2
          {type                  | {scopes: [read, write], type  | Set scopes                        | 1
          """)
  void aWrongSettingIsNamedAndNotRetried(String right, String wrong, String advice, int requests) {
    try (TestServer server = server(reactor.settings().replace(right, wrong))) {
      assertThat(server.error("query", "sql", SQL))
          .contains("tags: ", advice)
          .doesNotContain("a-wrong-secret");
      assertThat(reactor.takeAllRequests()).hasSize(requests);
    }
  }

  @Test
  void bothShapesOfErrorGiveAdviceAndTheRequestIdEvenInsideHttp200() {
    Map<String, ResponseDefinitionBuilder> refusals =
        Map.of(
            "product profile.*request-403025",
                FakeReactor.gatewayError(403025, "Profile is not valid"),
            "API key.*request-403003", FakeReactor.gatewayError(403003, "Bad key").withStatus(200),
            "product profile.*request-403",
                FakeReactor.apiError(403, "not-authorized", "No").withStatus(200),
            "Unprocessable.*request-422", FakeReactor.apiError(422, "unheard-of", "Unprocessable"));
    try (TestServer server = server(reactor.settings())) {
      refusals.forEach(
          (expected, refusal) -> {
            reactor.misbehave(
                (request, proper) -> request.path().equals("/search") ? refusal : proper.get());
            assertThat(server.error("query", "sql", SQL)).containsPattern(expected);
            // A refused parameter is followed by one request that has none.
            assertThat(reactor.takeRequests()).hasSize(expected.contains("422") ? 2 : 1);
          });
    }
  }

  @Test
  void aTokenThatExpiresBetweenPagesIsRenewedOnce() {
    AtomicInteger searches = new AtomicInteger();
    reactor.misbehave(
        (request, proper) -> {
          if (request.path().equals("/search") && searches.incrementAndGet() == 2) {
            reactor.expireTokens();
          }
          return proper.get();
        });
    try (TestServer server = server(reactor.settings())) {
      assertThat(server.rows(SQL)).containsExactly(String.valueOf(tags.all("rules").size()));
      assertThat(reactor.takeAllRequests())
          .filteredOn(request -> request.path().equals(FakeReactor.TOKEN_PATH))
          .hasSize(2);
    }
  }

  @Test
  void theUsualVariablesMakeASource() {
    Map<String, String> environment =
        Map.of(
            "ADOBE_CLIENT_ID",
            FakeReactor.CLIENT_ID,
            "ADOBE_CLIENT_SECRET",
            FakeReactor.CLIENT_SECRET,
            "ADOBE_ORG_ID",
            FakeReactor.ORG_ID,
            "ADOBE_SCOPES",
            "AdobeID, openid",
            "REACTOR_BASE_URL",
            reactor.url(),
            "ADOBE_IMS_TOKEN_URL",
            reactor.url() + FakeReactor.TOKEN_PATH);
    AdobeSourceType type = new AdobeSourceType();
    ObjectNode settings =
        type.fromEnvironment(environment.keySet()).get("adobe").put("type", type.name());
    assertThat(settings.propertyNames()).contains("base_url", "token_url");
    assertThat(type.fromEnvironment(Set.of("ADOBE_ORG_ID"))).isEmpty();
    try (TestServer server =
        new TestServer("sources: {adobe: " + settings + "}", RetryPolicy.USUAL, environment)) {
      assertThat(server.rows("SELECT count(*) FROM adobe.properties")).containsExactly("2");
      assertThat(reactor.takeAllRequests().get(0).text().split("&", -1))
          .contains("scope=AdobeID%2Copenid");
    }
  }

  @Test
  void anIdThatCouldNotBeAHeaderStopsStartUp() {
    assertThatThrownBy(() -> server(reactor.settings().replace(FakeReactor.ORG_ID, "my org")))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("sources.tags.org_id");
  }

  private static TestServer server(String settings) {
    return new TestServer("sources: {tags: " + settings + "}");
  }
}
