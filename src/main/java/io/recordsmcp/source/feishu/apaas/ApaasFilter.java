package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.kit.filter.FilterRules;
import io.recordsmcp.source.feishu.apaas.ApaasObject.OwnedField;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/**
 * Translates conditions into Feishu's filter.
 *
 * <p>Nobody has verified whether Feishu ignores letter case, whether its negations match empty
 * fields, or whether it calls "" empty. A condition is sent only if every such reading returns all
 * its records, and is exact only if they all return the same ones.
 *
 * @param room how many tests may be sent
 */
record ApaasFilter(ApaasObject object, int room) implements FilterRules<FilterExpression> {
  private static final int LONGEST_LIST = 100;

  @Override
  public FilterExpression allOf(List<FilterExpression> parts) {
    return FilterExpression.allOf(parts);
  }

  @Override
  public Optional<FilterExpression> anyOf(List<FilterExpression> parts) {
    return Optional.of(FilterExpression.anyOf(parts));
  }

  @Override
  public boolean fits(FilterExpression filter) {
    return filter.tests() <= room;
  }

  /** A value of an ordered or plain kind as Feishu takes it. */
  static JsonNode constant(Object value) {
    if (value instanceof Instant instant) {
      return Json.MAPPER.getNodeFactory().numberNode(instant.toEpochMilli());
    }
    if (value instanceof Double number) {
      return Json.MAPPER
          .getNodeFactory()
          .numberNode(BigDecimal.valueOf(number).stripTrailingZeros());
    }
    if (value instanceof Boolean flag) {
      return Json.MAPPER.getNodeFactory().booleanNode(flag);
    }
    return Json.MAPPER.stringNode(
        value instanceof BigDecimal decimal
            ? decimal.stripTrailingZeros().toPlainString()
            : value.toString());
  }

  @Override
  public Optional<Translation<FilterExpression>> translate(Condition.Leaf leaf) {
    List<String> members = leaf.target().members();
    // A lookup's id is tested on the linked object where that is known, and else on the lookup.
    boolean lookupId =
        !members.isEmpty()
            && members.get(members.size() - 1).equals(ObjectSchema.ID)
            && (leaf instanceof Condition.IsNull
                || object.follow(leaf.target().field(), members).isEmpty());
    return object
        .follow(leaf.target().field(), lookupId ? members.subList(0, members.size() - 1) : members)
        .filter(path -> path.stream().allMatch(hop -> hop.field().isFilterable()))
        // Whether a record without the lookup counts as empty behind it is unverified.
        .filter(
            path ->
                path.size() == 1 || !(leaf instanceof Condition.IsNull isNull) || isNull.negated())
        .flatMap(path -> leaf(leaf, path, path.get(path.size() - 1).field()));
  }

  private static Optional<Translation<FilterExpression>> leaf(
      Condition.Leaf leaf, List<OwnedField> path, ApaasField field) {
    if (leaf instanceof Condition.IsNull isNull) {
      boolean mayBeBlank =
          field.multiple()
              || field.kind().isPlainText()
              || field.kind() == FieldKind.LONG_TEXT
              || field.kind() == FieldKind.MULTILINGUAL;
      return mayBeBlank && isNull.negated()
          ? Optional.empty()
          : Translation.of(FilterExpression.isEmpty(path, isNull.negated()), !mayBeBlank);
    }
    if (leaf instanceof Condition.HasElement element) {
      return optionNames(field, List.of(element.element()))
          .flatMap(
              names ->
                  Translation.of(FilterExpression.test(path, "hasAnyOf", Json.array(names)), true));
    }
    if (field.multiple() || field.kind() == FieldKind.LONG_TEXT) {
      return Optional.empty();
    }
    if (leaf instanceof Condition.Contains contains) {
      return contains(path, field, contains);
    }
    if (leaf instanceof Condition.In in) {
      return oneOf(path, field, in.values(), in.negated());
    }
    Condition.Comparison comparison = (Condition.Comparison) leaf;
    return switch (comparison.operator()) {
      case EQUAL, NOT_EQUAL ->
          oneOf(
              path,
              field,
              List.of(comparison.value()),
              comparison.operator() == Operator.NOT_EQUAL);
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL ->
          field.kind().isOrdered()
              ? Translation.of(bound(path, comparison.operator(), comparison.value()), true)
              : Optional.empty();
    };
  }

