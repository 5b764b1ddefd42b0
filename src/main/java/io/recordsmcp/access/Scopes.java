package io.recordsmcp.access;

import static java.util.stream.Collectors.toUnmodifiableSet;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The OAuth scopes: {@code records:read} grants every source, {@code records:read:SOURCE} one. */
public final class Scopes {
  public static final String READ_ALL = "records:read";

  private static final String READ_ONE = READ_ALL + ":";

  private Scopes() {}

  static AuthResult authorize(String subject, List<String> scopes) {
    String name = "oauth:" + subject;
    if (scopes.contains(READ_ALL)) {
      return new AuthResult.Authenticated(new Caller(name, Optional.empty()));
    }
    Set<String> sources =
        scopes.stream()
            .filter(scope -> scope.startsWith(READ_ONE))
            .map(scope -> scope.substring(READ_ONE.length()))
            .collect(toUnmodifiableSet());
    return sources.isEmpty()
        ? new AuthResult.NoScope()
        : new AuthResult.Authenticated(new Caller(name, Optional.of(sources)));
  }
}
