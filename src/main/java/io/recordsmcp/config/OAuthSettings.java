package io.recordsmcp.config;

import java.net.URI;

/** The authorization server whose JWTs are accepted. */
public record OAuthSettings(String issuer, String audience, URI jwksUrl) {
  static OAuthSettings read(Section section) {
    section.allowOnly("issuer", "audience", "jwks_url");
    return new OAuthSettings(
        exactUrl(section, "issuer"),
        section.text("audience").strip(),
        URI.create(exactUrl(section, "jwks_url")));
  }

  /** Checked as any address is, but kept as written: a slash at an issuer's end is part of it. */
  private static String exactUrl(Section section, String key) {
    String written = section.text(key).strip();
    return section.url(key).map(checked -> written).orElseThrow();
  }
}
