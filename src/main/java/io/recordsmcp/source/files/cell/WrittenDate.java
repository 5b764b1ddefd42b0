package io.recordsmcp.source.files.cell;

import static java.util.regex.Pattern.CASE_INSENSITIVE;

import io.recordsmcp.text.Texts;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, perhaps with a time, as people write it: 2024/3/5, 2024年3月5日 下午2:30, 05.03.2024 or Mar 5,
 * 2024.
 *
 * @param needsOrder it ends with its year, and only a convention tells its day from its month
 */
record WrittenDate(
    LocalDate day, @Nullable LocalTime time, @Nullable ZoneOffset offset, boolean needsOrder) {
  private static final int SHORTEST = 6;
  private static final int LONGEST = 64;

  /** POSIX's rule: 69 is 1969, and 68 is 2068. */
  private static final int FIRST_SHORT_YEAR = 69;

  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)(?!\\d)";
  private static final List<Pattern> IN_WORDS =
      List.of(
          Pattern.compile(
              "(?<year>\\d{4}) ?[年년] ?(?<month>\\d\\d?) ?[月월] ?(?<day>\\d\\d?)(?: ?[日号일])?"
                  + "(?: ?(?:星期|周)[一二三四五六日天])?"),
          Pattern.compile(
              WEEKDAY
                  + "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- /]?(?<month>[a-z]{3,9})\\.?,?[- /]?"
                  + YEAR,
              CASE_INSENSITIVE),
          Pattern.compile(
              WEEKDAY
                  + "(?<month>[a-z]{3,9})\\.?[- ](?<day>\\d\\d?)(?:st|nd|rd|th)?(?:, ?|[- ])"
                  + YEAR,
              CASE_INSENSITIVE));
  private static final Pattern TIME =
      Pattern.compile(
          "(?:T|,?\\h*(?:at )?)(?<before>[上下]午)? ?(?<hour>\\d\\d?)[:：时点](?<minute>\\d\\d?)分?"
              + "(?:[:：]?(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?秒?)?"
              + "(?:\\h?(?<after>[ap]m|[上下]午))?"
              + " ?(?<utc>Z|UTC|GMT)?(?<offset>[-+]\\d\\d?(?::?\\d\\d)?)?",
          CASE_INSENSITIVE);

  /** Null unless it is exactly 2024-03-05, as nearly every date is. */
  static @Nullable WrittenDate iso(String text) {
    if (text.length() != "yyyy-mm-dd".length() || text.charAt(4) != '-' || text.charAt(7) != '-') {
      return null;
    }
    int digits = 0;
    for (int index = 0; index < text.length(); index += index == 3 || index == 6 ? 2 : 1) {
      int digit = text.charAt(index) - '0';
      if (digit < 0 || digit > 9) {
        return null;
      }
      digits = digits * 10 + digit;
    }
    try {
      return new WrittenDate(
          LocalDate.of(digits / 10_000, digits / 100 % 100, digits % 100), null, null, false);
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  /** A quick test that spares most text the patterns: a date has three digits or more. */
  static boolean isPossible(String text) {
    int digits = 0;
    for (int index = 0; index < text.length() && index < LONGEST && digits < 3; index++) {
      char next = text.charAt(index);
      if (next == '#' || next == '_' || next == '@') {
        return false;
      }
      digits += (next >= '0' && next <= '9') || (next >= '０' && next <= '９') ? 1 : 0;
    }
    return digits == 3;
  }

  /** Null if the text is no date in this order. */
  static @Nullable WrittenDate parse(String text, DateOrder order) {
    if (text.length() < SHORTEST || text.length() > LONGEST || !isPossible(text)) {
      return null;
    }
    try {
      WrittenDate date = inDigits(text, order);
      return date == null ? inWords(text) : date;
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  Instant instant(ZoneId zone) {
    return day.atTime(time == null ? LocalTime.MIDNIGHT : time)
        .atZone(offset == null ? zone : offset)
        .toInstant();
  }

  private static @Nullable WrittenDate inDigits(String text, DateOrder order) {
    DigitScanner runs = new DigitScanner(text, 0);
    int first = runs.number();
    int firstLength = runs.length();
    char between = runs.peek();
    if (firstLength == 0 || "-/.".indexOf(between) < 0 || !runs.take(between)) {
      return null;
    }
    int second = runs.number();
    if (runs.length() > 2 || !runs.take(between)) {
      return null;
    }
    int third = runs.number();
    if (firstLength == 4 && runs.length() <= 2) {
      return withTime(LocalDate.of(first, second, third), text, runs.position(), false);
    }
    // 1.2.10 is a version, and 3-1-12 a shelf.
    boolean shortYear =
        runs.length() == 2 && (between == '/' || runs.position() == "dd.mm.yy".length());
    if (firstLength > 2 || !(shortYear || runs.length() == 4)) {
      return null;
    }
    int year = shortYear ? inFull(third) : third;
    // Nobody puts the month first between points.
    boolean dotted = between == '.';
    LocalDate day =
        dotted || order == DateOrder.DMY
            ? LocalDate.of(year, second, first)
            : LocalDate.of(year, first, second);
    return withTime(day, text, runs.position(), !dotted);
  }

  private static @Nullable WrittenDate inWords(String text) {
    for (Pattern pattern : IN_WORDS) {
      Matcher parts = pattern.matcher(text);
      if (parts.lookingAt()) {
        int year = number(parts, "year");
        LocalDate day =
            LocalDate.of(
                parts.group("year").length() == 2 ? inFull(year) : year,
                month(parts.group("month")),
                number(parts, "day"));
        return withTime(day, text, parts.end(), false);
      }
    }
    return null;
  }

  private static int inFull(int shortYear) {
    return shortYear + (shortYear < FIRST_SHORT_YEAR ? 2000 : 1900);
  }

  private static Month month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Month.of(Integer.parseInt(text));
    }
    for (Month month : Month.values()) {
      if (month.name().regionMatches(true, 0, text, 0, text.length())) {
        return month;
      }
    }
    throw new DateTimeException("No month");
  }

  private static @Nullable WrittenDate withTime(
      LocalDate day, String text, int start, boolean needsOrder) {
    if (start == text.length()) {
      return new WrittenDate(day, null, null, needsOrder);
    }
    LocalTime plain = plainTime(new DigitScanner(text, start));
    if (plain != null) {
      return new WrittenDate(day, plain, null, needsOrder);
    }
    Matcher parts = TIME.matcher(text.substring(start));
    if (!parts.matches()) {
      return null;
    }
    String fraction = parts.group("fraction");
    int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
    LocalTime time =
        LocalTime.of(hour(parts), number(parts, "minute"), number(parts, "second"), nanos);
    return new WrittenDate(day, time, offset(parts), needsOrder);
  }

  private static @Nullable LocalTime plainTime(DigitScanner runs) {
    if (!runs.take(' ') && !runs.take('T')) {
      return null;
    }
    int hour = runs.number();
    if (runs.length() == 0 || !runs.take(':')) {
      return null;
    }
    int minute = runs.number();
    int second = runs.take(':') ? runs.number() : 0;
    return runs.atEnd() && runs.length() == 2 ? LocalTime.of(hour, minute, second) : null;
  }

  private static int hour(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("before") == null ? parts.group("after") : parts.group("before");
    if (half == null || hour > 12) {
      return hour;
    }
    return hour % 12 + (half.equals("下午") || Texts.fold(half).equals("pm") ? 12 : 0);
  }

  private static @Nullable ZoneOffset offset(Matcher parts) {
    String offset = parts.group("offset");
    if (offset == null) {
      return parts.group("utc") == null ? null : ZoneOffset.UTC;
    }
    boolean shortHour = offset.indexOf(':') == 2;
    return ZoneOffset.of(shortHour ? offset.charAt(0) + "0" + offset.substring(1) : offset);
  }

  private static int number(Matcher parts, String group) {
    String digits = parts.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
