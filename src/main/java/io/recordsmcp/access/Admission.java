package io.recordsmcp.access;

/** What a request's bearer token is good for. A reason never quotes the token. */
public sealed interface Admission {
  record Admitted(Caller caller) implements Admission {}

  record NoToken() implements Admission {}

  record InvalidToken(String reason) implements Admission {}

  /** A valid JWT that grants no source. */
  record NoScope() implements Admission {}

  /** The issuer's keys cannot be fetched, so the token may be good or not. */
  record CannotTell() implements Admission {}
}
