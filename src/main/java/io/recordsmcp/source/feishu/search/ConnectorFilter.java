package io.recordsmcp.source.feishu.search;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.ObjectSchema;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The one condition that Feishu can apply to items: a list of ids. */
final class ConnectorFilter {
  private ConnectorFilter() {}

  /** The only ids that can meet a condition; empty if it leaves them open. */
  static Optional<Set<String>> idsMeeting(Condition condition) {
    if (condition instanceof Condition.And and) {
      return and.parts().stream()
          .flatMap(part -> idsMeeting(part).stream())
          .reduce((some, others) -> some.stream().filter(others::contains).collect(toSet()));
    }
    if (condition instanceof Condition.Or or) {
      List<Set<String>> parts =
          or.parts().stream().flatMap(part -> idsMeeting(part).stream()).toList();
      return Optional.of(parts.stream().flatMap(Set::stream).collect(toSet()))
          .filter(union -> parts.size() == or.parts().size());
    }
    if (!((Condition.Leaf) condition).target().is(ObjectSchema.ID)) {
      return Optional.empty();
    }
    if (condition instanceof Condition.In in && !in.negated()) {
      return Optional.of(in.values().stream().map(String.class::cast).collect(toSet()));
    }
    return condition instanceof Comparison comparison && comparison.operator() == Operator.EQUAL
        ? Optional.of(Set.of((String) comparison.value()))
        : Optional.empty();
  }
}
