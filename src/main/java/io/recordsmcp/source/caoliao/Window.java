package io.recordsmcp.source.caoliao;

import io.recordsmcp.source.Condition;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** A span of submission times, in epoch seconds. Both ends belong to it. */
record Window(long from, long until) {
  /** Its ends stand for "no bound". */
  static final Window ALWAYS = new Window(0, 1L << 40);

  /** The seconds that meet a comparison with this instant, if they are one span. */
  static Optional<Window> meeting(Condition.Operator operator, Instant instant) {
    long floor = instant.getEpochSecond();
    long ceiling = instant.getNano() == 0 ? floor : floor + 1;
    return switch (operator) {
      case EQUAL -> Optional.of(new Window(ceiling, floor));
      case NOT_EQUAL -> Optional.empty();
      case LESS -> Optional.of(new Window(ALWAYS.from, ceiling - 1));
      case LESS_OR_EQUAL -> Optional.of(new Window(ALWAYS.from, floor));
      case GREATER -> Optional.of(new Window(floor + 1, ALWAYS.until));
      case GREATER_OR_EQUAL -> Optional.of(new Window(ceiling, ALWAYS.until));
    };
  }

  Window within(Window other) {
    return new Window(Math.max(from, other.from), Math.min(until, other.until));
  }

  boolean isEmpty() {
    return from > until;
  }

  boolean holds(long second) {
    return second >= from && second <= until;
  }

  /** Whether reading in this direction meets that second before it enters the window. */
  boolean comesAfter(long second, boolean newestFirst) {
    return newestFirst ? second > until : second < from;
  }

  /** What is left when reading in this direction has come to that second. */
  Window restFrom(long second, boolean newestFirst) {
    return newestFirst ? new Window(from, second) : new Window(second, until);
  }

  /** Up to this many parts of equal length, the newest first. */
  List<Window> cut(long parts) {
    long length = until - from + 1;
    long count = Math.min(parts, length);
    return LongStream.iterate(count, part -> part > 0, part -> part - 1)
        .mapToObj(
            part ->
                new Window(from + length * (part - 1) / count, from + length * part / count - 1))
        .toList();
  }
}
