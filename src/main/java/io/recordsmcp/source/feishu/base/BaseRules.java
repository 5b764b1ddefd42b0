package io.recordsmcp.source.feishu.base;

import io.recordsmcp.kit.filter.FilterRules;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What Base's filter can say of a table's fields. */
final class BaseRules implements FilterRules<Clauses> {
  /** Base compares whole days, in a zone that it may not name. */
  private static final Duration DATE_MARGIN = Duration.ofDays(2);

  private final BaseObject object;
  private boolean metUnknownOption;

  BaseRules(BaseObject object) {
    this.object = object;
  }

  /** Whether a condition has named an option that the field does not have. */
  boolean metUnknownOption() {
    return metUnknownOption;
  }

  @Override
  public Optional<Translation<Clauses>> translate(Leaf leaf) {
    return object
        .column(leaf.target().field())
        .filter(column -> !column.computed())
        .flatMap(column -> translate(leaf, column));
  }

  @Override
  public Clauses allOf(List<Clauses> parts) {
    return new Clauses(parts.stream().flatMap(part -> part.all().stream()).distinct().toList());
  }

  @Override
  public Optional<Clauses> anyOf(List<Clauses> parts) {
    return Optional.of(parts.stream().reduce(Clauses::or).orElseThrow())
        .filter(any -> !any.all().isEmpty());
  }

  @Override
  public boolean fits(Clauses clauses) {
    return clauses.fits();
  }

  private Optional<Translation<Clauses>> translate(Leaf leaf, Column column) {
    List<String> members = leaf.target().members();
    if (leaf instanceof Condition.IsNull isNull) {
      return members.isEmpty() ? emptiness(isNull, column) : Optional.empty();
    }
    if (!column.isFiltered()) {
      return Optional.empty();
    }
    return switch (column.kind()) {
      case TEXT -> text(leaf, column);
      case URL -> members.equals(List.of("text")) ? text(leaf, column) : Optional.empty();
      case OPTION -> option(leaf, column);
      case NUMBER, INTEGER, TIME -> range(leaf, column);
      // Whether "is false" finds a checkbox that nobody has touched is not known.
      case CHECKBOX ->
          RowMatcher.meets(leaf, false) || !RowMatcher.meets(leaf, true)
              ? Optional.empty()
              : test(column, true, "is", "true");
      case PERSON, GROUP, LINK_ID ->
          leaf.isEquality()
                  && (column.many() || members.equals(List.of(ObjectSchema.ID)))
                  && texts(leaf).stream().allMatch(id -> id.matches("\\w+"))
              ? anyValue(column, true, "contains", texts(leaf))
              : Optional.empty();
      default -> Optional.empty();
    };
  }

  private static Optional<Translation<Clauses>> emptiness(Condition.IsNull isNull, Column column) {
    return switch (column.kind()) {
      // A link whose records are gone still has their ids here, and may be empty to Base.
      case CHECKBOX, LINK, LINK_ID, WITHHELD, OTHER -> Optional.empty();
      default -> test(column, true, isNull.negated() ? "isNotEmpty" : "isEmpty");
    };
  }

  /** Base may ignore letter case or trim, so no negation is sent, and nothing is exact. */
  private static Optional<Translation<Clauses>> text(Leaf leaf, Column column) {
    List<String> values = texts(leaf);
    boolean contains =
        leaf instanceof Condition.Contains part
            && !(part.ignoreCase() && Texts.hasLetterCase(part.part()));
    return (contains || leaf.isEquality())
            && values.stream().allMatch(value -> !value.isEmpty() && value.equals(value.strip()))
        ? anyValue(column, false, contains ? "contains" : "is", values)
        : Optional.empty();
  }

  private Optional<Translation<Clauses>> option(Leaf leaf, Column column) {
    List<String> options = column.options();
    boolean distinct =
        options.stream()
                .map(name -> Texts.fold(Normalizer.normalize(name, Normalizer.Form.NFKC).strip()))
                .distinct()
                .count()
            == options.size();
    if (leaf.isInequality() ? !distinct : !leaf.isEquality()) {
      return Optional.empty();
    }
    List<String> known = texts(leaf).stream().filter(options::contains).toList();
    metUnknownOption |= known.size() < texts(leaf).size();
    return leaf.isEquality()
        ? anyValue(column, distinct, column.many() ? "contains" : "is", known)
        : and(
            Stream.concat(
                    known.stream().map(option -> test(column, true, "isNot", option)),
                    Stream.of(test(column, true, "isNotEmpty")))
                .toList());
  }

  private Optional<Translation<Clauses>> range(Leaf leaf, Column column) {
    if (leaf.isEquality()) {
      return or(
          leaf.constants().stream()
              .map(
                  value ->
                      column.kind() == FieldKind.INTEGER
                          ? test(column, true, "is", value.toString())
                          : and(
                              List.of(
                                  bound(column, value, true, true),
                                  bound(column, value, false, true))))
              .toList());
    }
    if (!(leaf instanceof Comparison comparison) || leaf.isInequality()) {
      return Optional.empty();
    }
    Operator operator = comparison.operator();
    return bound(
        column,
        comparison.value(),
        operator == Operator.GREATER || operator == Operator.GREATER_OR_EQUAL,
        operator == Operator.GREATER_OR_EQUAL || operator == Operator.LESS_OR_EQUAL);
  }

  private static Optional<Translation<Clauses>> bound(
      Column column, Object value, boolean lower, boolean inclusive) {
    String operator = lower ? "isGreater" : "isLess";
    if (value instanceof Instant time) {
      Instant wide = lower ? time.minus(DATE_MARGIN) : time.plus(DATE_MARGIN);
      return wide.isAfter(Instant.EPOCH)
          ? test(column, false, operator, "ExactDate", Long.toString(wide.toEpochMilli()))
          : Optional.empty();
    }
    if (value instanceof Double number) {
      // Base may compare a number as it is shown.
      BigDecimal step = lower ? column.displayStep().negate() : column.displayStep();
      return Math.abs(number) < 1e12
          ? test(
              column,
              false,
              operator + "Equal",
              BigDecimal.valueOf(number).add(step).toPlainString())
          : Optional.empty();
    }
    return test(column, true, operator + (inclusive ? "Equal" : ""), value.toString());
  }

  private static List<String> texts(Leaf leaf) {
    return leaf.constants().stream().map(Object::toString).distinct().toList();
  }

  private static Optional<Translation<Clauses>> test(
      Column column, boolean exact, String operator, String... value) {
    return Translation.of(
        new Clauses(List.of(List.of(BaseClient.test(column.field(), operator, value)))), exact);
  }

  private static Optional<Translation<Clauses>> anyValue(
      Column column, boolean exact, String operator, List<String> values) {
    return Translation.of(
        new Clauses(
            List.of(
                values.stream()
                    .map(value -> BaseClient.test(column.field(), operator, value))
                    .toList())),
        exact);
  }
}