  /**
   * A test for one side of a value. Dates take operators of their own, which include the day.
   * Feishu keeps milliseconds, so an instant between two is cut to the earlier.
   */
  static FilterExpression bound(List<OwnedField> path, Operator operator, Object value) {
    boolean below = operator == Operator.LESS || operator == Operator.LESS_OR_EQUAL;
    boolean strict = operator == Operator.LESS || operator == Operator.GREATER;
    if (value instanceof LocalDate day) {
      return FilterExpression.test(
          path,
          below ? "isOnOrBefore" : "isOnOrAfter",
          constant(strict ? day.plusDays(below ? -1 : 1) : day));
    }
    boolean includes = isCut(value) ? below : !strict;
    return FilterExpression.test(
        path, (below ? "lessThan" : "greaterThan") + (includes ? "OrEquals" : ""), constant(value));
  }

  private static Optional<Translation<FilterExpression>> contains(
      List<OwnedField> path, ApaasField field, Condition.Contains contains) {
    boolean caseless = !Texts.hasLetterCase(contains.part());
    boolean text = field.kind().isPlainText() || field.kind() == FieldKind.MULTILINGUAL;
    if (!text
        || contains.part().contains("\\")
        || contains.part().isBlank()
        || (contains.ignoreCase() && !caseless)) {
      return Optional.empty();
    }
    // A multilingual field may match in a language that is not shown, and % or _ may be wildcards.
    boolean exact =
        caseless && field.kind().isPlainText() && !contains.part().matches("(?s).*[%_\\s].*");
    return Translation.of(
        FilterExpression.test(path, "contains", constant(contains.part())), exact);
  }

  private static Optional<Translation<FilterExpression>> oneOf(
      List<OwnedField> path, ApaasField field, List<Object> values, boolean negated) {
    if (values.size() > LONGEST_LIST
        || values.stream().anyMatch(value -> isCut(value) || value.toString().isBlank())) {
      return Optional.empty();
    }
    return switch (field.kind()) {
      case TEXT, DIGITS ->
          negated
              ? Optional.empty()
              : members(
                  path,
                  values.stream().map(ApaasFilter::constant).toList(),
                  false,
                  values.stream().allMatch(value -> !Texts.hasLetterCase(value.toString())));
      case MULTILINGUAL -> negated ? Optional.empty() : anyContained(path, values);
      case OPTION ->
          optionNames(field, values)
              .flatMap(
                  names ->
                      members(
                          path, names.stream().map(ApaasFilter::constant).toList(), negated, true));
      case LOOKUP ->
          members(
              path,
              values.stream()
                  .map(
                      id ->
                          values.size() == 1
                              ? Json.object().put(ObjectSchema.ID, (Long) id)
                              : constant(id))
                  .toList(),
              negated,
              true);
      default -> members(path, values.stream().map(ApaasFilter::constant).toList(), negated, true);
    };
  }

  private static Optional<Translation<FilterExpression>> anyContained(
      List<OwnedField> path, List<Object> texts) {
    return texts.stream().anyMatch(text -> text.toString().contains("\\"))
        ? Optional.empty()
        : Translation.of(
            FilterExpression.anyOf(
                texts.stream()
                    .map(text -> FilterExpression.test(path, "contains", constant(text)))
                    .toList()),
            false);
  }

  private static Optional<Translation<FilterExpression>> members(
      List<OwnedField> path, List<JsonNode> constants, boolean negated, boolean exact) {
    FilterExpression test =
        constants.size() == 1
            ? FilterExpression.test(path, negated ? "notEquals" : "equals", constants.get(0))
            : FilterExpression.test(
                path, negated ? "isNoneOf" : "isAnyOf", Json.array().addAll(constants));
    boolean mayMatchEmpty = negated && !(path.size() == 1 && path.get(0).field().isNeverEmpty());
    return Translation.of(
        mayMatchEmpty
            ? FilterExpression.allOf(List.of(test, FilterExpression.isEmpty(path, true)))
            : test,
        exact);
  }

  /**
   * Feishu filters by API name where we show labels. A text that is no label may be a newer
   * option's.
   */
  private static Optional<List<String>> optionNames(ApaasField field, List<Object> labels) {
    return Optional.of(
            field.options().labels().entrySet().stream()
                .filter(option -> labels.contains(option.getValue()))
                .map(Map.Entry::getKey)
                .toList())
        .filter(names -> field.options().labels().values().containsAll(labels));
  }

  private static boolean isCut(Object value) {
    return value instanceof Instant instant
        && !instant.truncatedTo(ChronoUnit.MILLIS).equals(instant);
  }
}
