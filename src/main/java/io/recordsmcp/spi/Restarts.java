package io.recordsmcp.spi;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The restarts of one reading of one table. No other call can use them up. */
public final class Restarts {
  private static final int MOST_RESTARTS = 16;

  private final Set<String> reasons = ConcurrentHashMap.newKeySet();

  /** Does work that opens and reads scans, and does it again whenever one asks for that. */
  public static <T> T allowing(Function<Restarts, T> work) {
    Restarts restarts = new Restarts();
    for (int count = 0; ; count++) {
      try {
        return work.apply(restarts);
      } catch (RestartScanException e) {
        if (count == MOST_RESTARTS) {
          throw e;
        }
      }
    }
  }

  /**
   * For a doubt that may have been chance. Has the scan restarted, unless it was for this reason
   * already.
   */
  public void onceFor(String reason) {
    if (reasons.add(reason)) {
      throw new RestartScanException();
    }
  }
}
