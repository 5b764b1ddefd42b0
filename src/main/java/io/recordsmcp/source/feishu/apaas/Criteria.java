package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.source.Condition;
import io.recordsmcp.source.Condition.Operator;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.feishu.apaas.ApaasObject.Hop;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/**
 * Translates conditions into Feishu's filter.
 *
 * <p>Nobody has verified whether Feishu ignores letter case, whether its negations match empty
 * fields, or whether it calls "" empty. A condition is sent only if every such reading returns all
 * its records, and is exact only if they all return the same ones.
 */
final class Criteria {
  private static final int LONGEST_LIST = 100;

  /** What to send, and which conditions it settles. */
  record Plan(List<Criterion> criteria, Set<Condition> exact) {}

  private record Sent(Criterion criterion, boolean exact) {}

  private final ApaasObject object;

  Criteria(ApaasObject object) {
    this.object = object;
  }

  static boolean canFilter(ApaasField field) {
    return field.certain()
        && switch (field.kind()) {
          case TEXT, MULTILINGUAL, NUMBER, BIGINT, DECIMAL, BOOLEAN, DATE, DATE_TIME, LOOKUP ->
              !field.multiple();
          case OPTION -> !field.options().labels().isEmpty();
          case RICH_TEXT, PHONE, FILE, REGION, SCALAR, NESTED -> false;
        };
  }

