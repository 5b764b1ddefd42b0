package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.Secret;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.Outcome.Accepted;
import io.recordsmcp.upstream.Outcome.Fault;
import io.recordsmcp.upstream.Outcome.Refused;
import io.recordsmcp.upstream.Outcome.Throttled;
import io.recordsmcp.upstream.Outcome.TokenRejected;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * One vendor API. A request ends in the vendor's accepted reply or in an error that says why not.
 */
public final class Upstream {
  private static final int TOKEN_RENEWALS = 2;
  private static final int LONGEST_REASON = 700;

  /** Sends a request once, in its turn. */
  @FunctionalInterface
  interface Sender {
    Reply exchange(Request request, Call call) throws IOException;
  }

  /** The status is 0 when no reply came. */
  private record Attempt(Outcome outcome, int status, JsonNode body, Duration requestedWait) {
    /** A 500, or a fault in the API's own envelope, comes from an API that is up. */
    boolean isOutage() {
      return status != 500 && status != 501 && (status > 501 || !body.isObject());
    }
  }

  private final Endpoint endpoint;
  private final ErrorDecoder errors;
  private final Credentials credentials;
  private final Sender sender;
  private final RetryPolicy retryPolicy;
  private final Clock clock;
  private final CircuitBreaker breaker;
  private final AdaptivePace pace;

  Upstream(
      Endpoint endpoint,
      ErrorDecoder errors,
      Credentials credentials,
      Sender sender,
      RetryPolicy retryPolicy,
      Clock clock) {
    this.endpoint = endpoint;
    this.errors = errors;
    this.credentials = credentials;
    this.sender = sender;
    this.retryPolicy = retryPolicy;
    this.clock = clock;
    this.pace = new AdaptivePace(clock, retryPolicy);
    this.breaker = new CircuitBreaker(clock, retryPolicy.rest());
  }

  public Endpoint endpoint() {
    return endpoint;
  }

  /** The most requests that the rate lets through in the given time, as things stand. */
  public long mostRequestsIn(Duration time) {
    return Math.min(endpoint.mostRequestsIn(time), pace.mostRequestsIn(time));
  }

  /** While the vendor accepts far fewer requests than usual: a sentence that says so. */
  public Optional<String> slowdown() {
    return pace.slowdown();
  }

  public JsonNode send(Request request, Call call) {
    return send(request, body -> true, call);
  }

  /**
   * As above; an accepted reply that fails {@code isWhole} counts as a fault and is asked for
   * again.
   */
  public JsonNode send(Request request, Predicate<JsonNode> isWhole, Call call) {
    breaker.admit(endpoint.source());
    int faults = 0;
    int throttles = 0;
    int renewals = 0;
    while (true) {
      call.checkActive();
      Map<String, String> identity = credentials.headers(call);
      Instant sentAt = pace.awaitTurn(endpoint.source(), call);
      Attempt attempt = attempt(request.withHeaders(identity), isWhole, call);
      Outcome outcome = attempt.outcome();
      if (outcome instanceof Fault fault) {
        waitOutFault(redact(fault.reason(), identity), attempt, faults++, call);
        continue;
      }
      breaker.answered();
      if (outcome instanceof Throttled throttled) {
        pace.throttled(sentAt, throttled);
        waitOutThrottle(redact(throttled.reason(), identity), attempt, throttles++, call);
      } else if (outcome instanceof TokenRejected rejected) {
        if (renewals++ == TOKEN_RENEWALS || !credentials.renew(identity)) {
          throw failure(SOURCE_REFUSED, redact(rejected.reason(), identity));
        }
      } else if (outcome instanceof Refused refused) {
        throw failure(refused.code(), redact(refused.reason(), identity));
      } else {
        pace.accepted();
        return attempt.body();
      }
    }
  }

