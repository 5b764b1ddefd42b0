package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.text.SqlText;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times under one order of day and month. */
final class DateCandidate extends TypeCandidate {
  private static final Pattern COMPACT = Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)");
  private static final Pattern CASTABLE = Pattern.compile("\\d{4}[-/].*");
  private static final Pattern ISO_TIME =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,6})?(Z|[-+]\\d\\d(:\\d\\d)?)?)?");
  private static final Pattern PART = Pattern.compile("\\d+|[A-Za-z]{2,}");

  private final DateOrder order;
  private final boolean takesCompact;
  private String first = "";
  private String firstOrdered = "";
  private boolean anyTime;
  private boolean anyWithoutOffset;
  private boolean anyWithOffset;
  private boolean anyDressed;

  /** With {@code takesCompact}, 20240305 is a date too. */
  DateCandidate(DateOrder order, boolean takesCompact) {
    this.order = order;
    this.takesCompact = takesCompact;
  }

  DateOrder order() {
    return order;
  }

  /** The first cell whose day depends on the order, or empty. */
  String firstOrdered() {
    return firstOrdered;
  }

  boolean needsZone() {
    return anyTime && anyWithoutOffset;
  }

  @Override
  boolean learn(Cell cell) {
    WrittenDate date = parse(cell);
    if (date == null) {
      return false;
    }
    if (first.isEmpty()) {
      first = cell.trimmed();
    }
    if (firstOrdered.isEmpty()
        && date.needsOrder()
        && date.day().getDayOfMonth() != date.day().getMonthValue()) {
      firstOrdered = cell.trimmed();
    }
    // Spreadsheets and databases write a plain date with a time of midnight.
    anyTime |=
        date.offset() != null || (date.time() != null && !date.time().equals(LocalTime.MIDNIGHT));
    anyWithoutOffset |= date.offset() == null;
    anyWithOffset |= date.offset() != null;
    anyDressed = anyDressed || (cell.isoDate() == null && !ISO_TIME.matcher(cell.text()).matches());
    return true;
  }

  @Override
  DataType type() {
    return anyTime ? Scalar.TIMESTAMPTZ : Scalar.DATE;
  }

  @Override
  @Nullable Object read(Cell cell, DataType type, ZoneId zone) {
    WrittenDate date = parse(cell);
    if (date == null) {
      return null;
    }
    return type == Scalar.DATE ? date.day() : date.instant(zone);
  }

  @Override
  Optional<UnaryOperator<String>> exactCast(ZoneId zone) {
    if (anyDressed || (anyWithOffset && anyWithoutOffset)) {
      return Optional.empty();
    }
    return Optional.of(
        needsZone()
            ? text -> LocalTimes.inZone(text + "::TIMESTAMP", zone)
            : text -> text + "::" + type().sql());
  }

  @Override
  Optional<String> routine() {
    String day = "\\d{4}-\\d\\d-\\d\\d";
    String time = "[ T]([01]\\d|2[0-3]):[0-5]\\d";
    String seconds = ":[0-5]\\d(\\.\\d{1,6})?";
    if (anyWithOffset) {
      return Optional.of(day + time + seconds + "(Z|[-+](0\\d|1[0-4])(:[0-5]\\d)?)");
    }
    return Optional.of(anyTime ? "%s(%s(%s)?)?".formatted(day, time, seconds) : day);
  }

  @Override
  String plural() {
    return "dates";
  }

  @Override
  String cast(String column) {
    return CASTABLE.matcher(first).matches()
        ? super.cast(column)
        : "try_strptime(%s, %s)".formatted(column, SqlText.literal(formatOfFirst()));
  }

  private String formatOfFirst() {
    if (COMPACT.matcher(first).matches()) {
      return "%Y%m%d";
    }
    Iterator<String> numbers = numbersOfFirst().iterator();
    return PART.matcher(first)
        .replaceAll(
            match -> {
              String part = match.group();
              if (!Character.isDigit(part.charAt(0))) {
                return part.length() == 2 ? "%p" : part.length() == 3 ? "%b" : "%B";
              }
              String specifier = numbers.hasNext() ? numbers.next() : part;
              return specifier.equals("%Y") && part.length() == 2 ? "%y" : specifier;
            });
  }

  private List<String> numbersOfFirst() {
    String hour = first.matches("(?i).*[ap]m") ? "%I" : "%H";
    if (first.matches("\\d{4}.*")) {
      return List.of("%Y", "%m", "%d", hour, "%M", "%S");
    }
    if (first.matches(".*[A-Za-z]{3}.*")) {
      return List.of("%d", "%Y", hour, "%M", "%S");
    }
    return order == DateOrder.DMY || first.matches("\\d+\\..*")
        ? List.of("%d", "%m", "%Y", hour, "%M", "%S")
        : List.of("%m", "%d", "%Y", hour, "%M", "%S");
  }

  private @Nullable WrittenDate parse(Cell cell) {
    WrittenDate iso = cell.isoDate();
    if (iso != null) {
      return iso;
    }
    String text = cell.plain();
    if (takesCompact && text.length() == "yyyymmdd".length()) {
      text = COMPACT.matcher(text).replaceFirst("$1-$2-$3");
    }
    return WrittenDate.parse(text, order);
  }
}
