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
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(?<year>\\d{4})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)(?!\\d)");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(?<first>\\d\\d?)(?<between>[-/.])(?<second>\\d\\d?)\\2" + YEAR);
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

  /** Null if the text is no date in this order. */
  static @Nullable WrittenDate parse(String text, DateOrder order) {
    if (text.length() < SHORTEST || text.length() > LONGEST) {
      return null;
    }
    try {
      Matcher parts = YEAR_FIRST.matcher(text);
      if (parts.lookingAt()) {
        return withTime(day(parts, "month", "day"), text.substring(parts.end()), false);
      }
      if (parts.usePattern(YEAR_LAST).lookingAt()) {
        return yearLast(text, parts, order);
      }
      for (Pattern pattern : IN_WORDS) {
        if (parts.usePattern(pattern).lookingAt()) {
          return withTime(day(parts, "month", "day"), text.substring(parts.end()), false);
        }
      }
      return null;
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  Instant instant(ZoneId zone) {
    return day.atTime(time == null ? LocalTime.MIDNIGHT : time)
        .atZone(offset == null ? zone : offset)
        .toInstant();
  }

  private static @Nullable WrittenDate yearLast(String text, Matcher parts, DateOrder order) {
    String between = parts.group("between");
    boolean shortYear = parts.group("year").length() == 2;
    if (shortYear && !between.equals("/") && parts.end() < "dd.mm.yy".length()) {
      return null; // 1.2.10 is a version, and 3-1-12 a shelf.
    }
    // Nobody puts the month first between points.
    boolean dotted = between.equals(".");
    LocalDate day =
        dotted || order == DateOrder.DMY
            ? day(parts, "second", "first")
            : day(parts, "first", "second");
    return withTime(day, text.substring(parts.end()), !dotted);
  }

  private static LocalDate day(Matcher parts, String monthGroup, String dayGroup) {
    int year = number(parts, "year");
    if (parts.group("year").length() == 2) {
      year += year < FIRST_SHORT_YEAR ? 2000 : 1900;
    }
    return LocalDate.of(year, month(parts.group(monthGroup)), number(parts, dayGroup));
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

  private static @Nullable WrittenDate withTime(LocalDate day, String rest, boolean needsOrder) {
    if (rest.isEmpty()) {
      return new WrittenDate(day, null, null, needsOrder);
    }
    Matcher parts = TIME.matcher(rest);
    if (!parts.matches()) {
      return null;
    }
    String fraction = parts.group("fraction");
    int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
    LocalTime time =
        LocalTime.of(hour(parts), number(parts, "minute"), number(parts, "second"), nanos);
    return new WrittenDate(day, time, offset(parts), needsOrder);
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
