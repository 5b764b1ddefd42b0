package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads and makes single nodes of DuckDB's parse tree. */
final class Nodes {

  private Nodes() {}

  static String text(JsonNode node, String member) {
    return Json.text(node.path(member));
  }

  static String type(JsonNode node) {
    return text(node, "type");
  }

  static boolean is(JsonNode node, String expressionClass) {
    return text(node, "class").equals(expressionClass);
  }

  static boolean isQuery(JsonNode node) {
    return type(node).endsWith("_NODE");
  }

  /** Whether it names an object or a CTE. */
  static boolean isTable(JsonNode node) {
    return type(node).equals("BASE_TABLE");
  }

  /** DuckDB folds only ASCII letters. */
  static boolean sameName(String one, String other) {
    return one.length() == other.length()
        && IntStream.range(0, one.length())
            .allMatch(
                index -> asciiLowerCase(one.charAt(index)) == asciiLowerCase(other.charAt(index)));
  }

  private static char asciiLowerCase(char letter) {
    return letter < 128 ? Character.toLowerCase(letter) : letter;
  }

  static String functionName(JsonNode node) {
    return Texts.fold(text(node, "function_name"));
  }

  static boolean calls(JsonNode node, String... names) {
    return is(node, "FUNCTION")
        && receiver(node).isEmpty()
        && List.of(names).contains(functionName(node));
  }

  /** The column in a call written as {@code name.upper()}; the parser takes it for a schema. */
  static List<String> receiver(JsonNode function) {
    return Stream.of(text(function, "catalog"), text(function, "schema"))
        .filter(name -> !name.isEmpty() && !name.equals("main"))
        .toList();
  }

  static JsonNode child(JsonNode node, int index) {
    return node.path("children").path(index);
  }

  static List<String> texts(JsonNode array) {
    return array.valueStream().map(Json::text).toList();
  }

  /** Every string in or below the node. */
  static Stream<String> strings(JsonNode node) {
    return node.isString()
        ? Stream.of(node.asString())
        : node.valueStream().flatMap(Nodes::strings);
  }

  /** The parts that must all hold; none for an absent clause. */
  static List<JsonNode> conjuncts(JsonNode clause) {
    if (type(clause).equals("CONJUNCTION_AND")) {
      return clause
          .path("children")
          .valueStream()
          .flatMap(part -> conjuncts(part).stream())
          .toList();
    }
    return Json.isAbsent(clause) ? List.of() : List.of(clause);
  }

  static Optional<String> stringLiteral(JsonNode node) {
    JsonNode value = node.path("value");
    return is(node, "CONSTANT")
            && text(value.path("type"), "id").equals("VARCHAR")
            && value.path("value").isString()
        ? Optional.of(text(value, "value"))
        : Optional.empty();
  }

  static OptionalLong integerLiteral(JsonNode node) {
    JsonNode value = node.path("value");
    return is(node, "CONSTANT")
            && List.of("INTEGER", "BIGINT").contains(text(value.path("type"), "id"))
        ? Json.wholeNumber(value.path("value"))
        : OptionalLong.empty();
  }

  /**
   * The names in {@code a.b.c}, {@code (a).b} or {@code a['b']}; empty for any other expression.
   */
  static List<String> columnPath(JsonNode node) {
    if (is(node, "COLUMN_REF")) {
      return texts(node.path("column_names"));
    }
    Optional<String> member = stringLiteral(child(node, 1));
    if (member.isEmpty()
        || !(List.of("STRUCT_EXTRACT", "ARRAY_EXTRACT").contains(type(node))
            || calls(node, "struct_extract"))) {
      return List.of();
    }
    List<String> owner = columnPath(child(node, 0));
    return owner.isEmpty() ? owner : Stream.concat(owner.stream(), member.stream()).toList();
  }

  static Optional<JsonNode> modifier(JsonNode query, String type) {
    return query
        .path("modifiers")
        .valueStream()
        .filter(modifier -> type(modifier).equals(type))
        .findFirst();
  }

