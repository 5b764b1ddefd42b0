package io.recordsmcp.kit.filter;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Pushdown;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a vendor is sent of a request's conditions.
 *
 * @param parts all must hold
 * @param sent the conditions that the parts stand for
 * @param exact those of them that every record which passes meets
 */
public record Filter<F>(List<F> parts, Set<Condition> sent, Set<Condition> exact) {
  /** Takes the conditions in turn, each that still fits. */
  public static <F> Filter<F> compile(List<Condition> conditions, FilterRules<F> rules) {
    List<F> parts = new ArrayList<>();
    Set<Condition> sent = new HashSet<>();
    Set<Condition> exact = new HashSet<>();
    for (Condition condition : conditions) {
      Optional<FilterRules.Translation<F>> own = translate(condition, rules);
      if (own.isEmpty()) {
        continue;
      }
      parts.add(own.get().filter());
      if (!rules.fits(rules.allOf(List.copyOf(parts)))) {
        parts.remove(parts.size() - 1);
        continue;
      }
      sent.add(condition);
      if (own.get().exact()) {
        exact.add(condition);
      }
    }
    return new Filter<>(List.copyOf(parts), sent, exact);
  }

  /** For a scan that uses no search index. */
  public Pushdown pushdown(boolean ordered) {
    return new Pushdown(sent, exact, ordered, "");
  }

  private static <F> Optional<FilterRules.Translation<F>> translate(
      Condition condition, FilterRules<F> rules) {
    if (condition instanceof Condition.And and) {
      return rules.and(and.parts().stream().map(part -> translate(part, rules)).toList());
    }
    return condition instanceof Condition.Or or
        ? rules.or(or.parts().stream().map(part -> translate(part, rules)).toList())
        : rules.translate((Condition.Leaf) condition);
  }
}
