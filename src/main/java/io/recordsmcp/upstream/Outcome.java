package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.ErrorCode;

/** What a reply means. A reason is whole sentences for the caller, with the vendor's request id. */
public sealed interface Outcome {
  record Accepted() implements Outcome {}

  /** Sent again for as long as the call's deadline allows. */
  record Throttled(String reason) implements Outcome {}

  /** May pass: sent again a few times. */
  record Fault(String reason) implements Outcome {}

  /** Sent again with a new token, if the credentials can make one. */
  record TokenRejected(String reason) implements Outcome {}

  /** Would fail the same way again. */
  record Refused(ErrorCode code, String reason) implements Outcome {}

  /**
   * What a status means on any HTTP API, for a failure that the vendor's own codes do not settle.
   */
  static Outcome ofFailure(int status, String reason) {
    if (status == 429) {
      return new Throttled(reason);
    }
    if (status == 401) {
      return new TokenRejected(reason);
    }
    if (status >= 500 || status == 408) {
      return new Fault(reason);
    }
    return new Refused(status == 404 ? NOT_FOUND : SOURCE_REFUSED, reason);
  }
}
