package io.recordsmcp.access;

import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyType;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RetryingJWKSetSource;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.Resource;
import com.nimbusds.jose.util.ResourceRetriever;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.upstream.ProxiedUrl;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The keys at {@code oauth.jwks_url}. */
public final class SigningKeys {
  private static final Logger LOG = LoggerFactory.getLogger(SigningKeys.class);
  private static final int FETCH_MILLIS = 5_000;
  private static final int MOST_BYTES = 1 << 20;
  private static final Duration OUTLIVE_OUTAGE = Duration.ofHours(1);

  private final URL url;
  private final ResourceRetriever retriever;

  public SigningKeys(URI address, Map<String, String> environment, Clock clock) {
    try {
      this.url = address.toURL();
    } catch (MalformedURLException e) {
      throw new ConfigurationException("oauth.jwks_url: not an address that can be fetched.");
    }
    // Java's own client obeys https.proxyHost, but will not give a proxy a password.
    this.retriever =
        ProxiedUrl.of(address, environment)
            .<ResourceRetriever>map(
                proxied ->
                    same ->
                        new Resource(
                            proxied
                                .getJson(
                                    new Call(
                                        clock, Duration.ofMillis(FETCH_MILLIS), Progress.UNHEARD))
                                .toString(),
                            null))
            .orElseGet(() -> new DefaultResourceRetriever(FETCH_MILLIS, FETCH_MILLIS, MOST_BYTES));
  }

  /** Fetches them now, and says why no token could be checked with them. */
  public Optional<String> problem() {
    try {
      JWKMatcher usable =
          new JWKMatcher.Builder()
              .keyTypes(KeyType.RSA, KeyType.EC)
              .keyUses(KeyUse.SIGNATURE, null)
              .build();
      return JWKSet.parse(retriever.retrieveResource(url).getContent()).filter(usable).isEmpty()
          ? Optional.of("it lists no RSA or EC signing key")
          : Optional.empty();
    } catch (IOException e) {
      return Optional.of("it cannot be fetched (" + Failures.rootCause(e) + ")");
    } catch (ParseException e) {
      return Optional.of(
          "it is not a JSON Web Key Set. Use the jwks_uri from the issuer's"
              + " /.well-known/openid-configuration");
    }
  }

  JWKSource<SecurityContext> cached() {
    return JWKSourceBuilder.<SecurityContext>create(url, retriever)
        .refreshAheadCache(false)
        .retrying(
            retry ->
                LOG.warn(
                    "Cannot fetch the signing keys from {} ({})",
                    url.getHost(),
                    Failures.rootCause(
                        ((RetryingJWKSetSource.RetrialEvent<?>) retry).getException())))
        .outageTolerant(OUTLIVE_OUTAGE.toMillis())
        .build();
  }
}
