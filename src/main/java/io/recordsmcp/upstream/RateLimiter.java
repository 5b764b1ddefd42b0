package io.recordsmcp.upstream;

import io.recordsmcp.call.Call;
import java.util.List;

/** Keeps the requests made with each vendor credential within its rate. */
@FunctionalInterface
public interface RateLimiter {
  /**
   * Returns when one more request may be sent, or fails if that is past the call's deadline.
   *
   * @param credential a digest that is equal for all sources that use one credential
   */
  void acquire(String credential, List<RateLimit> limits, Call call);
}
