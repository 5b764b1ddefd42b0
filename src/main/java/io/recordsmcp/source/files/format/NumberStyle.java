package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a workbook's number stands for. Only its format tells a date from an amount.
 *
 * @param digits how many a code is padded to
 */
record NumberStyle(Kind kind, int digits) {
  enum Kind {
    AMOUNT,
    CODE,
    DATE,
    CLOCK
  }

  static final NumberStyle PLAIN = new NumberStyle(Kind.AMOUNT, 0);

  /** Formats that a workbook names by number alone. From 27 on they are East Asian. */
  private static final Set<Integer> DATE_IDS =
      Set.of(14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58);

  private static final Set<Integer> CLOCK_IDS =
      Set.of(18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47, 55, 56);
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|standard");
  private static final long MILLIS_A_DAY = Duration.ofDays(1).toMillis();
  private static final int LAST_DAY = 2_958_465;

  /** Excel counts a 29 February 1900, which never was. */
  private static final int FALSE_LEAP_DAY = 60;

  private static final MathContext SHOWN = new MathContext(15);
  private static final int LONGEST_PLAIN_SCALE = 40;

  static NumberStyle of(int id, @Nullable String format) {
    String code = format == null ? "" : LITERALS.matcher(Texts.fold(format)).replaceAll("");
    if (code.matches("0{2,40}")) {
      return new NumberStyle(Kind.CODE, code.length());
    }
    if (code.matches(".*([yd]|mmm).*") || (format == null && DATE_IDS.contains(id))) {
      return new NumberStyle(Kind.DATE, 0);
    }
    boolean clock = code.matches(".*[hms].*") || (format == null && CLOCK_IDS.contains(id));
    return new NumberStyle(clock ? Kind.CLOCK : Kind.AMOUNT, 0);
  }

  /** A date, a time or a duration as ISO 8601 writes it. */
  static Cell iso(String written) {
    String text = written.strip().replaceFirst("^T", "").replaceFirst("(\\.\\d{9})\\d+", "$1");
    try {
      if (text.startsWith("P")) {
        return clock((double) Duration.parse(text).toMillis() / MILLIS_A_DAY, false);
      }
      if (text.indexOf(':') == 2) {
        return clock(
            LocalTime.parse(text.replace("Z", "")).toNanoOfDay() / 1e6 / MILLIS_A_DAY, false);
      }
      LocalDateTime time =
          LocalDateTime.parse(text).plusNanos(500_000).truncatedTo(ChronoUnit.MILLIS);
      return Cell.typed(time.format(DateTimeFormatter.ISO_LOCAL_DATE_TIME));
    } catch (DateTimeException dayOrOffset) {
      return Cell.typed(text);
    }
  }

  Cell cell(String stored, boolean from1904) {
    try {
      return cell(new BigDecimal(stored.strip()), from1904);
    } catch (NumberFormatException e) {
      return Sheet.text(stored);
    }
  }

  private Cell cell(BigDecimal number, boolean from1904) {
    double days = kind == Kind.AMOUNT ? 0 : number.doubleValue();
    boolean inRange = days >= 0 && days < LAST_DAY;
    return switch (kind) {
      case AMOUNT -> amount(number);
      case CODE -> code(amount(number));
      case DATE -> inRange ? date(days, from1904) : amount(number);
      case CLOCK -> inRange ? clock(days, from1904) : amount(number);
    };
  }

  /** A workbook holds 0.3 as 0.29999999999999999, and shows 15 digits. */
  private static Cell amount(BigDecimal stored) {
    BigDecimal number = stored;
    if (stored.scale() > 0 && stored.precision() > SHOWN.getPrecision()) {
      BigDecimal shown = stored.round(SHOWN).stripTrailingZeros();
      boolean noise =
          shown.scale() < stored.scale() - 2
              && stored.precision() - stored.scale() <= SHOWN.getPrecision();
      number = noise ? shown : stored;
    }
    boolean plain =
        number.scale() <= LONGEST_PLAIN_SCALE && number.precision() - number.scale() < 19;
    return Cell.typed(plain ? number.toPlainString() : number.toString());
  }

  private Cell code(Cell amount) {
    String text = amount.text();
    return text.matches("\\d+")
        ? Cell.typed("0".repeat(Math.max(0, digits - text.length())) + text)
        : amount;
  }

  private static Cell date(double days, boolean from1904) {
    LocalDate origin =
        from1904
            ? LocalDate.of(1904, 1, 1)
            : LocalDate.of(1899, 12, days < FALSE_LEAP_DAY ? 31 : 30);
    Duration since = Duration.ofMillis(Math.round(days * MILLIS_A_DAY));
    return Cell.typed(
        since.toMillis() % MILLIS_A_DAY == 0
            ? origin.plusDays(since.toDays()).toString()
            : origin.atStartOfDay().plus(since).format(DateTimeFormatter.ISO_LOCAL_DATE_TIME));
  }

  /** A time of day or a duration, unless it is so large that the format only hides its date. */
  private static Cell clock(double days, boolean from1904) {
    if (days > 10_000) {
      return date(days, from1904);
    }
    Duration time = Duration.ofSeconds(Math.round(days * MILLIS_A_DAY / 1000));
    return Cell.typed(
        String.format(
            Locale.ROOT,
            "%02d:%02d:%02d",
            time.toHours(),
            time.toMinutesPart(),
            time.toSecondsPart()));
  }
}
