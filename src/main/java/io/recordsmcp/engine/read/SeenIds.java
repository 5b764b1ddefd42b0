package io.recordsmcp.engine.read;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The ids that a scan has met. Whole numbers are kept unboxed: the garbage collector spent a sixth
 * of a long scan on copying them.
 */
final class SeenIds {
  private static final long FREE = 0;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final Set<Object> others = new HashSet<>();
  private long[] slots = new long[128];
  private int taken;

  /** Whether the id is new. A record without one always is. */
  boolean add(@Nullable Object id) {
    if (id == null) {
      return true;
    }
    if (!(id instanceof Long number) || number == FREE) {
      return others.add(id);
    }
    if (taken == slots.length / 2) {
      long[] larger = new long[slots.length * 2];
      for (long seen : slots) {
        if (seen != FREE) {
          put(larger, seen);
        }
      }
      slots = larger;
    }
    boolean isNew = put(slots, number);
    taken += isNew ? 1 : 0;
    return isNew;
  }

  private static boolean put(long[] slots, long id) {
    int last = slots.length - 1;
    int at = (int) ((id * GOLDEN_RATIO) >>> Long.numberOfLeadingZeros(last));
    while (slots[at] != FREE) {
      if (slots[at] == id) {
        return false;
      }
      at = (at + 1) & last;
    }
    slots[at] = id;
    return true;
  }
}
