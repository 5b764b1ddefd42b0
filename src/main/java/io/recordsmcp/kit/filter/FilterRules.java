package io.recordsmcp.kit.filter;

import io.recordsmcp.spi.Condition;
import java.util.List;
import java.util.Optional;

/**
 * What one vendor's filter can say.
 *
 * @param <F> a filter in the vendor's terms
 */
public interface FilterRules<F> {
  /**
   * A filter that keeps every record which meets a condition.
   *
   * @param exact whether it keeps no other, under any reading of the vendor's documents
   */
  record Translation<F>(F filter, boolean exact) {
    public static <F> Optional<Translation<F>> of(F filter, boolean exact) {
      return Optional.of(new Translation<>(filter, exact));
    }
  }

  /** Empty where nothing can be sent. */
  Optional<Translation<F>> translate(Condition.Leaf leaf);

  /** Of one part at least. */
  F allOf(List<F> parts);

  /** Empty if the vendor cannot say it. */
  default Optional<F> anyOf(List<F> parts) {
    return Optional.empty();
  }

  /** Whether the vendor takes a filter of this size. */
  default boolean fits(F filter) {
    return true;
  }

  /** What all of these must meet. Parts that cannot be sent are left out. */
  default Optional<Translation<F>> and(List<Optional<Translation<F>>> parts) {
    List<F> sent = filters(parts);
    return sent.isEmpty() ? Optional.empty() : Translation.of(allOf(sent), areExact(parts));
  }

  /** What one of these must meet. Each must be sent, or records that meet only it would be lost. */
  default Optional<Translation<F>> or(List<Optional<Translation<F>>> parts) {
    List<F> sent = filters(parts);
    return sent.isEmpty() || sent.size() < parts.size()
        ? Optional.empty()
        : anyOf(sent).flatMap(filter -> Translation.of(filter, areExact(parts)));
  }

  private List<F> filters(List<Optional<Translation<F>>> parts) {
    return parts.stream().flatMap(Optional::stream).map(Translation::filter).toList();
  }

  private boolean areExact(List<Optional<Translation<F>>> parts) {
    return parts.stream().allMatch(part -> part.filter(Translation::exact).isPresent());
  }
}
