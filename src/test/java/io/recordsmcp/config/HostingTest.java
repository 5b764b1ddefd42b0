package io.recordsmcp.config;

import static io.recordsmcp.config.Configurations.withTwoSources;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostingTest {
  @Test
  void listensOnLoopbackByDefault() {
    Hosting hosting = withTwoSources("").hosting();

    assertThat(hosting.http())
        .isEqualTo(new HttpSettings("127.0.0.1", 8080, Optional.empty(), List.of(), List.of()));
    assertThat(hosting.requiresToken()).isFalse();
  }

  @Test
  void readsEverySettingAndPrintsNoSecret() {
    Hosting hosting =
        withTwoSources(
                """
                http: {public_url: "https://mcp.test/a/b/", allowed_origins: ["HTTPS://App.test:443/"]}
                tokens:
                  - {name: one, token: hunter2, sources: crm}
                  - {name: none, token: hunter3, sources: []}
                oauth: {issuer: "https://id.test/", audience: mcp, jwks_url: "http://127.0.0.1:1/jwks/"}
                redis: redis://:hunter2@127.0.0.1:1/2
                """)
            .hosting();

    assertThat(hosting.http().pathPrefix()).isEqualTo("/a/b");
    assertThat(hosting.http().allowedOrigins()).containsExactly("https://app.test");
    assertThat(hosting.tokens())
        .extracting(TokenSettings::sources)
        .containsExactly(Optional.of(Set.of("crm")), Optional.of(Set.of()));
    assertThat(hosting.oauth().orElseThrow().issuer()).isEqualTo("https://id.test/");
    assertThat(hosting.oauth().orElseThrow().jwksUrl()).hasPath("/jwks/");
    assertThat(hosting.toString()).doesNotContain("hunter");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          http: {prot: 1}                                        | http.prot: unknown key
          http: {port: 65536}                                    | http.port: expected a whole number
          http: {public_url: "https://a.test/?x"}                | http.public_url: expected an address
          http: {allowed_origins: [app.test]}                    | http.allowed_origins: expected origins
          http: {allowed_hosts: ["http://a.test"]}               | http.allowed_hosts: expected host names
          oauth: {issuer: "https://id.test", audience: []}       | oauth.audience: a value is required
          oauth: {issuer: "https://id.test", audience: a, scopes: [a"b]} | oauth.scopes: a scope holds
          tokens: [{name: a}]                                    | tokens[0].token: give either
          tokens: [{name: a, token: hunter2, sha256: hunter2}]   | tokens[0].token: give either
          tokens: [{name: a, token: " "}]                        | tokens[0].token: a value is required
          tokens: [{name: a, token: hunter2密}]                  | tokens[0].token: an HTTP header
          tokens: [{name: a, sha256: hunter2}]                   | tokens[0].sha256: expected 64 hex
          tokens: [{name: "oauth:a", token: hunter2}]            | tokens[0].name: a token's name
          tokens: [{name: a, token: hunter2, sources: [crn]}]    | tokens[0].sources: no source is named crn
          tokens: [{name: a, token: hunter2, sources: null}]     | tokens[0].sources: name the sources
          tokens: [{name: a, token: x}, {name: a, token: y}]     | tokens[1].name: another token
          tokens: [{name: a, token: x}, {name: b, token: x}]     | tokens[1].token: a has the same token
          oauth: {issuer: "https://id.test", audience: a}        | oauth.jwks_url: a value is required
          redis: http://:hunter2@127.0.0.1                       | redis: expected an address
          redis: redis://127.0.0.1/hunter2                       | redis: expected an address
          """)
  void namesTheKeyOfAMistake(String yaml, String message) {
    assertThatThrownBy(() -> withTwoSources(yaml))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageStartingWith(message)
        .hasMessageNotContaining("hunter2");
  }
}
