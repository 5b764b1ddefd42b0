package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.plan.ConstantFolder.Folded;
import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.engine.syntax.Expression.DatePart;
import io.recordsmcp.engine.syntax.Expression.Formatted;
import io.recordsmcp.engine.syntax.Expression.OfPeriod;
import io.recordsmcp.engine.syntax.Expression.Truncated;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType.Scalar;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.time.ZoneId;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a test of the year, month or day of a column into a range of the column itself. */
final class Periods {
  private static final Pattern FORMAT =
      Pattern.compile("%Y([^%\\d]*)(?:(%m)([^%\\d]*)(?:(%d)([^%\\d]*))?)?");

  /**
   * The days that a constant names.
   *
   * @param until the first day after them
   * @param exact false when the constant is only somewhere within them
   */
  private record Days(LocalDate from, LocalDate until, boolean exact) {
    static Days of(LocalDate day, String unit) {
      LocalDate from =
          switch (unit) {
            case "day" -> day;
            case "week" -> day.with(DayOfWeek.MONDAY);
            case "month" -> day.withDayOfMonth(1);
            case "quarter" -> day.with(IsoFields.DAY_OF_QUARTER, 1);
            default -> day.withDayOfYear(1);
          };
      Period length =
          switch (unit) {
            case "day" -> Period.ofDays(1);
            case "week" -> Period.ofWeeks(1);
            case "month" -> Period.ofMonths(1);
            case "quarter" -> Period.ofMonths(3);
            default -> Period.ofYears(1);
          };
      return new Days(from, from.plus(length), from.equals(day));
    }
  }

  private final OfPeriod subject;
  private final Target target;
  private final List<Expression> given;
  private final ConstantFolder constants;
  private final ZoneId zone;

  /**
   * @param given conditions that hold as well. A month's number names days only beside a year's
   */
  Periods(
      OfPeriod subject,
      Target target,
      List<Expression> given,
      ConstantFolder constants,
      ZoneId zone) {
    this.subject = subject;
    this.target = target;
    this.given = given;
    this.constants = constants;
    this.zone = zone;
  }

  Optional<ImpliedCondition> compared(Operator operator, Expression other) {
    return days(subject, other).flatMap(days -> compared(operator, days));
  }

  /** Periods that follow each other become one range. Others also get one range around them all. */
  Optional<ImpliedCondition> among(List<Expression> values) {
    List<Days> named =
        values.stream()
            .flatMap(value -> days(subject, value).filter(Days::exact).stream())
            .sorted(Comparator.comparing(Days::from))
            .toList();
    if (named.size() < values.size()) {
      return Optional.empty();
    }
    List<Days> runs = new ArrayList<>();
    for (Days days : named) {
      int last = runs.size() - 1;
      if (last >= 0 && !days.from().isAfter(runs.get(last).until())) {
        runs.set(last, new Days(runs.get(last).from(), days.until(), true));
      } else {
        runs.add(days);
      }
    }
    Optional<ImpliedCondition> any =
        ImpliedCondition.anyOf(runs.stream().map(run -> compared(Operator.EQUAL, run)).toList());
    Days around = new Days(runs.get(0).from(), runs.get(runs.size() - 1).until(), true);
    return runs.size() == 1
        ? any
        : ImpliedCondition.allOf(List.of(compared(Operator.EQUAL, around), any));
  }

  private Optional<ImpliedCondition> compared(Operator operator, Days days) {
    Optional<ImpliedCondition> before = bound(Operator.LESS, days.from(), days);
    Optional<ImpliedCondition> from = bound(Operator.GREATER_OR_EQUAL, days.from(), days);
    Optional<ImpliedCondition> until = bound(Operator.LESS, days.until(), days);
    Optional<ImpliedCondition> after = bound(Operator.GREATER_OR_EQUAL, days.until(), days);
    return switch (operator) {
      case EQUAL -> ImpliedCondition.allOf(List.of(from, until));
      case NOT_EQUAL -> ImpliedCondition.anyOf(List.of(before, after)).filter(any -> days.exact());
      case LESS -> days.exact() ? before : until;
      case LESS_OR_EQUAL -> until;
      case GREATER -> days.exact() ? after : from;
      case GREATER_OR_EQUAL -> from;
    };
  }

