package io.recordsmcp.tools.show;

import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column of the page.
 *
 * @param cells as text, which keeps every digit
 */
record ShownColumn(int index, String name, ColumnKind kind, List<@Nullable String> cells) {
  private static final Pattern PERIOD_NAME =
      Pattern.compile("(?i)(.*[_ ])?(year|quarter|month|week|day|hour)|年份?|季度|月份?|周|日");
  private static final Pattern PERIOD =
      Pattern.compile("\\d{4}[-/年 ]?([QW]?\\d\\d?月?([-/]?\\d\\d日?)?)?");

  boolean isNumeric() {
    return kind == ColumnKind.NUMBER || kind == ColumnKind.ID;
  }

  /** Whether its values are steps in time, such as dates, 2026-11, or the numbers of weeks. */
  boolean isPeriod() {
    return switch (kind) {
      case TIME -> true;
      case NUMBER -> PERIOD_NAME.matcher(name).matches();
      case TEXT ->
          values().findAny().isPresent()
              && values().allMatch(PERIOD.asMatchPredicate())
              && (PERIOD_NAME.matcher(name).matches()
                  || values().noneMatch(value -> value.matches("\\d+")));
      case ID -> false;
    };
  }

  boolean isMeasure() {
    return kind == ColumnKind.NUMBER && !isPeriod();
  }

  long distinct() {
    return cells.stream().distinct().count();
  }

  Stream<String> values() {
    return cells.stream().filter(Objects::nonNull);
  }
}
