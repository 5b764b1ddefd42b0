package io.recordsmcp.access;

/** What a request's bearer token is good for. A reason never quotes the token. */
public sealed interface AuthResult {
  record Authenticated(Caller caller) implements AuthResult {}

  record NoToken() implements AuthResult {}

  record InvalidToken(String reason) implements AuthResult {}

  /** A valid JWT that grants no source. */
  record NoScope() implements AuthResult {}

  /** The issuer's keys cannot be fetched, so the token may be good or not. */
  record KeysUnavailable() implements AuthResult {}
}
