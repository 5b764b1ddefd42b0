package io.recordsmcp.call;

import java.util.OptionalLong;

/** Hears how far a long scan has come. It may be called from any thread. */
@FunctionalInterface
public interface Progress {
  Progress UNHEARD = (records, total) -> {};

  /** {@code records} counts all that the call has read, and only grows. */
  void report(long records, OptionalLong total);
}
