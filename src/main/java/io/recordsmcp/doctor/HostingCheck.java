package io.recordsmcp.doctor;

import io.recordsmcp.access.BucketStore;
import io.recordsmcp.access.SigningKeys;
import io.recordsmcp.config.Hosting;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Checks the servers that hosting depends on: the issuer's keys, and Redis. */
public final class HostingCheck {
  private HostingCheck() {}

  public static List<Finding> run(
      Hosting hosting, BucketStore buckets, Map<String, String> environment, Clock clock) {
    List<Finding> findings = new ArrayList<>();
    hosting
        .oauth()
        .ifPresent(
            oauth ->
                findings.add(
                    new SigningKeys(oauth.jwksUrl(), environment, clock)
                        .problem()
                        .map(problem -> Finding.fail("oauth.jwks_url: " + problem + "."))
                        .orElse(Finding.ok("oauth.jwks_url has the issuer's signing keys"))));
    if (hosting.redis().isPresent()) {
      buckets.connect();
      findings.add(
          buckets
              .outage()
              .map(
                  cause ->
                      Finding.fail(
                          "redis: unavailable ("
                              + cause
                              + "), so instances would not share their rate limits."))
              .orElse(Finding.ok("Redis takes writes")));
    }
    return findings;
  }
}
