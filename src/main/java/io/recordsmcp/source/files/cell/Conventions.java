package io.recordsmcp.source.files.cell;

import static java.util.stream.Collectors.toSet;

import java.time.ZoneId;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * What settles a column whose own values can be read in two ways.
 *
 * @param zone of times without an offset
 */
public record Conventions(
    ZoneId zone, Optional<DateOrder> dateOrder, Optional<DecimalMark> decimalMark, Hint hint) {
  /** What a file's separator suggests. */
  public enum Hint {
    /** Those who write decimal commas do not separate cells with commas. */
    COMMAS,
    /** They use semicolons, as do some others. */
    SEMICOLONS,
    NONE
  }

  /** Before any column has shown it. */
  public DecimalMark likelyMark() {
    return decimalMark.orElse(hint == Hint.SEMICOLONS ? DecimalMark.COMMA : DecimalMark.POINT);
  }

  public Conventions withHint(Hint newHint) {
    return new Conventions(zone, dateOrder, decimalMark, newHint);
  }

  /** What a file's columns prove counts for more than a setting, which covers a whole folder. */
  public Conventions provenBy(Collection<ColumnProfile> columns) {
    return new Conventions(
        zone,
        agreed(columns, ColumnProfile::provenDateOrder).or(() -> dateOrder),
        agreed(columns, ColumnProfile::provenDecimalMark).or(() -> decimalMark),
        hint);
  }

  private static <T> Optional<T> agreed(
      Collection<ColumnProfile> columns, Function<ColumnProfile, Optional<T>> proof) {
    Set<T> proven = columns.stream().map(proof).flatMap(Optional::stream).collect(toSet());
    return proven.size() == 1 ? proven.stream().findFirst() : Optional.empty();
  }
}
