package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.ErrorCode;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What a reply means. A reason is whole sentences for the caller, with the vendor's request id. */
public sealed interface Outcome {
  record Accepted() implements Outcome {}

  /**
   * Sent again for as long as the call's deadline allows. Later requests are spaced out.
   *
   * @param quota given when the vendor's quota is spent and it allows only a slow rate
   */
  record Throttled(String reason, Optional<SpentQuota> quota) implements Outcome {
    public Throttled(String reason) {
      this(reason, Optional.empty());
    }
  }

  /**
   * What holds once a quota is spent.
   *
   * @param gap between two requests
   * @param explanation a sentence for the caller
   */
  record SpentQuota(Duration gap, String explanation) {}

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
    if (status == 404) {
      return new Refused(NOT_FOUND, reason);
    }
    return new Refused(
        List.of(402, 403, 407).contains(status) ? SOURCE_REFUSED : INVALID_REQUEST, reason);
  }
}
