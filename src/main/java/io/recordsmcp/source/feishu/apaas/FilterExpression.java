package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Feishu's filter: tests joined by "and" and "or". It has no "not". */
sealed interface FilterExpression {
  int MOST_TESTS = 10;

  /** One field on the way from a record, through its lookups, to the tested value. */
  interface PathElement {
    String object();

    String fieldName();
  }

  /** The constant is absent for isEmpty and isNotEmpty. */
  record Test(List<? extends PathElement> path, String operator, Optional<JsonNode> constant)
      implements FilterExpression {}

  record Group(String junction, List<FilterExpression> parts) implements FilterExpression {}

  static FilterExpression test(
      List<? extends PathElement> path, String operator, JsonNode constant) {
    return new Test(path, operator, Optional.of(constant));
  }

  static FilterExpression isEmpty(List<? extends PathElement> path, boolean negated) {
    return new Test(path, negated ? "isNotEmpty" : "isEmpty", Optional.empty());
  }

  static FilterExpression allOf(List<FilterExpression> parts) {
    return parts.size() == 1 ? parts.get(0) : new Group("and", parts);
  }

  static FilterExpression anyOf(List<FilterExpression> parts) {
    return parts.size() == 1 ? parts.get(0) : new Group("or", parts);
  }

  static Optional<FilterExpression> allOfAny(List<FilterExpression> parts) {
    return parts.isEmpty() ? Optional.empty() : Optional.of(allOf(parts));
  }

  default int tests() {
    return this instanceof Group group
        ? group.parts().stream().mapToInt(FilterExpression::tests).sum()
        : 1;
  }

  default ObjectNode toJson() {
    ObjectNode filter = Json.object();
    return filter.put("logic_expression", write(filter.putArray("conditions"), true));
  }

  /** Adds the tests to the list, and returns the expression over their numbers. */
  private String write(ArrayNode conditions, boolean outermost) {
    if (this instanceof Group group) {
      List<String> parts = new ArrayList<>();
      group.parts().forEach(part -> parts.add(part.write(conditions, false)));
      String expression = String.join(" " + group.junction() + " ", parts);
      return outermost ? expression : "(" + expression + ")";
    }
    Test test = (Test) this;
    String index = String.valueOf(conditions.size() + 1);
    ObjectNode field = Json.object();
    test.path()
        .forEach(
            element ->
                field
                    .withArrayProperty("fieldPath")
                    .addObject()
                    .put("objectApiName", element.object())
                    .put("fieldApiName", element.fieldName()));
    ObjectNode condition =
        conditions.addObject().put("index", index).put("operator", test.operator());
    condition.putObject("left").put("type", "metadataVariable").put("settings", field.toString());
    test.constant()
        .ifPresent(
            data ->
                condition
                    .putObject("right")
                    .put("type", "constant")
                    .put("settings", Json.object().set("data", data).toString()));
    return index;
  }
}
