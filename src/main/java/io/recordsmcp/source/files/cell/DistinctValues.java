package io.recordsmcp.source.files.cell;

import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The values of a column that repeats a few, so that nobody filters on a guessed spelling. */
final class DistinctValues {
  private static final int MOST = 8;
  private static final int LONGEST = 30;
  private static final int LEAST_REPEATS = 3;

  private final Set<String> values = new HashSet<>();
  private long seen;
  private boolean tooMany;

  void see(String text) {
    seen++;
    if (!tooMany && values.add(text)) {
      tooMany =
          values.size() > MOST || text.isEmpty() || !text.equals(Texts.oneLine(text, LONGEST));
    }
    if (tooMany && !values.isEmpty()) {
      values.clear();
    }
  }

  boolean areTooMany() {
    return tooMany;
  }

  /** Empty unless they are worth their tokens. */
  List<String> all() {
    return seen < (long) LEAST_REPEATS * values.size()
        ? List.of()
        : values.stream().sorted().toList();
  }
}
