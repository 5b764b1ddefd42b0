package io.recordsmcp.source.caoliao;

import io.recordsmcp.source.Condition;
import io.recordsmcp.text.Texts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The part of a request's conditions that Caoliao can apply.
 *
 * @param selections which together hold every match, and share no record; empty if none can match
 * @param exact the conditions that every selected record in the window meets
 */
record Criteria(List<Selection> selections, Window window, Set<Condition> exact) {
  private static final int MOST_SELECTIONS = 20;

  /** One filter's values that meet all of these conditions. */
  private record Choice(Filter filter, List<Object> values, List<Condition> conditions) {}

  static Criteria of(Selection object, List<Condition> conditions) {
    Set<Condition> exact = new HashSet<>();
    Window window = Window.ALWAYS;
    for (Condition condition : conditions) {
      Optional<Window> span = span(condition);
      if (span.isPresent()) {
        window = window.within(span.get());
        exact.add(condition);
      }
    }
    List<Choice> choices =
        Stream.of(Filter.values())
            .flatMap(filter -> choice(filter, object, conditions).stream())
            .sorted(Comparator.comparingInt(choice -> choice.values().size()))
            .toList();
    List<Selection> selections = window.isEmpty() ? List.of() : List.of(object);
    for (Choice choice : choices) {
      if (selections.size() * choice.values().size() <= MOST_SELECTIONS) {
        selections =
            selections.stream()
                .flatMap(
                    selection ->
                        choice.values().stream()
                            .map(value -> selection.with(choice.filter(), value)))
                .toList();
        if (choice.values().stream().noneMatch(value -> hasLetterCase(value.toString()))) {
          exact.addAll(choice.conditions());
        }
      }
    }
    return new Criteria(selections, window, exact);
  }

  /** The values that a condition allows a column, if it is an equality or a choice of them. */
  static Optional<List<Object>> allowed(Condition condition, String column) {
    if (condition instanceof Condition.Comparison comparison
        && comparison.operator() == Condition.Operator.EQUAL
        && comparison.target().is(column)) {
      return Optional.of(List.of(comparison.value()));
    }
    if (condition instanceof Condition.In in && !in.negated() && in.target().is(column)) {
      return Optional.of(in.values());
    }
    if (condition instanceof Condition.Or or) {
      List<List<Object>> parts =
          or.parts().stream().flatMap(part -> allowed(part, column).stream()).toList();
      return Optional.of(parts.stream().flatMap(List::stream).distinct().toList())
          .filter(values -> parts.size() == or.parts().size());
    }
    return Optional.empty();
  }

  /** Whether Caoliao minds letter case is unverified. */
  static boolean hasLetterCase(String text) {
    return !Texts.fold(text).equals(text.toUpperCase(Locale.ROOT));
  }

  private static Optional<Window> span(Condition condition) {
    return condition instanceof Condition.Comparison comparison
            && comparison.target().is(RecordParts.SUBMITTED_AT)
        ? Window.meeting(comparison.operator(), (Instant) comparison.value())
        : Optional.empty();
  }

  private static Optional<Choice> choice(
      Filter filter, Selection object, List<Condition> conditions) {
    Optional<List<Object>> values = Optional.ofNullable(object.filters().get(filter)).map(List::of);
    List<Condition> used = new ArrayList<>();
    for (Condition condition : conditions) {
      if (condition instanceof Condition.HasElement has
          && has.target().is(filter.column)
          && filter.takes(has.element())) {
        return Optional.of(new Choice(filter, List.of(has.element()), List.of(condition)));
      }
      Optional<List<Object>> allowed =
          allowed(condition, filter.column).filter(all -> all.stream().allMatch(filter::takes));
      if (allowed.isPresent()) {
        values =
            Optional.of(
                values.orElse(allowed.get()).stream().filter(allowed.get()::contains).toList());
        used.add(condition);
      }
    }
    return values.map(left -> new Choice(filter, left, used));
  }
}
