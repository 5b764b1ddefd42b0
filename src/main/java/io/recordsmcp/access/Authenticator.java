package io.recordsmcp.access;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.recordsmcp.config.Hosting;
import io.recordsmcp.config.TokenSettings;
import java.security.MessageDigest;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Finds the caller behind an {@code Authorization} header. */
public final class Authenticator {
  private static final String SCHEME = "Bearer ";
  private static final Executor JWT_CHECKS = BlockingChecks.newPool("jwt-check");

  private final Hosting hosting;
  private final Optional<JwtVerifier> jwts;

  public Authenticator(Hosting hosting, Clock clock) {
    this.hosting = hosting;
    this.jwts = hosting.oauth().map(oauth -> new JwtVerifier(oauth, clock));
  }

  /** Never blocks: a JWT is checked on another thread, since that may fetch the issuer's keys. */
  public CompletableFuture<AuthResult> authenticate(String authorization) {
    if (!hosting.requiresToken()) {
      return completedFuture(new AuthResult.Authenticated(Caller.LOCAL));
    }
    if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return completedFuture(new AuthResult.NoToken());
    }
    String token = authorization.substring(SCHEME.length()).strip();
    Optional<Caller> owner = owner(token);
    if (owner.isPresent()) {
      return completedFuture(new AuthResult.Authenticated(owner.get()));
    }
    return jwts.map(
            verifier -> CompletableFuture.supplyAsync(() -> verifier.verify(token), JWT_CHECKS))
        .orElseGet(() -> completedFuture(new AuthResult.InvalidToken("The token is unknown.")));
  }

  /** Compares digests of one length, and all of them, so the time taken tells nothing. */
  private Optional<Caller> owner(String token) {
    byte[] digest = TokenSettings.digest(token).getBytes(US_ASCII);
    Optional<Caller> owner = Optional.empty();
    for (TokenSettings known : hosting.tokens()) {
      if (MessageDigest.isEqual(digest, known.sha256().reveal().getBytes(US_ASCII))) {
        owner = Optional.of(new Caller(known.name(), known.sources()));
      }
    }
    return owner;
  }
}
