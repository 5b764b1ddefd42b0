package io.recordsmcp.engine.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.engine.duckdb.ResultTable.Column;
import io.recordsmcp.engine.syntax.Ctes;
import io.recordsmcp.engine.syntax.Nodes;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Changes a statement so that it keeps the digits that DuckDB would drop. Where values of different
 * scales meet, it adds a zero with the most places to the others. That changes no value, and fails
 * rather than rounds if there is no room.
 *
 * @param binder checks and binds a tree
 */
record Widening(Function<JsonNode, BoundText> binder) {
  private static final String PROBE = "records_mcp_probe_";
  private static final int MOST_DIGITS = 38;

  /** These give a value between two of their inputs, in the inputs' type. It needs more places. */
  private static final Map<String, Integer> INTERPOLATING =
      Map.of("median", 1, "mad", 2, "quantile_cont", 4);

  private static final Set<String> COMBINING =
      Set.of("greatest", "least", "list_value", "list_pack", "array_value", "ifnull");

  static boolean interpolates(BoundText bound) {
    return Nodes.all(bound.plan()).stream()
        .anyMatch(
            call ->
                INTERPOLATING.containsKey(Nodes.text(call, "name"))
                    && Nodes.text(call.path("arguments").path(0), "id").equals("DECIMAL"));
  }

  /** With room for the values that medians and their like find between two decimals. */
  JsonNode ofInterpolation(BoundText bound) {
    JsonNode tree = bound.tree().deepCopy();
    Map<String, List<JsonNode>> types = operandTypes(tree, Widening::interpolated);
    for (JsonNode call : childrenFirst(tree)) {
      for (JsonNode operand : interpolated(call).stream().flatMap(List::stream).toList()) {
        List<JsonNode> own = types.getOrDefault(key(operand), List.of());
        if (!own.isEmpty()
            && own.stream().allMatch(type -> Nodes.text(type, "id").equals("DECIMAL"))) {
          int places = requireNonNull(INTERPOLATING.get(Nodes.functionName(call)));
          apply(operand, "*", BigDecimal.ONE.setScale(places));
        }
      }
    }
    return tree;
  }

  /** One round. What it widens may then meet something else, which takes another. */
  JsonNode of(BoundText bound, LostDigits lost) {
    JsonNode tree = bound.tree().deepCopy();
    widenTexts(tree, bound.plan(), lost.texts());
    if (lost.numbers()) {
      widenOperands(tree);
      widenQueries(tree, Ctes.NONE);
    }
    return tree;
  }

  /** What repeats an expression of GROUP BY is not in the plan, but must go on repeating it. */
  private static void widenTexts(JsonNode tree, JsonNode plan, Map<Long, BigDecimal> lost) {
    record Text(JsonNode node, long at, BigDecimal number, String expression) {}
    List<Text> texts = new ArrayList<>();
    for (JsonNode parent : Nodes.all(tree)) {
      for (JsonNode node : parent.valueStream().flatMap(Widening::elements).toList()) {
        Nodes.stringLiteral(node)
            .flatMap(SqlText::number)
            .filter(number -> number.scale() < MOST_DIGITS && lost.containsValue(number))
            .ifPresent(
                number ->
                    texts.add(
                        new Text(node, LostDigits.location(node), number, number + key(parent))));
      }
    }
    Set<Long> planned = Nodes.all(plan).stream().map(LostDigits::location).collect(toSet());
    Set<String> rounding =
        texts.stream()
            .filter(text -> lost.containsKey(text.at()))
            .map(Text::expression)
            .collect(toSet());
    for (Text text : texts) {
      if (lost.containsKey(text.at())
          || (!planned.contains(text.at()) && rounding.contains(text.expression()))) {
        Nodes.replace(
            text.node(),
            Nodes.castText(text.number().toPlainString(), Nodes.decimalType(text.number())));
      }
    }
  }

  private static Stream<JsonNode> elements(JsonNode member) {
    return member.isArray() ? member.valueStream().flatMap(Widening::elements) : Stream.of(member);
  }

  private void widenOperands(JsonNode tree) {
    Map<String, List<JsonNode>> types = operandTypes(tree, Widening::combined);
    List<Runnable> changes = new ArrayList<>();
    for (JsonNode node : childrenFirst(tree)) {
      for (List<JsonNode> operands : combined(node)) {
        List<IntSummaryStatistics> places =
            operands.stream().map(operand -> places(operand, types)).toList();
        int most = places.stream().mapToInt(IntSummaryStatistics::getMax).max().orElse(0);
        boolean allExact = places.stream().allMatch(own -> own.getMin() >= 0);
        for (int index = 0; index < operands.size(); index++) {
          JsonNode operand = operands.get(index);
          if (allExact && places.get(index).getMin() < most) {
            changes.add(() -> apply(operand, "+", BigDecimal.ZERO.setScale(most)));
          }
        }
      }
    }
    changes.forEach(Runnable::run);
  }

