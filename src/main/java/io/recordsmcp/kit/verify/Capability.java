package io.recordsmcp.kit.verify;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.SortKey;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One thing that a vendor is relied on to do for an object. Its name holds no record value.
 *
 * @param instead what happens when it fails
 * @param instance empty for all uses. Otherwise it narrows a verdict to these very conditions or
 *     keywords, and so may hold values
 */
public record Capability(String name, String instead, Optional<Object> instance) {
  private static final String FILTERED_HERE = "the condition is applied here";

  static final Capability PAGING = of("paging", "an answer that no total confirms says PARTIAL");
  static final Capability SEARCH = of("the search index", "records are read and searched here");

  /** That the features of a plain scan let any record through. */
  static final Capability LISTING =
      of("the listing of records", "an answer with no records says PARTIAL");

  static final Capability TOTALS = of(VendorFeature.TOTALS);

  static Capability of(String name, String instead) {
    return new Capability(name, instead, Optional.empty());
  }

  static Capability of(VendorFeature feature) {
    return of(
        feature.equals(VendorFeature.TOTALS) ? "the total" : feature.name(), feature.instead());
  }

  static Capability of(Condition condition) {
    if (condition instanceof Leaf leaf) {
      String path =
          Stream.concat(Stream.of(leaf.target().field()), leaf.target().members().stream())
              .collect(joining("."));
      return of(path + " " + operator(leaf), FILTERED_HERE);
    }
    if (condition instanceof Condition.Or or) {
      return of(
          or.parts().stream().allMatch(Leaf.class::isInstance) ? "OR" : "AND inside OR",
          FILTERED_HERE);
    }
    return of("AND", "only one condition is sent");
  }

  static Capability of(List<SortKey> order) {
    String keys =
        order.stream()
            .map(
                key ->
                    key.field()
                        + (key.descending() ? " DESC" : "")
                        + (key.nullsFirst() ? " NULLS FIRST" : ""))
            .collect(joining(", "));
    return of("ORDER BY " + keys, VendorFeature.REQUESTED_ORDER.instead());
  }

  static Capability pagingOf(List<SortKey> order) {
    return of("paging under " + of(order).name(), VendorFeature.REQUESTED_ORDER.instead());
  }

  /** A vendor's search is another endpoint, which may filter and sort in its own way. */
  Capability in(Optional<Keywords> search) {
    return search.isEmpty() ? this : new Capability(name + " in a search", instead, instance);
  }

  Capability only(Object use) {
    return new Capability(name, instead, Optional.of(use));
  }

  private static String operator(Leaf leaf) {
    if (leaf instanceof Condition.In in) {
      return in.values().size() == 1
          ? (in.negated() ? "<>" : "=")
          : (in.negated() ? "NOT IN" : "IN");
    }
    if (leaf instanceof Condition.IsNull isNull) {
      return isNull.negated() ? "IS NOT NULL" : "IS NULL";
    }
    if (!(leaf instanceof Comparison comparison)) {
      return leaf instanceof Condition.Contains ? "LIKE" : "list_contains";
    }
    return switch (comparison.operator()) {
      case EQUAL -> "=";
      case NOT_EQUAL -> "<>";
      case LESS -> "<";
      case LESS_OR_EQUAL -> "<=";
      case GREATER -> ">";
      case GREATER_OR_EQUAL -> ">=";
    };
  }
}
