package io.recordsmcp.kit;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.upstream.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a vendor's error codes mean. Each advice is followed by the vendor's own words. */
public final class ErrorTable {
  public static final ErrorTable EMPTY = new ErrorTable(Map.of());

  private final Map<String, Function<String, Outcome>> outcomes;

  private ErrorTable(Map<String, Function<String, Outcome>> outcomes) {
    this.outcomes = outcomes;
  }

  /** Codes that would come again, however often the request was sent. */
  public ErrorTable refusing(ErrorCode error, String advice, Object... codes) {
    return with(said -> new Outcome.Refused(error, advice + " " + said), codes);
  }

  /** Codes of failures that may pass. The advice may be empty. */
  public ErrorTable retrying(String advice, Object... codes) {
    return with(said -> new Outcome.Fault((advice + " " + said).strip()), codes);
  }

  public ErrorTable renewingToken(String advice, Object... codes) {
    return with(said -> new Outcome.TokenRejected(advice + " " + said), codes);
  }

  public ErrorTable throttled(Object... codes) {
    return with(Outcome.Throttled::new, codes);
  }

  /** Codes with any other meaning, given the vendor's words. */
  public ErrorTable with(Function<String, Outcome> outcome, Object... codes) {
    Map<String, Function<String, Outcome>> more = new HashMap<>(outcomes);
    Stream.of(codes).forEach(code -> more.put(code.toString(), outcome));
    return new ErrorTable(Map.copyOf(more));
  }

  /**
   * Empty for a code that is not listed.
   *
   * @param said a sentence with the vendor's words and its request id
   */
  public Optional<Outcome> decode(Object code, String said) {
    return Optional.ofNullable(outcomes.get(code.toString())).map(outcome -> outcome.apply(said));
  }
}