  /** Negative where it is no exact number. NULL and text take any type, and count for nothing. */
  private static IntSummaryStatistics places(JsonNode operand, Map<String, List<JsonNode>> types) {
    List<JsonNode> own =
        Nodes.is(operand, "CONSTANT")
            ? List.of(operand.path("value").path("type"))
            : types.getOrDefault(key(operand), List.of());
    return own.stream()
        .filter(type -> !List.of("NULL", "VARCHAR").contains(Nodes.text(type, "id")))
        .mapToInt(type -> LostDigits.places(type).orElse(-1))
        .summaryStatistics();
  }

  /** The groups of this node's operands that DuckDB brings to one type. */
  private static List<List<JsonNode>> combined(JsonNode node) {
    List<JsonNode> children = node.path("children").valueStream().toList();
    if (Nodes.is(node, "CASE")) {
      return List.of(
          Stream.concat(
                  node.path("case_checks").valueStream().map(check -> check.path("then_expr")),
                  Stream.of(node.path("else_expr")))
              .toList());
    }
    JsonNode items = node.path("subquery").path("node").path("select_list");
    if (Nodes.text(node, "subquery_type").equals("ANY") && items.size() == 1) {
      return List.of(List.of(node.path("child"), items.path(0)));
    }
    if (node.hasNonNull("default_expr")) {
      return List.of(List.of(Nodes.child(node, 0), node.path("default_expr")));
    }
    if (Nodes.type(node).equals("EXPRESSION_LIST")) {
      JsonNode rows = node.path("values");
      return IntStream.range(0, rows.path(0).size())
          .mapToObj(column -> rows.valueStream().map(row -> row.path(column)).toList())
          .toList();
    }
    return List.of("OPERATOR_COALESCE", "ARRAY_CONSTRUCTOR").contains(Nodes.type(node))
            || COMBINING.contains(Nodes.functionName(node))
        ? List.of(children)
        : List.of();
  }

  private static List<List<JsonNode>> interpolated(JsonNode node) {
    return INTERPOLATING.containsKey(Nodes.functionName(node)) && Nodes.child(node, 0).isObject()
        ? List.of(List.of(Nodes.child(node, 0)))
        : List.of();
  }

  /**
   * A plan does not say which part of the statement each of its parts came from. So each operand is
   * put in a struct with a member of its own name, and the plan shows that member's type.
   */
  private Map<String, List<JsonNode>> operandTypes(
      JsonNode tree, Function<JsonNode, List<List<JsonNode>>> operandsOf) {
    JsonNode probed = tree.deepCopy();
    List<Map.Entry<JsonNode, String>> operands =
        childrenFirst(probed).stream()
            .flatMap(node -> operandsOf.apply(node).stream().flatMap(List::stream))
            .filter(operand -> !Nodes.is(operand, "CONSTANT") && !Nodes.is(operand, "STAR"))
            .map(operand -> Map.entry(operand, key(operand)))
            .toList();
    if (operands.isEmpty()) {
      return Map.of();
    }
    List<String> keys = operands.stream().map(Map.Entry::getValue).distinct().toList();
    for (Map.Entry<JsonNode, String> operand : operands) {
      String member = PROBE + keys.indexOf(operand.getValue());
      JsonNode struct =
          Nodes.call(
              "struct_pack", ((ObjectNode) operand.getKey().deepCopy()).put("alias", member));
      Nodes.replace(operand.getKey(), Nodes.call("struct_extract", struct, Nodes.string(member)));
    }
    Map<String, List<JsonNode>> types = new HashMap<>();
    for (JsonNode member : Nodes.all(binder.apply(probed).plan())) {
      int index = probeNumber(Nodes.text(member, "first"), keys.size());
      if (index >= 0) {
        types.computeIfAbsent(keys.get(index), key -> new ArrayList<>()).add(member.path("second"));
      }
    }
    return types;
  }

  private static int probeNumber(String member, int probes) {
    int number =
        member.matches(PROBE + "\\d{1,6}")
            ? Integer.parseInt(member.substring(PROBE.length()))
            : -1;
    return number < probes ? number : -1;
  }

  /**
   * The same for operands that DuckDB may take for the same, as in SELECT and GROUP BY. They must
   * be changed alike.
   */
  private static String key(JsonNode operand) {
    JsonNode copy = operand.deepCopy();
    for (JsonNode node : Nodes.all(copy)) {
      List<String> names = Nodes.is(node, "COLUMN_REF") ? Nodes.columnPath(node) : List.of();
      ((ObjectNode) node).remove(List.of("query_location", "alias"));
      if (!names.isEmpty()) {
        ((ObjectNode) node).put("column_names", Texts.fold(names.get(names.size() - 1)));
      }
    }
    return BoundText.MAPPER.writeValueAsString(copy);
  }

  /** Set operations, UNPIVOT and FULL JOIN with USING bring whole columns to one type. */
  private void widenQueries(JsonNode node, Ctes outer) {
    Ctes ctes = outer;
    for (JsonNode cte : node.path("cte_map").path("map")) {
      widenQueries(cte.path("value"), ctes);
      ctes = ctes.with(cte);
    }
    for (JsonNode child : node) {
      if (child.isContainer() && !child.has("map")) {
        widenQueries(child, ctes);
      }
    }
    if (Nodes.type(node).equals("SET_OPERATION_NODE")) {
      widenSides(node, ctes);
    } else if (Nodes.type(node).equals("PIVOT") && !node.path("unpivot_names").isEmpty()) {
      widenUnpivoted((ObjectNode) node, ctes);
    } else if (Nodes.text(node, "join_type").matches("FULL|OUTER")
        && node.path("condition").isNull()) {
      widenMerged((ObjectNode) node, ctes);
    }
  }

