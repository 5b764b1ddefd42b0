package io.recordsmcp.source.caoliao;

import io.recordsmcp.kit.filter.ValueList;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.text.Texts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The part of a request's conditions that Caoliao can apply.
 *
 * @param queries which together hold every match; empty if none can match
 * @param sent the conditions that the queries and the range stand for
 * @param exact the conditions that every selected record in the range meets
 */
record CaoliaoFilter(
    List<RecordQuery> queries, TimeRange range, Set<Condition> sent, Set<Condition> exact) {
  private static final int MOST_QUERIES = 20;

  /** One filter's values that meet all of these conditions. */
  private record Choice(FilterKey filter, List<Object> values, List<Condition> conditions) {}

  static CaoliaoFilter of(RecordQuery object, List<Condition> conditions, boolean withTimes) {
    Set<Condition> exact = new HashSet<>();
    TimeRange range = TimeRange.ALWAYS;
    for (Condition condition : conditions) {
      Optional<TimeRange> span = span(condition);
      if (span.isPresent() && withTimes) {
        range = range.within(span.get());
        exact.add(condition);
      }
    }
    Set<Condition> sent = new HashSet<>(exact);
    List<Choice> choices =
        Stream.of(FilterKey.values())
            .flatMap(filter -> choice(filter, object, conditions).stream())
            .sorted(Comparator.comparingInt(choice -> choice.values().size()))
            .toList();
    List<RecordQuery> queries = range.isEmpty() ? List.of() : List.of(object);
    for (Choice choice : choices) {
      if (queries.size() * choice.values().size() <= MOST_QUERIES) {
        queries =
            queries.stream()
                .flatMap(
                    query ->
                        choice.values().stream().map(value -> query.with(choice.filter(), value)))
                .toList();
        sent.addAll(choice.conditions());
        // Whether Caoliao minds letter case is unverified.
        if (choice.values().stream().noneMatch(value -> Texts.hasLetterCase(value.toString()))) {
          exact.addAll(choice.conditions());
        }
      }
    }
    return new CaoliaoFilter(queries, range, sent, exact);
  }

  /** Whether two queries may give the same record, since Caoliao may ignore letter case. */
  boolean mayOverlap() {
    return queries.stream()
            .map(query -> Texts.fold(new TreeMap<>(query.filters()).toString()))
            .distinct()
            .count()
        < queries.size();
  }

  private static Optional<TimeRange> span(Condition condition) {
    return condition instanceof Condition.Comparison comparison
            && comparison.target().is(SystemColumns.SUBMITTED_AT)
        ? TimeRange.meeting(comparison.operator(), (Instant) comparison.value())
        : Optional.empty();
  }

  private static Optional<Choice> choice(
      FilterKey filter, RecordQuery object, List<Condition> conditions) {
    Optional<List<Object>> values = Optional.ofNullable(object.filters().get(filter)).map(List::of);
    List<Condition> used = new ArrayList<>();
    for (Condition condition : conditions) {
      if (condition instanceof Condition.HasElement has
          && has.target().is(filter.column)
          && filter.takes(has.element())) {
        return Optional.of(new Choice(filter, List.of(has.element()), List.of(condition)));
      }
      Optional<List<Object>> allowed =
          new ValueList(filter.column)
              .meeting(condition)
              .filter(all -> all.stream().allMatch(filter::takes));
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
