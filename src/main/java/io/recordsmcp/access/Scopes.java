package io.recordsmcp.access;

import static java.util.stream.Collectors.toUnmodifiableSet;

import com.nimbusds.jwt.JWTClaimsSet;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The OAuth scopes: {@code records:read} grants every source, {@code records:read:SOURCE} one. */
public final class Scopes {
  public static final String READ_ALL = "records:read";

  private static final String READ_ONE = READ_ALL + ":";

  /**
   * RFC 9068 has {@code scope}; Entra ID and Okta {@code scp} and {@code roles}; Auth0 {@code
   * permissions}.
   */
  private static final List<String> CLAIMS = List.of("scope", "scp", "roles", "permissions");

  private Scopes() {}

  static AuthResult authorize(JWTClaimsSet claims, Audiences ours) {
    String name = "oauth:" + claims.getSubject();
    List<String> given =
        CLAIMS.stream()
            .flatMap(claim -> Stream.ofNullable(claims.getClaim(claim)))
            .flatMap(Scopes::items)
            .toList();
    List<String> others =
        claims.getAudience().stream().filter(audience -> !ours.contains(audience)).toList();
    List<String> scopes =
        given.stream().map(scope -> unqualified(scope, new Audiences(others))).toList();
    if (scopes.contains(READ_ALL)) {
      return new AuthResult.Authenticated(new Caller(name, Optional.empty()));
    }
    Set<String> sources =
        scopes.stream()
            .filter(scope -> scope.startsWith(READ_ONE))
            .map(scope -> scope.substring(READ_ONE.length()))
            .collect(toUnmodifiableSet());
    return sources.isEmpty()
        ? new AuthResult.NoScope(
            "%s has no %s among its scopes, roles and permissions %s"
                .formatted(name, READ_ALL, given))
        : new AuthResult.Authenticated(new Caller(name, Optional.of(sources)));
  }

  private static Stream<String> items(Object claim) {
    return claim instanceof Collection<?> list
        ? list.stream().map(String::valueOf)
        : Arrays.stream(claim.toString().split(" "));
  }

  /** {@code api://ID/records:read} is ours, unless that URI is another of the token's audiences. */
  private static String unqualified(String scope, Audiences others) {
    int slash = scope.lastIndexOf('/');
    String uri = scope.substring(0, Math.max(0, slash));
    return uri.contains(":") && !others.contains(uri) ? scope.substring(slash + 1) : scope;
  }
}
