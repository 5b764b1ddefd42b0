package io.recordsmcp.source.files.cell;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;

/**
 * Places local times in a zone in SQL, just as Java does. DuckDB's own way has other tables, and
 * takes the later of two times where clocks go back.
 */
public final class LocalTimes {
  private static final Instant HORIZON = Instant.parse("2100-01-01T00:00:00Z");
  private static final long MICROS = 1_000_000;

  private LocalTimes() {}

  /**
   * SQL for a TIMESTAMPTZ. It fails for a time so late that the zone's offset was not worked out.
   */
  public static String inZone(String timestamp, ZoneId zone) {
    ZoneRules rules = zone.getRules();
    List<Long> ends = new ArrayList<>();
    List<String> offsets = new ArrayList<>();
    ZoneOffsetTransition next = rules.nextTransition(Instant.MIN);
    for (;
        next != null && next.getInstant().isBefore(HORIZON);
        next = rules.nextTransition(next.getInstant())) {
      // A time that is skipped or repeated has the offset from before the change.
      LocalDateTime end = next.isGap() ? next.getDateTimeAfter() : next.getDateTimeBefore();
      ends.add(end.toEpochSecond(ZoneOffset.UTC) * MICROS);
      offsets.add(micros(next.getOffsetBefore()));
    }
    if (next != null) {
      ends.add(HORIZON.getEpochSecond() * MICROS);
    }
    offsets.add(micros(rules.getOffset(HORIZON)));
    if (next != null) {
      offsets.add("CASE WHEN t IS NOT NULL THEN error('The time is too late') END");
    }
    return "make_timestamptz(list_transform([epoch_us(%s)], lambda t: t - %s)[1])"
        .formatted(timestamp, offset(ends, offsets, 0, ends.size()));
  }

  /** A binary search among the offsets from the first to the last. */
  private static String offset(List<Long> ends, List<String> offsets, int first, int last) {
    if (first == last) {
      return offsets.get(first);
    }
    int middle = (first + last) / 2;
    return "CASE WHEN t < %s THEN %s ELSE %s END"
        .formatted(
            ends.get(middle),
            offset(ends, offsets, first, middle),
            offset(ends, offsets, middle + 1, last));
  }

  private static String micros(ZoneOffset offset) {
    return "(" + offset.getTotalSeconds() * MICROS + ")::BIGINT";
  }
}
