package io.recordsmcp.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The settings for serving many callers.
 *
 * @param redis its address, which may hold a password
 */
public record Hosting(
    HttpSettings http,
    List<TokenSettings> tokens,
    Optional<OAuthSettings> oauth,
    Optional<Secret> redis) {

  static Hosting read(Section root, Set<String> sources) {
    return new Hosting(
        HttpSettings.read(root.section("http")),
        TokenSettings.readAll(root.sections("tokens"), sources),
        root.has("oauth")
            ? Optional.of(OAuthSettings.read(root.section("oauth")))
            : Optional.empty(),
        root.has("redis") ? Optional.of(redis(root)) : Optional.empty());
  }

  public boolean requiresToken() {
    return !tokens.isEmpty() || oauth.isPresent();
  }

  public Hosting listeningOn(String host, int port) {
    return new Hosting(
        new HttpSettings(host, port, http.publicUrl(), http.allowedHosts(), http.allowedOrigins()),
        tokens,
        oauth,
        redis);
  }

  private static Secret redis(Section root) {
    Secret address = root.secret("redis");
    if (!isRedisAddress(address.reveal())) {
      throw root.invalid(
          "redis",
          "expected an address such as redis://host:6379 or rediss://user:password@host/0.");
    }
    return address;
  }

  private static boolean isRedisAddress(String address) {
    try {
      URI url = new URI(address);
      return address.matches("rediss?://.+")
          && url.getAuthority() != null
          && url.getPort() <= HttpSettings.HIGHEST_PORT
          && url.getPath().matches("/?\\d{0,4}");
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
