package io.recordsmcp.access;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import com.nimbusds.jwt.proc.ExpiredJWTException;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.config.OAuthSettings;
import java.net.MalformedURLException;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks an access token's signature, issuer, audience and expiry. */
final class JwtVerifier {
  private static final Logger LOG = LoggerFactory.getLogger(JwtVerifier.class);
  private static final int CLOCK_SKEW_SECONDS = 5;
  private static final int FETCH_MILLIS = 5_000;
  private static final int MOST_KEY_BYTES = 1 << 20;
  private static final Duration KEYS_OUTLIVE_OUTAGE = Duration.ofHours(1);

  private final JWKSource<SecurityContext> keys;
  private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();

  JwtVerifier(OAuthSettings oauth, Clock clock) {
    keys = keys(oauth);
    Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
    algorithms.addAll(JWSAlgorithm.Family.EC);
    processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, keys));
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(
            JOSEObjectType.JWT,
            new JOSEObjectType("at+jwt"),
            new JOSEObjectType("application/at+jwt"),
            null));
    processor.setJWTClaimsSetVerifier(new Claims(oauth, clock));
  }

  AuthResult verify(String token) {
    try {
      JWTClaimsSet claims = processor.process(token, null);
      if (claims.getSubject() == null || claims.getExpirationTime() == null) {
        return wrongClaims();
      }
      return Scopes.authorize(claims.getSubject(), scopes(claims));
    } catch (ExpiredJWTException e) {
      return new AuthResult.InvalidToken("The token has expired.");
    } catch (BadJWTException e) {
      return wrongClaims();
    } catch (KeySourceException e) {
      // An unknown key id also ends here, when it has made us fetch the keys too often.
      return haveKeys() ? notSigned() : new AuthResult.KeysUnavailable();
    } catch (ParseException | BadJOSEException | JOSEException | RuntimeException e) {
      // Nimbus meets some malformed tokens, such as one whose header is null, with a crash.
      return notSigned();
    }
  }

  private boolean haveKeys() {
    try {
      return !keys.get(new JWKSelector(new JWKMatcher.Builder().build()), null).isEmpty();
    } catch (KeySourceException e) {
      return false;
    }
  }

  /** RFC 9068 names the claim {@code scope}; Entra ID and Okta name it {@code scp}. */
  private static List<String> scopes(JWTClaimsSet claims) {
    return Stream.of("scope", "scp")
        .flatMap(name -> Stream.ofNullable(claims.getClaim(name)))
        .flatMap(
            claim ->
                claim instanceof Collection<?> list
                    ? list.stream().map(String::valueOf)
                    : Arrays.stream(claim.toString().split(" ")))
        .toList();
  }

  private static AuthResult wrongClaims() {
    return new AuthResult.InvalidToken(
        "The token's issuer, audience, subject or lifetime is not right for this server.");
  }

  private static AuthResult notSigned() {
    return new AuthResult.InvalidToken("The token is unknown, or not signed by the issuer.");
  }

  private static JWKSource<SecurityContext> keys(OAuthSettings oauth) {
    try {
      return JWKSourceBuilder.<SecurityContext>create(
              oauth.jwksUrl().toURL(),
              new DefaultResourceRetriever(FETCH_MILLIS, FETCH_MILLIS, MOST_KEY_BYTES))
          .refreshAheadCache(false)
          .retrying(
              retry -> LOG.warn("Cannot fetch the signing keys from {}", oauth.jwksUrl().getHost()))
          .outageTolerant(KEYS_OUTLIVE_OUTAGE.toMillis())
          .build();
    } catch (MalformedURLException e) {
      throw new ConfigurationException("oauth.jwks_url: not an address that can be fetched.");
    }
  }

  private static final class Claims extends DefaultJWTClaimsVerifier<SecurityContext> {
    private final Clock clock;

    Claims(OAuthSettings oauth, Clock clock) {
      super(oauth.audience(), new JWTClaimsSet.Builder().issuer(oauth.issuer()).build(), Set.of());
      this.clock = clock;
      setMaxClockSkew(CLOCK_SKEW_SECONDS);
    }

    @Override
    protected Date currentTime() {
      return Date.from(clock.instant());
    }
  }
}
