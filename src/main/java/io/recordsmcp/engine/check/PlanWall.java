package io.recordsmcp.engine.check;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.toUnmodifiableSet;

import io.recordsmcp.call.RecordsException;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Refuses a text unless DuckDB's plan for it only reads the call's own tables. It stands behind the
 * guard, and shares no code or list with it, so that one mistake cannot open both.
 */
final class PlanWall {
  private static final Set<String> READING_OPERATORS =
      Stream.of(
              """
              GET EXPRESSION_GET DUMMY_SCAN EMPTY_RESULT DELIM_GET CTE_REF MATERIALIZED_CTE RECURSIVE_CTE
              PROJECTION FILTER AGGREGATE_AND_GROUP_BY WINDOW UNNEST LIMIT ORDER_BY DISTINCT PIVOT
              COMPARISON_JOIN ANY_JOIN DELIM_JOIN DEPENDENT_JOIN ASOF_JOIN POSITIONAL_JOIN CROSS_PRODUCT
              UNION EXCEPT INTERSECT\
              """
                  .split("\\s", -1))
          .map(name -> "LOGICAL_" + name)
          .collect(toUnmodifiableSet());

  /** Table functions whose rows come from their arguments alone. */
  private static final Set<String> GENERATORS =
      Set.of("range", "generate_series", "unnest", "json_each", "json_tree");

  private PlanWall() {}

  /**
   * For what a plan does not show: query() and its like are replaced as they bind, and
   * json_serialize_plan binds a text of its own as it runs.
   */
  static void checkText(JsonNode tree) {
    if (!tree.isObject()) {
      throw refusal("more than one query");
    }
    visit(
        tree,
        node -> {
          String called = name(node.path("function").path("function_name"));
          if (name(node.path("type")).equals("table_function") && !GENERATORS.contains(called)) {
            throw refusal("a table function that reads elsewhere");
          }
          if (name(node.path("function_name")).equals("json_serialize_plan")) {
            throw refusal("a statement inside a text");
          }
        });
  }

  static void checkPlan(JsonNode document, Set<String> tables) {
    if (document.path("plans").size() != 1) {
      throw new RecordsException(
          INVALID_REQUEST,
          "DuckDB cannot show how it would run this statement, so it was not run. Write it another"
              + " way.");
    }
    checkOperator(document.path("plans").path(0), tables);
  }

  static RecordsException refusal(String what) {
    return new RecordsException(
        INVALID_REQUEST,
        "The statement was not run: it uses %s. Only the objects that get-schema lists can be read."
            .formatted(what));
  }

  private static void checkOperator(JsonNode operator, Set<String> tables) {
    String type = operator.path("type").asString("");
    if (!READING_OPERATORS.contains(type)) {
      throw refusal("a step that does more than read its objects");
    }
    if (type.equals("LOGICAL_GET") && !readsOwnRows(operator, tables)) {
      throw refusal("a table that is not one of its objects");
    }
    operator.path("children").forEach(child -> checkOperator(child, tables));
  }

  private static boolean readsOwnRows(JsonNode get, Set<String> tables) {
    JsonNode table = get.path("function_data");
    return name(get.path("name")).equals("seq_scan")
        ? name(table.path("catalog")).equals("temp") && tables.contains(name(table.path("table")))
        : GENERATORS.contains(name(get.path("name")));
  }

  private static void visit(JsonNode node, Consumer<JsonNode> check) {
    if (node.isObject()) {
      check.accept(node);
    }
    for (JsonNode child : node) {
      if (child.isContainer()) {
        visit(child, check);
      }
    }
  }

  private static String name(JsonNode value) {
    return value.isString() ? value.asString().toLowerCase(Locale.ROOT) : "";
  }
}
