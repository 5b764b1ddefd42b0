package io.recordsmcp.access;

/** What a request's bearer token is good for. A reason never quotes the token. */
public sealed interface AuthResult {
  record Authenticated(Caller caller) implements AuthResult {}

  record NoToken() implements AuthResult {}

  /**
   * A token that is refused.
   *
   * @param reason for the client
   * @param detail for the log, where it may name the server's settings
   */
  record InvalidToken(String reason, String detail) implements AuthResult {}

  /** A valid JWT that grants no source. */
  record NoScope(String detail) implements AuthResult {}

  /** The issuer's keys cannot be fetched, so the token may be good or not. */
  record KeysUnavailable() implements AuthResult {}
}
