package io.recordsmcp.source.feishu.base;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A filter in the deepest form that Base takes: all clauses must hold, each by any of its tests. So
 * one without clauses lets every record through, and one with an empty clause none.
 */
record Clauses(List<List<JsonNode>> all) {
  private static final int MOST_TESTS = 50;
  private static final int MOST_CHARACTERS = 2_000;

  /** Lets every record through where the result would be too large. */
  Clauses or(Clauses other) {
    if (all.size() * other.all.size() > MOST_TESTS) {
      return new Clauses(List.of());
    }
    List<List<JsonNode>> pairs = new ArrayList<>();
    all.forEach(
        left ->
            other.all.forEach(
                right ->
                    pairs.add(Stream.concat(left.stream(), right.stream()).distinct().toList())));
    return new Clauses(pairs);
  }

  boolean matchesNothing() {
    return all.contains(List.of());
  }

  boolean fits() {
    return all.stream().mapToInt(List::size).sum() <= MOST_TESTS
        && json().toString().length() <= MOST_CHARACTERS;
  }

  JsonNode json() {
    if (all.size() == 1 && all.get(0).size() > 1) {
      return BaseClient.group("or", all.get(0));
    }
    ObjectNode filter =
        BaseClient.group(
            "and",
            all.stream().filter(tests -> tests.size() == 1).map(tests -> tests.get(0)).toList());
    all.stream()
        .filter(tests -> tests.size() > 1)
        .forEach(tests -> filter.withArrayProperty("children").add(BaseClient.group("or", tests)));
    return filter;
  }
}
