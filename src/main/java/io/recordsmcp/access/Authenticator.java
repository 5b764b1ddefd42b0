package io.recordsmcp.access;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.toUnmodifiableMap;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.config.TokenSettings;
import io.recordsmcp.text.Texts;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the caller behind an {@code Authorization} header. */
public final class Authenticator {
  private static final Logger LOG = LoggerFactory.getLogger(Authenticator.class);
  private static final AuthResult UNKNOWN =
      new AuthResult.InvalidToken("The token is unknown.", "it is not in tokens");
  private static final String SCHEME = "Bearer ";
  private static final Executor JWT_CHECKS = BlockingChecks.newPool("jwt-check");

  private final Hosting hosting;
  private final Map<String, Caller> callersByDigest;
  private final Optional<JwtVerifier> jwts;

  /** A client that retries for ever must not fill the log. */
  private final Cache<String, Boolean> logged =
      Caffeine.newBuilder().maximumSize(1_000).expireAfterWrite(Duration.ofMinutes(1)).build();

  /** The environment may name a proxy for the issuer's keys. */
  public Authenticator(Hosting hosting, Map<String, String> environment, Clock clock) {
    this.hosting = hosting;
    this.callersByDigest =
        hosting.tokens().stream()
            .collect(
                toUnmodifiableMap(
                    token -> token.sha256().reveal(),
                    token -> new Caller(token.name(), token.sources())));
    this.jwts =
        hosting
            .oauth()
            .map(
                oauth ->
                    new JwtVerifier(
                        oauth.issuer(),
                        new SigningKeys(oauth.jwksUrl(), environment, clock),
                        clock));
  }

  /** Never blocks: a JWT is checked on another thread, since that may fetch the issuer's keys. */
  public CompletableFuture<AuthResult> authenticate(String authorization, Audiences audiences) {
    if (!hosting.requiresToken()) {
      return completedFuture(new AuthResult.Authenticated(Caller.LOCAL));
    }
    if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return completedFuture(new AuthResult.NoToken());
    }
    String token = authorization.substring(SCHEME.length()).strip();
    // The time that this takes can tell only of a digest, from which no token follows.
    Caller owner = callersByDigest.get(TokenSettings.digest(token));
    if (owner != null) {
      return completedFuture(new AuthResult.Authenticated(owner));
    }
    return CompletableFuture.supplyAsync(
        () -> logIfRefused(jwts.map(verifier -> verifier.verify(token, audiences)).orElse(UNKNOWN)),
        JWT_CHECKS);
  }

  private AuthResult logIfRefused(AuthResult result) {
    if (result instanceof AuthResult.InvalidToken invalid) {
      log(invalid.detail());
    } else if (result instanceof AuthResult.NoScope noScope) {
      log(noScope.detail());
    }
    return result;
  }

  private void log(String detail) {
    String line = Texts.oneLine(detail, 600);
    if (logged.asMap().putIfAbsent(line, true) == null) {
      LOG.info("Refused a token: {}.", line);
    }
  }
}
