package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.RecordsException;
import java.util.function.Supplier;

/**
 * A scan has learned that its {@link Pushdown} does not hold. Its reader drops what it has, and
 * plans the request again, which now gives a plainer scan.
 */
public final class PlanChangedException extends RecordsException {
  private static final long serialVersionUID = 1L;
  private static final int MOST_PLANS = 16;

  public PlanChangedException() {
    super(
        DATA_CHANGED,
        "The vendor's replies keep contradicting each other, so no exact answer can be given. Run"
            + " records-mcp doctor.");
  }

  /** Does work that plans and reads, until its plans hold. */
  public static <T> T retrying(Supplier<T> work) {
    for (int plans = 1; ; plans++) {
      try {
        return work.get();
      } catch (PlanChangedException e) {
        if (plans == MOST_PLANS) {
          throw e;
        }
      }
    }
  }
}
