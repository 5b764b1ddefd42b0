package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.layout.CellRange;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells a total's formula from a record's. */
final class Formulas {
  private static final int LONGEST = 2_000;
  private static final Pattern ROUNDED = Pattern.compile("ROUND\\((.*)[,;]\\d\\)");
  private static final Pattern AGGREGATE =
      Pattern.compile("(?:(?:SUM|AVERAGE|MEDIAN|MIN|MAX)\\(|SUBTOTAL\\(1?0?[1459][,;])([^()]*)\\)");
  private static final Pattern REFERENCE = Pattern.compile("([A-Z]{1,3})(\\d{1,7})");

  private Formulas() {}

  /**
   * The cells that it sums up, if it does nothing else and they are other rows of its own column.
   */
  static Optional<CellRange> summed(String formula, long row, int column) {
    if (formula.length() > LONGEST) {
      return Optional.empty();
    }
    String bare = formula.toUpperCase(Locale.ROOT).replaceAll("^(OF:)?=?\\+?|[$\\[\\]. ]", "");
    bare = ROUNDED.matcher(bare).replaceFirst("$1");
    Matcher call = AGGREGATE.matcher(bare);
    boolean called = call.matches();
    String[] references = (called ? call.group(1) : bare).split(called ? "[,;:+]" : "\\+", -1);
    LongSummaryStatistics rows = new LongSummaryStatistics();
    for (String text : references) {
      Matcher reference = REFERENCE.matcher(text);
      if (!reference.matches()
          || CellRange.column(text) != column
          || Long.parseLong(reference.group(2)) == row) {
        return Optional.empty();
      }
      rows.accept(Long.parseLong(reference.group(2)));
    }
    return Optional.of(new CellRange(rows.getMin(), column, rows.getMax(), column))
        .filter(cells -> called || references.length > 1);
  }
}
