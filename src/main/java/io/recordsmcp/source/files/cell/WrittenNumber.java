package io.recordsmcp.source.files.cell;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it: 1,234.50, 1.234,50, (12.00), ¥30, 15%, 1.5万 or 2.5e-3. Digits that
 * stand for a code, such as 00123 or +8613800138000, are no number.
 *
 * @param unit such as ¥, % or kg, or empty
 * @param grouping what stands between its thousands, or empty
 */
record WrittenNumber(
    BigDecimal value, String unit, String grouping, boolean hasExponent, boolean hasMultiplier) {
  private static final int LONGEST = 400;
  private static final String SPACES = " \u00a0\u202f\u2009";
  private static final Pattern DRESSED =
      Pattern.compile(
          "(?<sign>[-+−]?)(?<before>\\p{Sc}?)\\h?(?<innerSign>[-−]?)"
              + "(?<digits>[\\d.,](?:[\\d.,'’\\h]*[\\d.,])?)(?<exponent>[eE][-+]?\\d{1,3})?"
              + "\\h?(?<times>[万萬亿億]?)(?<after>[\\p{Sc}%元℃]|°[CF]|USD|EUR|GBP|CNY|RMB|kg|[kcm]m|kWh|min|)"
              + "(?<lastSign>-?)");
  private static final Pattern PHONE = Pattern.compile("\\+[\\d ]{8,}");
  private static final Pattern PART_NUMBER = Pattern.compile("(0|\\d{2,})[eE]\\d+");
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}(\\D)\\d{3}(?:\\1\\d{3})*+|[1-9]\\d?(,)(?:\\d\\d,)++\\d{3}");

  /** Null if the text is no number under this decimal mark. */
  static @Nullable WrittenNumber parse(String text, DecimalMark mark) {
    if (text.isEmpty() || text.length() > LONGEST || Character.isLetter(text.charAt(0))) {
      return null;
    }
    if (isPlain(text, text.charAt(0) == '-' ? 1 : 0, mark)) {
      return new WrittenNumber(new BigDecimal(text.replace(',', '.')), "", "", false, false);
    }
    if (areDigits(text, 0, text.length()) || hasInnerHyphen(text)) {
      return null;
    }
    if (text.startsWith("(") && text.endsWith(")")) {
      return dressed("-" + text.substring(1, text.length() - 1), mark);
    }
    return dressed(text, mark);
  }

  /** Nearly every number is this simple, and is spared the patterns. */
  private static boolean isPlain(String text, int start, DecimalMark mark) {
    int markAt = text.indexOf(mark.symbol);
    int wholeEnd = markAt < 0 ? text.length() : markAt;
    return isWhole(text, start, wholeEnd)
        && (markAt < 0 || areDigits(text, markAt + 1, text.length()));
  }

  /** Dates and phone numbers are spared them too. */
  static boolean hasInnerHyphen(String text) {
    int at = text.indexOf('-', 1);
    return at > 0 && at + 1 < text.length() && Character.isDigit(text.charAt(at - 1));
  }

  private static boolean isWhole(String text, int start, int end) {
    return areDigits(text, start, end) && (text.charAt(start) != '0' || end - start == 1);
  }

  private static boolean areDigits(String text, int start, int end) {
    for (int index = start; index < end; index++) {
      if (text.charAt(index) < '0' || text.charAt(index) > '9') {
        return false;
      }
    }
    return start < end;
  }

  private static @Nullable WrittenNumber dressed(String text, DecimalMark mark) {
    Matcher parts = DRESSED.matcher(text);
    if (!parts.matches() || PHONE.matcher(text).matches() || PART_NUMBER.matcher(text).matches()) {
      return null;
    }
    String sign = parts.group("sign") + parts.group("innerSign") + parts.group("lastSign");
    String unit = parts.group("before") + parts.group("after");
    String digits = parts.group("digits");
    int markAt = digits.indexOf(mark.symbol);
    String whole = markAt < 0 ? digits : digits.substring(0, markAt);
    String grouping =
        whole.isEmpty() || isWhole(whole, 0, whole.length()) ? "" : grouping(whole, mark);
    if (grouping == null
        || sign.length() > 1
        || !(parts.group("before").isEmpty() || parts.group("after").isEmpty())
        || (whole.isEmpty() && mark == DecimalMark.COMMA)
        || (markAt >= 0 && !areDigits(digits, markAt + 1, digits.length()))) {
      return null;
    }
    String exponent = parts.group("exponent");
    BigDecimal value =
        new BigDecimal(
            whole.replace(grouping, "")
                + (markAt < 0 ? "" : "." + digits.substring(markAt + 1))
                + (exponent == null ? "" : exponent));
    if (exponent != null && Double.isInfinite(value.doubleValue())) {
      return null;
    }
    String times = parts.group("times");
    if (!times.isEmpty()) {
      value = value.movePointRight("万萬".contains(times) ? 4 : 8);
    }
    boolean negative = !sign.isEmpty() && !sign.equals("+");
    return new WrittenNumber(
        negative ? value.negate() : value, unit, grouping, exponent != null, !times.isEmpty());
  }

  private static @Nullable String grouping(String whole, DecimalMark mark) {
    Matcher groups = GROUPED.matcher(whole);
    if (!groups.matches()) {
      return null;
    }
    String between = groups.group(1) == null ? groups.group(2) : groups.group(1);
    return (mark.thousands + "'’" + SPACES).contains(between) ? between : null;
  }
}
