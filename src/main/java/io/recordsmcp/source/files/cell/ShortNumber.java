package io.recordsmcp.source.files.cell;

import java.math.BigDecimal;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A number of plain digits that a double holds exactly. Nearly every number is one, and is cheap.
 */
record ShortNumber(long unscaled, int scale, int wholeDigits) {
  private static final int MOST_DIGITS = 15;
  private static final double[] POWERS =
      IntStream.rangeClosed(0, MOST_DIGITS).mapToDouble(power -> Math.pow(10, power)).toArray();

  /** Null for any other text, which may still be a {@link WrittenNumber}. */
  static @Nullable ShortNumber parse(String text, DecimalMark mark) {
    int length = text.length();
    int start = length > 0 && text.charAt(0) == '-' ? 1 : 0;
    if (length == start || length - start > MOST_DIGITS) {
      return null;
    }
    long digits = 0;
    int wholeEnd = length;
    for (int index = start; index < length; index++) {
      char next = text.charAt(index);
      if (next >= '0' && next <= '9') {
        digits = digits * 10 + (next - '0');
      } else if (next == mark.symbol && wholeEnd == length && index > start && index + 1 < length) {
        wholeEnd = index;
      } else {
        return null;
      }
    }
    if (text.charAt(start) == '0' && wholeEnd - start > 1) {
      return null;
    }
    return new ShortNumber(
        start == 0 ? digits : -digits, Math.max(0, length - wholeEnd - 1), wholeEnd - start);
  }

  double doubleValue() {
    return unscaled / POWERS[scale];
  }

  /** Without the zeros at its end. */
  int neededScale() {
    int needed = scale;
    for (long rest = unscaled; needed > 0 && rest % 10 == 0; rest /= 10) {
      needed--;
    }
    return needed;
  }

  BigDecimal value() {
    return BigDecimal.valueOf(unscaled, scale);
  }
}
