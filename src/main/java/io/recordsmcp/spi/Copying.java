package io.recordsmcp.spi;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * How a copy of an object can be kept up to date. The copy is read through {@link Source#plan}, so
 * a way that the scans turn out not to support costs requests, never correctness.
 *
 * @param leftOut fields that a copy must not hold, because a plain scan gives them wrongly, at a
 *     further cost, or not at all. A statement that reads one goes to the vendor
 */
public record Copying(Changes changes, Set<String> leftOut) {
  /** What finds changes at less cost than reading every record again. */
  public sealed interface Changes {}

  /** Only a full read finds them. */
  public record Untracked() implements Changes {}

  /**
   * Adding or editing a record sets a time in it.
   *
   * @param rangeField a BIGINT or TIMESTAMPTZ that never changes, by whose ranges the vendor can
   *     count. Without one, a deletion takes a full read
   * @param missed what can change without moving the time, as in "formulas and rollups"
   */
  public record UpdateTime(String field, Optional<String> rangeField, String missed)
      implements Changes {}

  /**
   * A record has the time of its creation, by whose ranges the vendor can count. Edits leave no
   * mark.
   */
  public record CreationTime(String field) implements Changes {}

  /**
   * No record has changed while the revision stands. Fetched pages are kept for that long, too.
   *
   * @param current asks the vendor; empty if it gives none
   * @param last what the vendor last said, without a request; empty if nothing
   * @param computed fields whose values may change all the same
   */
  public record Revision(
      Function<Call, String> current, Supplier<String> last, Set<String> computed)
      implements Changes {
    /** Whether these fields keep their values while it stands. */
    public boolean tracks(Stream<Field> fields) {
      return fields.map(Field::name).noneMatch(computed::contains);
    }
  }

  public Copying {
    leftOut = Set.copyOf(leftOut);
  }

  /** Leaves out the hidden fields. */
  public static Copying ofVisibleFields(ObjectSchema object, Changes changes) {
    return new Copying(
        changes,
        object.fields().stream()
            .filter(field -> field.has(Field.Trait.HIDDEN))
            .map(Field::name)
            .collect(toSet()));
  }

  /** Takes these fields in after all. */
  public Copying with(Set<String> fields) {
    return new Copying(
        changes, leftOut.stream().filter(name -> !fields.contains(name)).collect(toSet()));
  }
}