  /** Sends as many conditions as fit in {@code room} tests. */
  Plan plan(List<Condition> conditions, int room) {
    List<Criterion> criteria = new ArrayList<>();
    Set<Condition> exact = new HashSet<>();
    int left = room;
    for (Condition condition : conditions) {
      Optional<Sent> sent = translate(condition);
      if (sent.isPresent() && sent.get().criterion().tests() <= left) {
        criteria.add(sent.get().criterion());
        left -= sent.get().criterion().tests();
        if (sent.get().exact()) {
          exact.add(condition);
        }
      }
    }
    return new Plan(criteria, exact);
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

  private Optional<Sent> translate(Condition condition) {
    if (condition instanceof Condition.And and) {
      return group(and.parts(), false, Criterion::allOf);
    }
    if (condition instanceof Condition.Or or) {
      return group(or.parts(), true, Criterion::anyOf);
    }
    Condition.Leaf leaf = (Condition.Leaf) condition;
    List<String> members = leaf.target().members();
    boolean lookupId =
        !members.isEmpty() && members.get(members.size() - 1).equals(ObjectSchema.ID);
    return object
        .follow(leaf.target().field(), lookupId ? members.subList(0, members.size() - 1) : members)
        .filter(path -> path.stream().allMatch(hop -> canFilter(hop.field())))
        // Whether a record without the lookup counts as empty behind it is unverified.
        .filter(
            path ->
                path.size() == 1 || !(leaf instanceof Condition.IsNull isNull) || isNull.negated())
        .flatMap(path -> leaf(leaf, path, path.get(path.size() - 1).field()));
  }

  private Optional<Sent> group(
      List<Condition> parts, boolean needsAll, Function<List<Criterion>, Criterion> junction) {
    List<Sent> sent = parts.stream().flatMap(part -> translate(part).stream()).toList();
    boolean all = sent.size() == parts.size();
    return sent.isEmpty() || (needsAll && !all)
        ? Optional.empty()
        : Optional.of(
            new Sent(
                junction.apply(sent.stream().map(Sent::criterion).toList()),
                all && sent.stream().allMatch(Sent::exact)));
  }

  private static Optional<Sent> leaf(Condition.Leaf leaf, List<Hop> path, ApaasField field) {
    if (leaf instanceof Condition.IsNull isNull) {
      boolean mayBeBlank =
          field.multiple() || field.kind() == Kind.TEXT || field.kind() == Kind.MULTILINGUAL;
      return mayBeBlank && isNull.negated()
          ? Optional.empty()
          : sent(Criterion.isEmpty(path, isNull.negated()), !mayBeBlank);
    }
    if (leaf instanceof Condition.HasElement element) {
      return optionNames(field, List.of(element.element()))
          .flatMap(names -> sent(Criterion.test(path, "hasAnyOf", Json.array(names)), true));
    }
    if (field.multiple()) {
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
      case LESS -> bound(path, field, comparison.value(), "lessThan", "lessThanOrEquals");
      case LESS_OR_EQUAL ->
          bound(path, field, comparison.value(), "lessThanOrEquals", "lessThanOrEquals");
      case GREATER -> bound(path, field, comparison.value(), "greaterThan", "greaterThan");
      case GREATER_OR_EQUAL ->
          bound(path, field, comparison.value(), "greaterThanOrEquals", "greaterThan");
    };
  }

  /**
   * Feishu keeps milliseconds; an instant between two is cut to the earlier, and takes the second
   * operator.
   */
  private static Optional<Sent> bound(
      List<Hop> path, ApaasField field, Object value, String operator, String operatorWhenCut) {
    return field.kind().isOrdered()
        ? sent(
            Criterion.test(path, isCut(value) ? operatorWhenCut : operator, constant(value)), true)
        : Optional.empty();
  }

  private static Optional<Sent> contains(
      List<Hop> path, ApaasField field, Condition.Contains contains) {
    boolean caseless = isCaseless(contains.part());
    boolean text = field.kind() == Kind.TEXT || field.kind() == Kind.MULTILINGUAL;
    if (!text
        || contains.part().contains("\\")
        || contains.part().isBlank()
        || (contains.ignoreCase() && !caseless)) {
      return Optional.empty();
    }
    // A multilingual field may match in a language that is not shown, and % or _ may be wildcards.
    boolean exact =
        caseless && field.kind() == Kind.TEXT && !contains.part().matches("(?s).*[%_\\s].*");
    return sent(Criterion.test(path, "contains", constant(contains.part())), exact);
  }

  private static Optional<Sent> oneOf(
      List<Hop> path, ApaasField field, List<Object> values, boolean negated) {
    if (values.size() > LONGEST_LIST
        || values.stream().anyMatch(value -> isCut(value) || value.toString().isBlank())) {
      return Optional.empty();
    }
    return switch (field.kind()) {
      case TEXT ->
          negated
              ? Optional.empty()
              : members(
                  path,
                  values.stream().map(Criteria::constant).toList(),
                  false,
                  values.stream().allMatch(value -> isCaseless(value.toString())));
      case MULTILINGUAL -> negated ? Optional.empty() : anyContained(path, values);
      case OPTION ->
          optionNames(field, values)
              .flatMap(
                  names ->
                      members(
                          path, names.stream().map(Criteria::constant).toList(), negated, true));
      case LOOKUP ->
          members(
              path,
              values.stream()
                  .<JsonNode>map(id -> Json.object().put(ObjectSchema.ID, (Long) id))
                  .toList(),
              negated,
              true);
      default -> members(path, values.stream().map(Criteria::constant).toList(), negated, true);
    };
  }

  private static Optional<Sent> anyContained(List<Hop> path, List<Object> texts) {
    return texts.stream().anyMatch(text -> text.toString().contains("\\"))
        ? Optional.empty()
        : sent(
            Criterion.anyOf(
                texts.stream()
                    .map(text -> Criterion.test(path, "contains", constant(text)))
                    .toList()),
            false);
  }

  private static Optional<Sent> members(
      List<Hop> path, List<JsonNode> constants, boolean negated, boolean exact) {
    Criterion test =
        constants.size() == 1
            ? Criterion.test(path, negated ? "notEquals" : "equals", constants.get(0))
            : Criterion.test(
                path, negated ? "isNoneOf" : "isAnyOf", Json.array().addAll(constants));
    boolean mayMatchEmpty = negated && !(path.size() == 1 && path.get(0).field().isNeverEmpty());
    return sent(
        mayMatchEmpty ? Criterion.allOf(List.of(test, Criterion.isEmpty(path, true))) : test,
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

  private static boolean isCaseless(String text) {
    return Texts.fold(text).equals(text.toUpperCase(Locale.ROOT));
  }

  private static Optional<Sent> sent(Criterion criterion, boolean exact) {
    return Optional.of(new Sent(criterion, exact));
  }
}
