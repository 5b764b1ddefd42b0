package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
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
public final class Nodes {

  private Nodes() {}

  public static String text(JsonNode node, String member) {
    return Json.text(node.path(member));
  }

  public static String type(JsonNode node) {
    return text(node, "type");
  }

  public static boolean is(JsonNode node, String expressionClass) {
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

  public static String functionName(JsonNode node) {
    return Texts.fold(text(node, "function_name"));
  }

  static boolean calls(JsonNode node, String... names) {
    return is(node, "FUNCTION")
        && receiver(node).isEmpty()
        && List.of(names).contains(functionName(node));
  }

  /** The column in a call written as {@code name.upper()}; the parser takes it for a schema. */
  static List<String> receiver(JsonNode function) {
    if (!function.has("function_name")) {
      return List.of();
    }
    return Stream.of(text(function, "catalog"), text(function, "schema"))
        .filter(name -> !name.isEmpty() && !name.equals("main"))
        .toList();
  }

  public static JsonNode child(JsonNode node, int index) {
    return node.path("children").path(index);
  }

  static List<String> texts(JsonNode array) {
    List<String> texts = new ArrayList<>(array.size());
    for (JsonNode element : array) {
      texts.add(Json.text(element));
    }
    return Collections.unmodifiableList(texts);
  }

  /** Every string in or below the node. */
  public static Stream<String> strings(JsonNode node) {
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

  public static Optional<String> stringLiteral(JsonNode node) {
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
  public static List<String> columnPath(JsonNode node) {
    if (is(node, "COLUMN_REF")) {
      return texts(node.path("column_names"));
    }
    if (!node.has("children")) {
      return List.of();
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
    for (JsonNode modifier : query.path("modifiers")) {
      if (type(modifier).equals(type)) {
        return Optional.of(modifier);
      }
    }
    return Optional.empty();
  }

  /** This node and every object below it, parents first. */
  public static List<JsonNode> all(JsonNode root) {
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
      for (JsonNode child : node) {
        if (child.isContainer()) {
          collect(child, enter, found);
        }
      }
    }
  }

  public static ObjectNode column(String... names) {
    ObjectNode column = Json.object().put("class", "COLUMN_REF").put("type", "COLUMN_REF");
    return column.set("column_names", Json.array(List.of(names)));
  }

  static ObjectNode integer(int value) {
    return constant("INTEGER", Json.MAPPER.getNodeFactory().numberNode(value));
  }

  /** With a cast, so that it is no column's position in ORDER BY. */
  static ObjectNode bigint(long value) {
    return castText(String.valueOf(value), typeNamed("BIGINT"));
  }

  public static ObjectNode string(String text) {
    return constant("VARCHAR", Json.MAPPER.stringNode(text));
  }

  public static ObjectNode castText(String text, JsonNode type) {
    ObjectNode cast =
        Json.object().put("class", "CAST").put("type", "OPERATOR_CAST").put("try_cast", false);
    return cast.set("child", string(text)).set("cast_type", type);
  }

  public static ObjectNode typeNamed(String id) {
    return Json.object().put("id", id);
  }

  /** The narrowest that holds the number with all its places. */
  public static ObjectNode decimalType(BigDecimal number) {
    ObjectNode type = typeNamed("DECIMAL");
    type.putObject("type_info")
        .put("type", "DECIMAL_TYPE_INFO")
        .put("width", Math.max(number.precision(), number.scale()))
        .put("scale", number.scale());
    return type;
  }

  public static ObjectNode call(String function, JsonNode... arguments) {
    ObjectNode call =
        Json.object()
            .put("class", "FUNCTION")
            .put("type", "FUNCTION")
            .put("function_name", function);
    call.putObject("order_bys").put("type", "ORDER_MODIFIER");
    return call.set("children", Json.array().addAll(List.of(arguments)));
  }

  static ObjectNode operator(String type, JsonNode operand) {
    ObjectNode operator = Json.object().put("class", "OPERATOR").put("type", type);
    return operator.set("children", Json.array().add(operand));
  }

  /** Puts another expression in this one's place, under its alias. */
  public static void replace(JsonNode expression, ObjectNode other) {
    String alias = text(expression, "alias");
    ((ObjectNode) expression).removeAll().setAll(other).put("alias", alias);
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
        replace(node, castText(value.path("value").decimalValue().toString(), value.path("type")));
      }
    }
  }

  public static ObjectNode star() {
    ObjectNode star = Json.object().put("class", "STAR").put("type", "STAR").put("columns", false);
    return star.set("exclude_list", Json.array()).set("replace_list", Json.array());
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
  public static ObjectNode subquery(JsonNode query) {
    ObjectNode table = Json.object().put("type", "SUBQUERY");
    table.putObject("subquery").set("node", query);
    return table;
  }

  static ObjectNode selectOf(JsonNode expression) {
    return selectFrom(expression, Json.object().put("type", "EMPTY"));
  }

  public static ObjectNode selectFrom(JsonNode expression, JsonNode table) {
    ObjectNode select =
        Json.object().put("type", "SELECT_NODE").put("aggregate_handling", "STANDARD_HANDLING");
    select.putObject("cte_map").putArray("map");
    select.putArray("select_list").add(expression);
    return select.set("from_table", table);
  }
}
