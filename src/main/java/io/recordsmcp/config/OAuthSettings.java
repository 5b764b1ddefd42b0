package io.recordsmcp.config;

import java.net.URI;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The authorization server whose JWTs are accepted.
 *
 * @param scopes those that clients are told to ask for; empty for the usual one
 */
public record OAuthSettings(
    String issuer, List<String> audiences, URI jwksUrl, List<String> scopes) {
  static OAuthSettings read(Section section) {
    section.allowOnly("issuer", "audience", "jwks_url", "scopes");
    String issuer = exactUrl(section, "issuer");
    List<String> audiences = section.texts("audience").stream().map(String::strip).toList();
    if (audiences.isEmpty() || audiences.contains("")) {
      throw section.invalid("audience", "a value is required.");
    }
    List<String> scopes =
        section.texts("scopes").stream()
            .map(String::strip)
            .flatMap(Pattern.compile("\\s+")::splitAsStream)
            .toList();
    if (!scopes.stream().allMatch(scope -> scope.matches("[!-~&&[^\"\\\\]]+"))) {
      throw section.invalid("scopes", "a scope holds only ASCII, and no quote or backslash.");
    }
    return new OAuthSettings(issuer, audiences, URI.create(exactUrl(section, "jwks_url")), scopes);
  }

  /** Checked as any address is, but kept as written: a slash at an issuer's end is part of it. */
  private static String exactUrl(Section section, String key) {
    String written = section.text(key).strip();
    return section.url(key).map(checked -> written).orElseThrow();
  }
}
