package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.source.feishu.base.BaseClient.test;
import static io.recordsmcp.source.feishu.base.Clauses.NOT_SENT;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.RowMatcher;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.net.URL;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What Base is sent of a request: a list of ids, or else a filter and a sort. */
final class BaseFilter {
  /** Base compares whole days, in a zone that it may not name. */
  private static final Duration DATE_MARGIN = Duration.ofDays(2);

  private static final int MOST_SORT_KEYS = 100;

  private final BaseObject object;
  private final Set<Condition> sent = new HashSet<>();
  private final Set<Condition> exact = new HashSet<>();
  private final Optional<List<String>> ids;
  private final List<SortKey> order;
  private Clauses clauses = NOT_SENT;
  private boolean namesUnknownOption;

  BaseFilter(ScanRequest request) {
    this.object = BaseObject.of(request.object());
    Optional<Leaf> byId =
        request.conditions().stream()
            .flatMap(condition -> condition instanceof Leaf leaf ? Stream.of(leaf) : Stream.empty())
            .filter(leaf -> leaf.target().is(ObjectSchema.ID) && isEquality(leaf))
            .findFirst();
    this.ids =
        byId.map(
            leaf -> texts(leaf).stream().filter(id -> id.matches("rec\\w+")).sorted().toList());
    byId.ifPresentOrElse(
        leaf -> {
          sent.add(leaf);
          exact.add(leaf);
        },
        () -> request.conditions().forEach(this::add));
    boolean sorted =
        byId.isEmpty()
            && request.order().size() <= MOST_SORT_KEYS
            && request.order().stream()
                .allMatch(
                    key ->
                        !key.nullsFirst()
                            && object.column(key.field()).filter(Column::isSorted).isPresent());
    this.order = sorted ? request.order() : List.of();
  }

  Pushdown pushdown(ScanRequest request) {
    return new Pushdown(sent, exact, order.equals(request.order()), "");
  }

  /** Present if only these records can match. */
  Optional<List<String>> ids() {
    return ids;
  }

  boolean matchesNothing() {
    return clauses.matchesNothing();
  }

  /** Base refuses such an option, so it was left out, which is right unless it is new. */
  boolean namesUnknownOption() {
    return namesUnknownOption;
  }

  void addTo(ObjectNode body) {
    if (!clauses.all().isEmpty()) {
      body.set("filter", clauses.json());
    }
    for (SortKey key : order) {
      body.withArrayProperty("sort")
          .addObject()
          .put("field_name", object.column(key.field()).orElseThrow().field())
          .put("desc", key.descending());
    }
  }

  private void add(Condition condition) {
    Clauses own = translate(condition);
    if (!own.all().isEmpty() && clauses.and(own).fits()) {
      clauses = clauses.and(own);
      sent.add(condition);
      if (own.exact()) {
        exact.add(condition);
      }
    }
  }

  private Clauses translate(Condition condition) {
    if (condition instanceof Condition.And and) {
      return and.parts().stream().map(this::translate).reduce(Clauses::and).orElse(NOT_SENT);
    }
    if (condition instanceof Condition.Or or) {
      return or.parts().stream().map(this::translate).reduce(Clauses::or).orElse(NOT_SENT);
    }
    Leaf leaf = (Leaf) condition;
    return object
        .column(leaf.target().field())
        .filter(column -> !column.computed())
        .map(column -> translate(leaf, column))
        .orElse(NOT_SENT);
  }

  private Clauses translate(Leaf leaf, Column column) {
    List<String> members = leaf.target().members();
    if (leaf instanceof Condition.IsNull isNull) {
      return members.isEmpty() ? emptiness(isNull, column) : NOT_SENT;
    }
    if (!column.isFiltered()) {
      return NOT_SENT;
    }
    return switch (column.kind()) {
      case TEXT -> text(leaf, column);
      case URL -> members.equals(List.of("text")) ? text(leaf, column) : NOT_SENT;
      case OPTION -> option(leaf, column);
      case NUMBER, INTEGER, TIME -> range(leaf, column);
      // Whether "is false" finds a checkbox that nobody has touched is not known.
      case CHECKBOX ->
          RowMatcher.meets(leaf, false) || !RowMatcher.meets(leaf, true)
              ? NOT_SENT
              : Clauses.anyOf(List.of(test(column.field(), "is", "true")), true);
      case PERSON, GROUP, LINK_ID ->
          isEquality(leaf)
                  && (column.many() || members.equals(List.of(ObjectSchema.ID)))
                  && texts(leaf).stream().allMatch(id -> id.matches("\\w+"))
              ? Clauses.anyOf(tests(column, "contains", texts(leaf)), true)
              : NOT_SENT;
      default -> NOT_SENT;
    };
  }