  private Attempt attempt(Request request, Predicate<JsonNode> isWhole, Call call) {
    try {
      Reply reply = sender.exchange(request, call);
      Outcome outcome = judge(reply);
      if (outcome instanceof Accepted && !isWhole.test(reply.body())) {
        outcome = new Fault("The vendor's reply was cut off, or lacks a part that it must have.");
      }
      return new Attempt(
          outcome,
          reply.status(),
          reply.body(),
          reply.requestedWait(clock.instant()).orElse(Duration.ZERO));
    } catch (IOException e) {
      String reason =
          "No whole reply came from %s (%s).".formatted(endpoint.baseUrl().getHost(), describe(e));
      return new Attempt(new Fault(reason), 0, MissingNode.getInstance(), Duration.ZERO);
    }
  }

  private Outcome judge(Reply reply) {
    if (reply.status() / 100 == 3) {
      return new Refused(
          SOURCE_REFUSED,
          "The vendor answered with a redirect, which is never followed. Check base_url.");
    }
    if (reply.body().isObject()) {
      return errors.decode(reply);
    }
    String reason =
        "The vendor answered HTTP %d with something other than whole JSON."
            .formatted(reply.status());
    if (reply.status() == 404) {
      // Not the vendor's word that a record is missing, which must never be read as "no rows".
      return new Refused(SOURCE_REFUSED, reason + " Check base_url.");
    }
    return reply.isSuccess() ? new Fault(reason) : Outcome.ofFailure(reply.status(), reason);
  }

  private void waitOutFault(String reason, Attempt attempt, int faultsBefore, Call call) {
    Duration wait = pauseAfter(attempt, faultsBefore);
    if (faultsBefore + 1 >= retryPolicy.attempts() || wait.compareTo(call.remaining()) >= 0) {
      String message =
          "%s: %s Tried %s; try again later."
              .formatted(endpoint.source(), reason, Texts.count(faultsBefore + 1L, "time"));
      if (!attempt.isOutage()) {
        throw new RecordsException(SOURCE_UNAVAILABLE, message);
      }
      breaker.failed(reason);
      throw new OutageException(message);
    }
    if (attempt.isOutage()
        && faultsBefore > 0
        && retryPolicy.stallWithin(call).compareTo(call.remaining()) >= 0) {
      // The next try may end the call before it can be counted.
      breaker.failed(reason);
    }
    call.pause(wait);
  }

  private void waitOutThrottle(String reason, Attempt attempt, int throttlesBefore, Call call) {
    Duration wait = pauseAfter(attempt, throttlesBefore);
    if (wait.compareTo(call.remaining()) >= 0) {
      long seconds = wait.plusMillis(999).toSeconds();
      throw failure(
          RATE_LIMITED,
          reason
              + " "
              + pace.slowdown()
                  .map(slow -> slow + " Ask for less.")
                  .orElse(
                      "The vendor limits the rate: wait %d s and ask again.".formatted(seconds)));
    }
    call.pause(wait);
  }

  private Duration pauseAfter(Attempt attempt, int failuresBefore) {
    return Collections.max(List.of(attempt.requestedWait(), retryPolicy.backoff(failuresBefore)));
  }

  private RecordsException failure(ErrorCode code, String reason) {
    return new RecordsException(code, endpoint.source() + ": " + reason);
  }

  private String redact(String reason, Map<String, String> identity) {
    Stream<String> tokens =
        Stream.ofNullable(identity.get("Authorization"))
            .map(header -> header.replaceFirst("^Bearer ", ""));
    String redacted = reason;
    for (String secret :
        Stream.concat(tokens, endpoint.secrets().stream().map(Secret::reveal)).toList()) {
      // A secret of a few letters would blot out ordinary words, and so give itself away.
      redacted = secret.length() < 4 ? redacted : redacted.replace(secret, "***");
    }
    return Texts.oneLine(redacted, LONGEST_REASON);
  }

  private static String describe(Throwable error) {
    Throwable cause = error.getCause();
    if (cause != null) {
      return describe(cause);
    }
    return Objects.requireNonNullElse(error.getMessage(), "the connection fell silent");
  }
}
