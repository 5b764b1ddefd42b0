package io.recordsmcp.access;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.BadJWSException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Checks an access token's signature, issuer, audience and lifetime. */
final class JwtVerifier {
  private static final Duration CLOCK_SKEW = Duration.ofSeconds(5);

  private final String issuer;
  private final JWKSource<SecurityContext> keys;
  private final Clock clock;
  private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();

  JwtVerifier(String issuer, SigningKeys signingKeys, Clock clock) {
    this.issuer = issuer;
    this.keys = signingKeys.cached();
    this.clock = clock;
    Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
    algorithms.addAll(JWSAlgorithm.Family.EC);
    processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, keys));
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(
            JOSEObjectType.JWT,
            new JOSEObjectType("at+jwt"),
            new JOSEObjectType("application/at+jwt"),
            null));
    // The claims are judged here, so that the log can say which one is wrong.
    processor.setJWTClaimsSetVerifier((claims, context) -> {});
  }

  /** A detail quotes only claims that the issuer has signed. */
  AuthResult verify(String token, Audiences audiences) {
    try {
      return judge(processor.process(SignedJWT.parse(token), null), audiences);
    } catch (BadJWSException e) {
      return notSigned("its signature does not fit the key at oauth.jwks_url");
    } catch (KeySourceException | BadJOSEException e) {
      // An unknown key id is a KeySourceException too, once it has made us fetch the keys too
      // often.
      return e instanceof KeySourceException && !haveKeys()
          ? new AuthResult.KeysUnavailable()
          : notSigned("it is not an access token signed with an RSA or EC key at oauth.jwks_url");
    } catch (ParseException | JOSEException | RuntimeException e) {
      // Nimbus meets some malformed tokens, such as one whose header is null, with a crash.
      return notSigned(
          "it is neither in tokens nor a signed JWT; an issuer may give an opaque one if it does"
              + " not know the audience");
    }
  }

  @SuppressWarnings("JavaUtilDate") // Nimbus has no other.
  private AuthResult judge(JWTClaimsSet claims, Audiences audiences) {
    if (!issuer.equals(claims.getIssuer())) {
      return wrongClaims(
          "its issuer is %s, and oauth.issuer is %s".formatted(claims.getIssuer(), issuer));
    }
    if (claims.getAudience().stream().noneMatch(audiences::contains)) {
      return wrongClaims(
          "its audience is %s, and this server accepts %s. Check oauth.audience and http.public_url"
              .formatted(claims.getAudience(), audiences.names()));
    }
    if (claims.getSubject() == null || claims.getExpirationTime() == null) {
      return wrongClaims("it has no " + (claims.getSubject() == null ? "sub" : "exp") + " claim");
    }
    if (!claims.getExpirationTime().toInstant().plus(CLOCK_SKEW).isAfter(clock.instant())) {
      return new AuthResult.InvalidToken(
          "The token has expired.", "it expired at " + claims.getExpirationTime().toInstant());
    }
    if (claims.getNotBeforeTime() != null
        && claims.getNotBeforeTime().toInstant().minus(CLOCK_SKEW).isAfter(clock.instant())) {
      return wrongClaims(
          "it is not valid until %s. Check the clocks"
              .formatted(claims.getNotBeforeTime().toInstant()));
    }
    return Scopes.authorize(claims, audiences);
  }

  private boolean haveKeys() {
    try {
      return !keys.get(new JWKSelector(new JWKMatcher.Builder().build()), null).isEmpty();
    } catch (KeySourceException e) {
      return false;
    }
  }

  private static AuthResult wrongClaims(String detail) {
    return new AuthResult.InvalidToken(
        "The token's issuer, audience, subject or lifetime is not right for this server.", detail);
  }

  private static AuthResult notSigned(String detail) {
    return new AuthResult.InvalidToken(
        "The token is unknown, or not signed by the issuer.", detail);
  }
}
