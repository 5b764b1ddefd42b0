package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.Condition;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import tools.jackson.databind.node.ObjectNode;

/** A span of submission times, in epoch seconds. Both ends belong to it. */
record TimeRange(long from, long until) {
  /** Its ends stand for "no bound". */
  static final TimeRange ALWAYS = new TimeRange(0, 1L << 40);

  /** The seconds that meet a comparison with this instant, if they are one span. */
  static Optional<TimeRange> meeting(Condition.Operator operator, Instant instant) {
    long floor = instant.getEpochSecond();
    long ceiling = instant.getNano() == 0 ? floor : floor + 1;
    return switch (operator) {
      case EQUAL -> Optional.of(new TimeRange(ceiling, floor));
      case NOT_EQUAL -> Optional.empty();
      case LESS -> Optional.of(new TimeRange(ALWAYS.from, ceiling - 1));
      case LESS_OR_EQUAL -> Optional.of(new TimeRange(ALWAYS.from, floor));
      case GREATER -> Optional.of(new TimeRange(floor + 1, ALWAYS.until));
      case GREATER_OR_EQUAL -> Optional.of(new TimeRange(ceiling, ALWAYS.until));
    };
  }

  TimeRange within(TimeRange other) {
    return new TimeRange(Math.max(from, other.from), Math.min(until, other.until));
  }

  boolean isEmpty() {
    return from > until;
  }

  boolean holds(long second) {
    return second >= from && second <= until;
  }

  /** Whether reading in this direction meets that second before it enters the range. */
  boolean comesAfter(long second, boolean newestFirst) {
    return newestFirst ? second > until : second < from;
  }

  /** What is left when reading in this direction has come to that second. */
  TimeRange restFrom(long second, boolean newestFirst) {
    return newestFirst ? new TimeRange(from, second) : new TimeRange(second, until);
  }

  /** Up to this many parts of equal length, the newest first. */
  List<TimeRange> cut(long parts) {
    long length = until - from + 1;
    long count = Math.min(parts, length);
    return LongStream.iterate(count, part -> part > 0, part -> part - 1)
        .mapToObj(
            part ->
                new TimeRange(from + length * (part - 1) / count, from + length * part / count - 1))
        .toList();
  }

  /** As it is sent: a second wider at each end that Caoliao may leave out. */
  TimeRange widened(boolean atStart, boolean atEnd) {
    // Caoliao may read 0 as "no bound", and a number past 32 bits as milliseconds.
    long start = Math.min(from, Integer.MAX_VALUE) - (atStart ? 1 : 0);
    long end = Math.max(until, 1) + (atEnd ? 1 : 0);
    return new TimeRange(start, end > Integer.MAX_VALUE ? Long.MAX_VALUE : end).within(ALWAYS);
  }

  ObjectNode addTo(ObjectNode parameters) {
    if (from > ALWAYS.from) {
      parameters.put("start_time", from);
    }
    return until < ALWAYS.until ? parameters.put("end_time", until) : parameters;
  }
}
