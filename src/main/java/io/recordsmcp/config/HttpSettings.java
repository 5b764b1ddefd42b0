package io.recordsmcp.config;

import io.recordsmcp.text.Texts;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/**
 * Where the HTTP server listens, and how it is reached.
 *
 * @param port 0 takes any free port
 * @param publicUrl the address at which clients reach the server, when a proxy stands before it
 * @param allowedHosts further names that requests may give in {@code Host}, in lower case
 * @param allowedOrigins the web pages that may call, as browsers name them; {@code *} is any
 */
public record HttpSettings(
    String host,
    int port,
    Optional<URI> publicUrl,
    List<String> allowedHosts,
    List<String> allowedOrigins) {
  public static final int HIGHEST_PORT = 65_535;

  static HttpSettings read(Section section) {
    section.allowOnly("host", "port", "public_url", "allowed_hosts", "allowed_origins");
    Optional<URI> publicUrl = section.url("public_url");
    if (publicUrl.filter(url -> url.getQuery() != null || url.getFragment() != null).isPresent()) {
      throw section.invalid("public_url", "expected an address without ? or #.");
    }
    return new HttpSettings(
        section.has("host") ? section.text("host").strip() : "127.0.0.1",
        section.integer("port", 0, HIGHEST_PORT).orElse(8080),
        publicUrl,
        section.texts("allowed_hosts").stream().map(text -> host(section, text)).toList(),
        section.texts("allowed_origins").stream().map(text -> origin(section, text)).toList());
  }

  /** The name in a {@code Host} header: lower case, with no port and no closing dot. */
  public static String hostName(String host) {
    return Texts.fold(host.strip()).replaceFirst("\\.?(:\\d+)?$", "");
  }

  /** The form in which a browser writes an origin: lower case, and no default port. */
  public static String normalOrigin(String origin) {
    return Texts.fold(origin.strip())
        .replaceFirst("/$", "")
        .replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
  }

  /** The path that {@code public_url} puts before every route; empty without one. */
  public String pathPrefix() {
    return publicUrl.map(url -> URI.create(url.toASCIIString()).getRawPath()).orElse("");
  }

  private static String host(Section section, String text) {
    String name = hostName(text);
    if (!name.matches("[a-z0-9_.-]+|\\[[0-9a-f:]+]")) {
      throw section.invalid(
          "allowed_hosts", "expected host names such as records-mcp, without http:// or *.");
    }
    return name;
  }

  private static String origin(Section section, String text) {
    String origin = normalOrigin(text);
    if (!origin.matches("\\*|[a-z][a-z0-9+.-]*://[^/?#@*\\s]+")) {
      throw section.invalid(
          "allowed_origins", "expected origins such as https://app.example.com, or \"*\".");
    }
    return origin;
  }
}