  /** Where the clocks change at midnight, Java and DuckDB may not agree on when a day starts. */
  private Optional<ImpliedCondition> bound(Operator operator, LocalDate day, Days days) {
    boolean dates = subject.column().type() == Scalar.DATE;
    if (!ConstantFolder.isOrdinary(day)
        || (!dates && zone.getRules().getValidOffsets(day.atStartOfDay()).size() != 1)) {
      return Optional.empty();
    }
    Condition bound =
        new Comparison(target, operator, dates ? day : day.atStartOfDay(zone).toInstant());
    return Optional.of(new ImpliedCondition(bound, days.exact()));
  }

  private Optional<Days> days(OfPeriod period, Expression other) {
    if (!(other instanceof Constant constant)) {
      return Optional.empty();
    }
    try {
      if (period instanceof Truncated truncated) {
        return starting(truncated, constant);
      }
      return period instanceof DatePart part
          ? constants
              .exact(constant, Scalar.BIGINT)
              .flatMap(number -> numbered(part, (Long) number))
          : constants
              .exact(constant, Scalar.VARCHAR)
              .flatMap(text -> spelt((Formatted) period, (String) text));
    } catch (DateTimeException | ArithmeticException noSuchDay) {
      return Optional.empty();
    }
  }

  private Optional<Days> starting(Truncated truncated, Constant constant) {
    // DuckDB reads any longer text differently as a DATE and as an instant.
    boolean oneReading =
        constant
            .literal()
            .map(text -> text.toString().matches("\\d{4}-\\d\\d-\\d\\d"))
            .orElse(true);
    Optional<Folded> folded =
        oneReading ? constants.fold(constant, truncated.column().type()) : Optional.empty();
    return folded.map(
        start -> {
          LocalDate day =
              start.value() instanceof Instant instant
                  ? LocalDate.ofInstant(instant, zone)
                  : (LocalDate) start.value();
          boolean midnight =
              start.value().equals(day) || start.value().equals(day.atStartOfDay(zone).toInstant());
          Days days = Days.of(day, truncated.unit());
          return new Days(days.from(), days.until(), days.exact() && midnight && start.exact());
        });
  }

  private Optional<Days> numbered(DatePart part, long number) {
    int value = Math.toIntExact(number);
    Optional<LocalDate> first =
        switch (part.unit()) {
          case "year" -> Optional.of(LocalDate.of(value, 1, 1));
          case "quarter" ->
              start(part, "year").map(year -> year.with(IsoFields.QUARTER_OF_YEAR, value));
          case "month" -> start(part, "year").map(year -> year.withMonth(value));
          default -> start(part, "month").map(month -> month.withDayOfMonth(value));
        };
    return first.map(day -> Days.of(day, part.unit()));
  }

  /** The first day of the year or month that another condition names. */
  private Optional<LocalDate> start(DatePart part, String unit) {
    DatePart larger = new DatePart(part.column(), unit);
    return given.stream()
        .flatMap(
            condition ->
                condition instanceof Expression.Compare compare
                        && compare.operator() == Operator.EQUAL
                        && compare.left().equals(larger)
                    ? days(larger, compare.right()).stream()
                    : Optional.<Days>empty().stream())
        .map(Days::from)
        .findFirst();
  }

  private static Optional<Days> spelt(Formatted formatted, String text) {
    Matcher format = FORMAT.matcher(formatted.format());
    if (!format.matches()) {
      return Optional.empty();
    }
    String digits = "\\E(\\d\\d)\\Q";
    Matcher parts =
        Pattern.compile(
                Pattern.quote(formatted.format())
                    .replace("%Y", "\\E(\\d{4})\\Q")
                    .replace("%m", digits)
                    .replace("%d", digits))
            .matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    int count = parts.groupCount();
    LocalDate day =
        LocalDate.of(
            Integer.parseInt(parts.group(1)),
            count > 1 ? Integer.parseInt(parts.group(2)) : 1,
            count > 2 ? Integer.parseInt(parts.group(3)) : 1);
    return Optional.of(Days.of(day, List.of("year", "month", "day").get(count - 1)));
  }
}
