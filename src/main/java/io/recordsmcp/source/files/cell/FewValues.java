package io.recordsmcp.source.files.cell;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.Set;

/** The values of a column that repeats a few, so that nobody filters on a guessed spelling. */
final class FewValues {
  private static final int MOST = 8;
  private static final int LONGEST = 30;
  private static final int LEAST_REPEATS = 3;

  private final Set<String> values = new HashSet<>();
  private long seen;
  private boolean tooMany;

  void see(String text) {
    seen++;
    if (!tooMany && values.add(text)) {
      tooMany = values.size() > MOST || !text.equals(Texts.oneLine(text, LONGEST));
    }
    if (tooMany) {
      values.clear();
    }
  }

  /** Empty unless it is worth its tokens. */
  String note() {
    if (values.isEmpty() || seen < (long) LEAST_REPEATS * values.size()) {
      return "";
    }
    return values.stream()
        .sorted()
        .map(value -> value.contains(",") ? SqlText.literal(value) : value)
        .collect(joining(", ", "Values: ", ""));
  }
}