  /** This node and every object below it, parents first. */
  static List<JsonNode> all(JsonNode root) {
    return below(root, node -> true);
  }

  /** As {@link #all}, but does not look inside queries. */
  static List<JsonNode> own(JsonNode root) {
    return below(root, node -> !isQuery(node));
  }

  /** As {@link #all}, but only looks inside the objects that pass the test. */
  static List<JsonNode> below(JsonNode root, Predicate<JsonNode> enter) {
    List<JsonNode> found = new ArrayList<>();
    collect(root, enter, found);
    return found;
  }

  private static void collect(JsonNode node, Predicate<JsonNode> enter, List<JsonNode> found) {
    if (node.isObject()) {
      found.add(node);
    }
    if (node.isArray() || (node.isObject() && enter.test(node))) {
      node.forEach(child -> collect(child, enter, found));
    }
  }

  static ObjectNode column(String... names) {
    ObjectNode column = Json.object().put("class", "COLUMN_REF").put("type", "COLUMN_REF");
    return column.set("column_names", Json.array(List.of(names)));
  }

  static ObjectNode integer(int value) {
    return constant("INTEGER", Json.MAPPER.getNodeFactory().numberNode(value));
  }

  /** With a cast, so that it is no column's position in ORDER BY. */
  static ObjectNode bigint(long value) {
    ObjectNode cast =
        Json.object().put("class", "CAST").put("type", "OPERATOR_CAST").put("try_cast", false);
    cast.putObject("cast_type").put("id", "BIGINT");
    return cast.set("child", constant("BIGINT", Json.MAPPER.getNodeFactory().numberNode(value)));
  }

  private static ObjectNode constant(String type, JsonNode value) {
    ObjectNode constant = Json.object().put("class", "CONSTANT").put("type", "VALUE_CONSTANT");
    ObjectNode content = constant.putObject("value");
    content.putObject("type").put("id", type);
    content.put("is_null", false).set("value", value);
    return constant;
  }

  /**
   * DuckDB would print the DOUBLE 1e3 as 1000.0, which it reads as a DECIMAL. A cast keeps the
   * type.
   */
  static void keepDoubles(JsonNode root) {
    for (JsonNode node : all(root)) {
      JsonNode value = node.path("value");
      if (is(node, "CONSTANT") && text(value.path("type"), "id").equals("DOUBLE")) {
        ObjectNode digits =
            constant(
                "VARCHAR", Json.MAPPER.stringNode(value.path("value").decimalValue().toString()));
        ObjectNode cast =
            ((ObjectNode) node)
                .put("class", "CAST")
                .put("type", "OPERATOR_CAST")
                .put("try_cast", false);
        cast.set("child", digits).set("cast_type", value.path("type")).remove("value");
      }
    }
  }

  static ObjectNode star() {
    return Json.object().put("class", "STAR").put("type", "STAR").put("columns", false);
  }

  /** A WHERE clause; null for no conditions. */
  static JsonNode allOf(List<JsonNode> conditions) {
    if (conditions.size() < 2) {
      return conditions.stream().findFirst().orElse(NullNode.getInstance());
    }
    ObjectNode and = Json.object().put("class", "CONJUNCTION").put("type", "CONJUNCTION_AND");
    return and.set("children", Json.array().addAll(conditions));
  }

  /** The query as an item of FROM. */
  static ObjectNode subquery(JsonNode query) {
    ObjectNode table = Json.object().put("type", "SUBQUERY");
    table.putObject("subquery").set("node", query);
    return table;
  }

  static ObjectNode selectOf(JsonNode expression) {
    return selectFrom(expression, Json.object().put("type", "EMPTY"));
  }

  static ObjectNode selectFrom(JsonNode expression, JsonNode table) {
    ObjectNode select =
        Json.object().put("type", "SELECT_NODE").put("aggregate_handling", "STANDARD_HANDLING");
    select.putObject("cte_map").putArray("map");
    select.putArray("select_list").add(expression);
    return select.set("from_table", table);
  }
}
