package io.recordsmcp.export;

import io.recordsmcp.render.ValueFormatter;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Optional;

/** Values as spreadsheets have them, which know no time zones. */
final class SheetValues {
  private final ZoneId zone;
  private final ValueFormatter formatter;

  SheetValues(ZoneId zone) {
    this.zone = zone;
    this.formatter = new ValueFormatter(zone);
  }

  /** Empty for what is no time, and for a time that the zone's clocks show twice. */
  Optional<LocalDateTime> localTime(Object value) {
    if (value instanceof Instant instant) {
      return Optional.of(LocalDateTime.ofInstant(instant, zone))
          .filter(time -> zone.getRules().getValidOffsets(time).size() == 1);
    }
    return value instanceof LocalDateTime time ? Optional.of(time) : Optional.empty();
  }

  /** Excel reads a time only with a space before it and no offset after it. */
  String text(Object value) {
    return localTime(value)
        .map(time -> formatter.text(time).replace('T', ' '))
        .orElseGet(() -> formatter.text(value));
  }

  static boolean isFiniteNumber(Object value) {
    return value instanceof Double number ? Double.isFinite(number) : value instanceof Number;
  }
}
