package io.recordsmcp.upstream;

import java.time.Duration;

/** No more than this many requests in any stretch of this length. */
public record RateLimit(int requests, Duration length) {
  public static RateLimit perSecond(int requests) {
    return new RateLimit(requests, Duration.ofSeconds(1));
  }

  /** The most requests that this limit lets through in the given time. */
  long mostIn(Duration time) {
    return requests * (time.toMillis() / length.toMillis() + 1);
  }
}
