package io.recordsmcp.upstream;

import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.text.Digests;
import java.net.URI;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;

/**
 * Where a source's requests go, and how fast.
 *
 * @param credential a digest that names the credential whose rate these requests count against
 * @param secrets struck from every message, in case the vendor echoes one
 */
public record Endpoint(
    String source, URI baseUrl, String credential, List<RateLimit> rate, List<Secret> secrets) {

  /** Reads {@code base_url} and {@code requests_per_second}, which every remote source takes. */
  public static Endpoint read(
      String source,
      Section settings,
      String defaultUrl,
      List<RateLimit> defaultRate,
      String account,
      Secret secret) {
    URI baseUrl = settings.url("base_url").orElse(URI.create(defaultUrl));
    OptionalInt perSecond = settings.integer("requests_per_second", 1, 1_000_000);
    return new Endpoint(
        source,
        baseUrl,
        HexFormat.of().formatHex(Digests.sha256(defaultUrl + " " + account), 0, 16),
        perSecond.isPresent() ? List.of(RateLimit.perSecond(perSecond.getAsInt())) : defaultRate,
        List.of(secret));
  }

  /** Where this credential's tokens come from. Those requests have a rate of their own. */
  public Endpoint tokenIssuer(URI url) {
    return new Endpoint(source, url, credential + "-token", rate, secrets);
  }

  /** The most requests that the rate lets through in the given time. */
  public long mostRequestsIn(Duration time) {
    return rate.stream().mapToLong(limit -> limit.mostIn(time)).min().orElse(Integer.MAX_VALUE);
  }
}