  private void widenSides(JsonNode operation, Ctes ctes) {
    boolean byName = Nodes.text(operation, "setop_type").endsWith("BY_NAME");
    Map<String, List<Column>> sides = new HashMap<>();
    for (String side : List.of("left", "right")) {
      sides.put(side, binder.apply(ctes.around(operation.path(side))).columns());
    }
    sides.forEach(
        (side, own) -> {
          List<Column> other = requireNonNull(sides.get(side.equals("left") ? "right" : "left"));
          IntFunction<Stream<Column>> partners =
              index ->
                  byName ? namesakes(own.get(index), other) : other.stream().skip(index).limit(1);
          widened(operation.path(side), own, partners)
              .ifPresent(query -> ((ObjectNode) operation).set(side, query));
        });
  }

  private void widenMerged(ObjectNode join, Ctes ctes) {
    List<Column> both =
        Stream.of("left", "right")
            .flatMap(side -> columnsOf(join.path(side), ctes).stream())
            .toList();
    for (String side : List.of("left", "right")) {
      List<Column> own = columnsOf(join.path(side), ctes);
      widenTable(join, side, own, index -> namesakes(own.get(index), both));
    }
  }

  private void widenUnpivoted(ObjectNode unpivot, Ctes ctes) {
    List<Column> columns = columnsOf(unpivot.path("source"), ctes);
    Set<String> named = Nodes.strings(unpivot.path("pivots")).map(Texts::fold).collect(toSet());
    // COLUMNS(*) may be followed by the names that it leaves out.
    boolean byStar = named.contains("star");
    List<Column> values =
        columns.stream()
            .filter(column -> byStar != named.contains(Texts.fold(column.name())))
            .toList();
    widenTable(
        unpivot,
        "source",
        columns,
        index -> values.contains(columns.get(index)) ? values.stream() : Stream.empty());
  }

  private List<Column> columnsOf(JsonNode table, Ctes ctes) {
    return binder.apply(ctes.around(Nodes.selectFrom(Nodes.star(), table))).columns();
  }

  private static Stream<Column> namesakes(Column column, List<Column> others) {
    return others.stream().filter(other -> other.name().equalsIgnoreCase(column.name()));
  }

  private static void widenTable(
      ObjectNode parent,
      String member,
      List<Column> columns,
      IntFunction<Stream<Column>> partners) {
    JsonNode table = parent.path(member);
    String alias = Nodes.text(table, Nodes.text(table, "alias").isEmpty() ? "table_name" : "alias");
    widened(Nodes.selectFrom(Nodes.star(), table), columns, partners)
        .ifPresent(query -> parent.set(member, Nodes.subquery(query).put("alias", alias)));
  }

  /** The query with as many places in each column as its partners have. Empty if it has them. */
  private static Optional<JsonNode> widened(
      JsonNode query, List<Column> columns, IntFunction<Stream<Column>> partners) {
    ObjectNode rows = Nodes.subquery(query).put("alias", "widened");
    ArrayNode positions = rows.putArray("column_name_alias");
    ObjectNode select = Nodes.selectFrom(Nodes.star(), rows);
    ArrayNode items = select.putArray("select_list");
    boolean changed = false;
    for (int index = 0; index < columns.size(); index++) {
      positions.add("c" + index);
      JsonNode item = Nodes.column("c" + index).put("alias", columns.get(index).name());
      int most = partners.apply(index).mapToInt(Widening::places).max().orElse(0);
      int own = places(columns.get(index));
      if (own >= 0 && own < most) {
        apply(item, "+", BigDecimal.ZERO.setScale(most));
        changed = true;
      }
      items.add(item);
    }
    return changed ? Optional.of(select) : Optional.empty();
  }

  /** Negative where it is no exact number. */
  private static int places(Column column) {
    String type = column.type();
    return type.matches("DECIMAL\\(\\d+,\\d+\\)")
        ? Integer.parseInt(type.substring(type.indexOf(',') + 1, type.length() - 1))
        : LostDigits.places(Nodes.typeNamed(type)).orElse(-1);
  }

  private static void apply(JsonNode operand, String operator, BigDecimal number) {
    JsonNode value = ((ObjectNode) operand.deepCopy()).put("alias", "");
    JsonNode constant = Nodes.castText(number.toPlainString(), Nodes.decimalType(number));
    Nodes.replace(operand, Nodes.call(operator, value, constant).put("is_operator", true));
  }

  /** An operand is copied when it is wrapped, so what is inside it must be done by then. */
  private static List<JsonNode> childrenFirst(JsonNode tree) {
    List<JsonNode> nodes = new ArrayList<>(Nodes.all(tree));
    Collections.reverse(nodes);
    return nodes;
  }
}
