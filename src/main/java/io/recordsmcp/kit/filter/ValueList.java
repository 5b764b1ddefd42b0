package io.recordsmcp.kit.filter;

import io.recordsmcp.spi.Condition;
import java.util.List;
import java.util.Optional;

/** The rules of a vendor that can only be asked for given values of one field, such as ids. */
public record ValueList(String field) implements FilterRules<List<Object>> {
  /** The only values that can meet these conditions, if they leave only some. */
  public Optional<List<Object>> valuesOf(Filter<List<Object>> filter) {
    return filter.parts().isEmpty() ? Optional.empty() : Optional.of(allOf(filter.parts()));
  }

  /** The values that meet a condition, if it says nothing else. */
  public Optional<List<Object>> meeting(Condition condition) {
    Filter<List<Object>> filter = Filter.compile(List.of(condition), this);
    return valuesOf(filter).filter(values -> filter.exact().contains(condition));
  }

  @Override
  public Optional<Translation<List<Object>>> translate(Condition.Leaf leaf) {
    return leaf.target().is(field) && leaf.isEquality() && !(leaf instanceof Condition.HasElement)
        ? Translation.of(leaf.constants().stream().distinct().toList(), true)
        : Optional.empty();
  }

  @Override
  public List<Object> allOf(List<List<Object>> parts) {
    return parts.get(0).stream()
        .filter(value -> parts.stream().skip(1).allMatch(part -> part.contains(value)))
        .toList();
  }

  @Override
  public Optional<List<Object>> anyOf(List<List<Object>> parts) {
    return Optional.of(parts.stream().flatMap(List::stream).distinct().toList());
  }
}
