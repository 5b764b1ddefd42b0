package io.recordsmcp.tools.show;

import io.recordsmcp.render.Answer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a column is to a chart, and how a table sorts it. */
enum ColumnKind {
  NUMBER,
  /** A whole number that names something, and is no amount. */
  ID,
  TIME,
  TEXT;

  private static final Pattern WHOLE = Pattern.compile("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER");
  private static final Pattern FRACTION = Pattern.compile("FLOAT|DOUBLE|DECIMAL\\([\\d, ]+\\)");
  private static final Pattern DATED = Pattern.compile("DATE|TIMESTAMP\\w*");
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(.*[_ ])?(id|code|no|phone))|.*([a-z]Id|ID|编号|编码|单号|工号|电话|手机号)");

  /** From here on, a double does not tell a whole number from the next. */
  private static final double TOO_LONG = 0x1p53;

  static ColumnKind of(Answer.Column column, List<@Nullable Object> values) {
    if (WHOLE.matcher(column.type()).matches()) {
      boolean isLong =
          values.stream()
              .anyMatch(
                  value ->
                      value instanceof Long number && Math.abs(number.doubleValue()) >= TOO_LONG);
      return isLong || ID_NAME.matcher(column.name()).matches() ? ID : NUMBER;
    }
    if (FRACTION.matcher(column.type()).matches()) {
      return NUMBER;
    }
    return DATED.matcher(column.type()).matches() ? TIME : TEXT;
  }
}
