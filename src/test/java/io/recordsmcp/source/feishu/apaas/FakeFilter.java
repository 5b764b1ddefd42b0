package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/**
 * Compiles a criterion as Feishu would, and throws IllegalArgumentException where Feishu would
 * refuse it.
 */
final class FakeFilter {
  private static final Set<String> ORDERED =
      Set.of("bigint", "number", "decimal", "date", "dateTime");

  private final Map<String, FakeObject> objects;
  private final FakeObject object;
  private final Quirks quirks;
  private final Map<String, Predicate<Map<String, Object>>> tests = new HashMap<>();
  private final Deque<String> words = new ArrayDeque<>();

  private FakeFilter(Map<String, FakeObject> objects, FakeObject object, Quirks quirks) {
    this.objects = objects;
    this.object = object;
    this.quirks = quirks;
  }

  static Predicate<Map<String, Object>> compile(
      JsonNode filter, Map<String, FakeObject> objects, FakeObject object, Quirks quirks) {
    if (Json.isAbsent(filter)) {
      return record -> true;
    }
    require(filter.path("conditions").size() <= 10, "more than 10 conditions");
    FakeFilter compiler = new FakeFilter(objects, object, quirks);
    filter
        .path("conditions")
        .forEach(
            condition ->
                compiler.tests.put(
                    condition.path("index").stringValue(), compiler.test(condition)));
    Pattern.compile("\\w+|\\S")
        .matcher(filter.path("logic_expression").stringValue())
        .results()
        .forEach(word -> compiler.words.add(word.group()));
    Predicate<Map<String, Object>> whole = compiler.expression();
    require(compiler.words.isEmpty(), "bad logic_expression");
    return whole;
  }

  static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalArgumentException(problem);
    }
  }

  @SuppressWarnings("unchecked")
  static int compare(Object left, Object right) {
    return ((Comparable<Object>) left).compareTo(right);
  }

  private Predicate<Map<String, Object>> expression() {
    Predicate<Map<String, Object>> result = operand();
    Set<String> junctions = new HashSet<>();
    while (!words.isEmpty() && !words.peek().equals(")")) {
      String junction = words.remove();
      junctions.add(junction);
      require(
          junctions.size() == 1 && List.of("and", "or").contains(junction), "bad logic_expression");
      result = junction.equals("and") ? result.and(operand()) : result.or(operand());
    }
    return result;
  }

  private Predicate<Map<String, Object>> operand() {
    String word = words.remove();
    if (!word.equals("(")) {
      require(tests.containsKey(word), "no condition " + word);
      return tests.get(word);
    }
    Predicate<Map<String, Object>> inner = expression();
    words.remove();
    return inner;
  }

  private Predicate<Map<String, Object>> test(JsonNode condition) {
    require(
        condition.path("left").path("type").stringValue().equals("metadataVariable"),
        "left must be a field");
    List<FakeField> path = new ArrayList<>();
    for (JsonNode hop :
        Json.tryParse(condition.path("left").path("settings").stringValue()).path("fieldPath")) {
      FakeObject owner = path.isEmpty() ? object : objects.get(path.get(path.size() - 1).target());
      require(
          owner != null && owner.name().equals(hop.path("objectApiName").stringValue()),
          "wrong objectApiName");
      path.add(owner.field(hop.path("fieldApiName").stringValue()));
    }
    String operator = condition.path("operator").stringValue();
    require(
        condition.has("right") != operator.endsWith("Empty"), "right does not fit the operator");
    JsonNode data = Json.tryParse(Json.text(condition.path("right").path("settings"))).path("data");
    Predicate<Object> test = operator(operator, path.get(path.size() - 1), data);
    return record -> test.test(valueAt(record, path));
  }

  private Object valueAt(Map<String, Object> record, List<FakeField> path) {
    Object value = FakeObject.valueOf(record, path.get(0));
    return value == null || path.size() == 1
        ? value
        : valueAt(
            objects.get(path.get(0).target()).records().get(value), path.subList(1, path.size()));
  }

  private Predicate<Object> operator(String operator, FakeField field, JsonNode data) {
    require(
        !field.type().equals("date") || !operator.contains("Than"),
        "a date takes isOnOrAfter and isOnOrBefore");
    return switch (operator) {
      case "isEmpty" -> this::isEmpty;
      case "isNotEmpty" -> value -> !isEmpty(value);
      case "equals" -> anyOf(field, Json.array().add(data), false);
      case "isAnyOf" -> {
        require(data.valueStream().noneMatch(JsonNode::isObject), "a list holds bare ids");
        yield anyOf(field, data, false);
      }
      case "hasAnyOf" -> anyOf(field, data, true);
      case "notEquals" -> negation(operator("equals", field, data));
      case "isNoneOf" -> negation(operator("isAnyOf", field, data));
      case "hasNoneOf" -> negation(operator("hasAnyOf", field, data));
      case "notContains" -> negation(operator("contains", field, data));
      case "contains" -> contains(field, data);
      case "greaterThan" -> bound(field, data, order -> order > 0);
      case "greaterThanOrEquals", "isOnOrAfter" -> bound(field, data, order -> order >= 0);
      case "lessThan" -> bound(field, data, order -> order < 0);
      case "lessThanOrEquals", "isOnOrBefore" -> bound(field, data, order -> order <= 0);
      default -> throw new IllegalArgumentException("unknown operator " + operator);
    };
  }

  private boolean isEmpty(Object value) {
    return value == null || (quirks.loose() && (value.equals("") || value.equals(List.of())));
  }

  private Predicate<Object> negation(Predicate<Object> test) {
    return value -> isEmpty(value) ? quirks.nullish() : !test.test(value);
  }

  private Predicate<Object> anyOf(FakeField field, JsonNode constants, boolean multiple) {
    require(
        constants.isArray() && field.multiple() == multiple,
        "the operator does not fit " + field.name());
    List<Object> wanted =
        constants.valueStream().map(constant -> folded(constant(field, constant))).toList();
    Predicate<Object> isWanted =
        one -> wanted.stream().anyMatch(constant -> compare(folded(one), constant) == 0);
    return value ->
        value != null
            && (multiple ? ((List<?>) value).stream().anyMatch(isWanted) : isWanted.test(value));
  }

  private Predicate<Object> contains(FakeField field, JsonNode data) {
    require(List.of("text", "multilingual").contains(field.type()), "contains needs text");
    String part = (String) folded(data.stringValue());
    return value -> value != null && ((String) folded(value)).contains(part);
  }

  private static Predicate<Object> bound(FakeField field, JsonNode data, IntPredicate order) {
    require(ORDERED.contains(field.type()), field.name() + " has no order");
    Object constant = constant(field, data);
    return value -> value != null && order.test(compare(value, constant));
  }

  private Object folded(Object value) {
    return quirks.loose() && value instanceof String text ? Texts.fold(text) : value;
  }

  private static Object constant(FakeField field, JsonNode data) {
    return switch (field.type()) {
      case "text", "multilingual" -> data.stringValue();
      case "bigint" -> Long.valueOf(data.asString());
      case "decimal" -> new BigDecimal(data.stringValue());
      case "number" -> data.doubleValue();
      case "boolean" -> data.booleanValue();
      case "date" -> LocalDate.parse(data.stringValue());
      case "dateTime" -> Instant.ofEpochMilli(data.longValue());
      case "lookup" -> Long.valueOf((data.isObject() ? data.required("_id") : data).asString());
      case "option" ->
          Optional.of(data.stringValue()).filter(field.options()::containsKey).orElseThrow();
      default -> throw new IllegalArgumentException(field.name() + " cannot be filtered");
    };
  }
}