  private static Clauses emptiness(Condition.IsNull isNull, Column column) {
    return switch (column.kind()) {
      // A link whose records are gone still has their ids here, and may be empty to Base.
      case CHECKBOX, LINK, LINK_ID, WITHHELD, OTHER -> NOT_SENT;
      default ->
          Clauses.anyOf(
              List.of(test(column.field(), isNull.negated() ? "isNotEmpty" : "isEmpty")), true);
    };
  }

  /** Base may ignore letter case or trim, so no negation is sent, and nothing is exact. */
  private static Clauses text(Leaf leaf, Column column) {
    List<String> values = texts(leaf);
    boolean contains =
        leaf instanceof Condition.Contains part
            && !(part.ignoreCase() && Texts.hasLetterCase(part.part()));
    return (contains || isEquality(leaf))
            && values.stream().allMatch(value -> !value.isEmpty() && value.equals(value.strip()))
        ? Clauses.anyOf(tests(column, contains ? "contains" : "is", values), false)
        : NOT_SENT;
  }

  private Clauses option(Leaf leaf, Column column) {
    boolean negated =
        leaf instanceof Condition.In in
            ? in.negated()
            : leaf instanceof Comparison comparison && comparison.operator() == Operator.NOT_EQUAL;
    List<String> options = column.options();
    boolean distinct =
        options.stream()
                .map(name -> Texts.fold(Normalizer.normalize(name, Normalizer.Form.NFKC).strip()))
                .distinct()
                .count()
            == options.size();
    if (negated ? !distinct : !isEquality(leaf)) {
      return NOT_SENT;
    }
    List<String> known = texts(leaf).stream().filter(options::contains).toList();
    namesUnknownOption |= known.size() < texts(leaf).size();
    return negated
        ? Clauses.allOf(tests(column, "isNot", known), true)
            .and(Clauses.allOf(List.of(test(column.field(), "isNotEmpty")), true))
        : Clauses.anyOf(tests(column, column.many() ? "contains" : "is", known), distinct);
  }

  private static Clauses range(Leaf leaf, Column column) {
    if (isEquality(leaf)) {
      return leaf.constants().stream()
          .map(
              value ->
                  column.kind() == FieldKind.INTEGER
                      ? Clauses.anyOf(List.of(test(column.field(), "is", value.toString())), true)
                      : bound(column, value, true, true).and(bound(column, value, false, true)))
          .reduce(Clauses::or)
          .orElse(NOT_SENT);
    }
    if (!(leaf instanceof Comparison comparison) || comparison.operator() == Operator.NOT_EQUAL) {
      return NOT_SENT;
    }
    Operator operator = comparison.operator();
    return bound(
        column,
        comparison.value(),
        operator == Operator.GREATER || operator == Operator.GREATER_OR_EQUAL,
        operator == Operator.GREATER_OR_EQUAL || operator == Operator.LESS_OR_EQUAL);
  }

  private static Clauses bound(Column column, Object value, boolean lower, boolean inclusive) {
    String operator = lower ? "isGreater" : "isLess";
    if (value instanceof Instant time) {
      Instant wide = lower ? time.minus(DATE_MARGIN) : time.plus(DATE_MARGIN);
      return wide.isAfter(Instant.EPOCH)
          ? Clauses.anyOf(
              List.of(
                  test(column.field(), operator, "ExactDate", Long.toString(wide.toEpochMilli()))),
              false)
          : NOT_SENT;
    }
    if (value instanceof Double number) {
      // Base may compare a number as it is shown.
      BigDecimal step = lower ? column.displayStep().negate() : column.displayStep();
      return Math.abs(number) < 1e12
          ? Clauses.anyOf(
              List.of(
                  test(
                      column.field(),
                      operator + "Equal",
                      BigDecimal.valueOf(number).add(step).toPlainString())),
              false)
          : NOT_SENT;
    }
    return Clauses.anyOf(
        List.of(test(column.field(), operator + (inclusive ? "Equal" : ""), value.toString())),
        true);
  }

  private static boolean isEquality(Leaf leaf) {
    return leaf instanceof Condition.HasElement
        || (leaf instanceof Condition.In in && !in.negated())
        || (leaf instanceof Comparison comparison && comparison.operator() == Operator.EQUAL);
  }

  private static List<String> texts(Leaf leaf) {
    return leaf.constants().stream().map(Object::toString).distinct().toList();
  }

  private static List<JsonNode> tests(Column column, String operator, List<String> values) {
    return values.stream().map(value -> test(column.field(), operator, value)).toList();
  }
}
