package io.recordsmcp.engine.plan;

import io.recordsmcp.spi.Condition;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A condition that every row passing some expression meets.
 *
 * @param equivalent whether the reverse holds too
 */
record ImpliedCondition(Condition condition, boolean equivalent) {
  /** No row meets it. It never reaches a source. */
  static final Condition NEVER = new Condition.Or(List.of());

  static Optional<ImpliedCondition> exactly(Condition condition) {
    return Optional.of(new ImpliedCondition(condition, true));
  }

  /** Leaving a part out of an AND only lets more rows through. */
  static Optional<ImpliedCondition> allOf(List<Optional<ImpliedCondition>> parts) {
    List<ImpliedCondition> known = parts.stream().flatMap(Optional::stream).toList();
    if (known.stream().anyMatch(part -> part.condition().equals(NEVER))) {
      return Optional.of(new ImpliedCondition(NEVER, false));
    }
    return known.isEmpty()
        ? Optional.empty()
        : Optional.of(join(known, known.size() == parts.size(), Condition.And::new));
  }

  /** An OR says nothing unless each of its parts does. */
  static Optional<ImpliedCondition> anyOf(List<Optional<ImpliedCondition>> parts) {
    List<ImpliedCondition> known = parts.stream().flatMap(Optional::stream).toList();
    List<ImpliedCondition> possible =
        known.stream().filter(part -> !part.condition().equals(NEVER)).toList();
    return known.size() < parts.size()
        ? Optional.empty()
        : Optional.of(join(possible, possible.size() == known.size(), Condition.Or::new));
  }

  /** The parts of the outermost ANDs. */
  Stream<Condition> conjuncts() {
    return conjuncts(condition);
  }

  /** Whether a row of nothing but nulls fails it. */
  static boolean rejectsNulls(Condition condition) {
    if (condition instanceof Condition.And and) {
      return and.parts().stream().anyMatch(ImpliedCondition::rejectsNulls);
    }
    if (condition instanceof Condition.Or or) {
      return or.parts().stream().allMatch(ImpliedCondition::rejectsNulls);
    }
    return !(condition instanceof Condition.IsNull isNull) || isNull.negated();
  }

  private static Stream<Condition> conjuncts(Condition condition) {
    return condition instanceof Condition.And and
        ? and.parts().stream().flatMap(ImpliedCondition::conjuncts)
        : Stream.of(condition);
  }

  private static ImpliedCondition join(
      List<ImpliedCondition> parts,
      boolean allParts,
      Function<List<Condition>, Condition> junction) {
    List<Condition> conditions = parts.stream().map(ImpliedCondition::condition).toList();
    return new ImpliedCondition(
        conditions.size() == 1 ? conditions.get(0) : junction.apply(conditions),
        allParts && parts.stream().allMatch(ImpliedCondition::equivalent));
  }
}
