package io.recordsmcp.upstream;

import java.time.Duration;

/** No more than this many requests in any stretch of this length. */
public record RateWindow(int requests, Duration length) {
  public static RateWindow perSecond(int requests) {
    return new RateWindow(requests, Duration.ofSeconds(1));
  }

  /** The most requests that this window lets through in the given time. */
  long mostIn(Duration time) {
    return requests * (time.toMillis() / length.toMillis() + 1);
  }
}
