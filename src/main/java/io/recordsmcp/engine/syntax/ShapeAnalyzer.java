package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Shape.OrderKey;
import io.recordsmcp.engine.syntax.Shape.RowRange;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Tells a statement's {@link Shape}. In doubt it is {@link Shape.Derived}, which is always right.
 */
final class ShapeAnalyzer {
  private ShapeAnalyzer() {}

  @SuppressWarnings(
      "ReferenceEquality") // Two equal subtrees are still two places in the statement.
  static Shape of(JsonNode root, List<TableFinder.Found> tables) {
    OptionalInt table =
        IntStream.range(0, tables.size())
            .filter(index -> tables.get(index).node() == root.path("from_table"))
            .findFirst();
    if (table.isEmpty()
        || isGrouped(root)
        || root.hasNonNull("having")
        || root.hasNonNull("qualify")
        || !root.path("from_table").path("column_name_alias").isEmpty()) {
      return new Shape.Derived();
    }
    Optional<RowRange> range = range(root);
    if (tables.size() == 1
        && isCount(root)
        && range.filter(rows -> rows.offset() == 0 && rows.limit().orElse(1) > 0).isPresent()) {
      return new Shape.Count();
    }
    boolean combinesRows =
        Stream.of(root.path("select_list"), root.path("modifiers"))
            .flatMap(part -> Nodes.all(part).stream())
            .anyMatch(ShapeAnalyzer::combinesOrSplitsRows);
    if (combinesRows) {
      return new Shape.Derived();
    }
    return new Shape.RecordRows(
        table.getAsInt(), orders(root).stream().map(order -> key(order, root)).toList(), range);
  }

  static boolean isGrouped(JsonNode query) {
    return !query.path("group_sets").isEmpty()
        || !query.path("group_expressions").isEmpty()
        || Nodes.text(query, "aggregate_handling").equals("FORCE_AGGREGATES")
        || Nodes.modifier(query, "DISTINCT_MODIFIER").isPresent();
  }

  static List<JsonNode> orders(JsonNode query) {
    return Nodes.modifier(query, "ORDER_MODIFIER").stream()
        .flatMap(modifier -> modifier.path("orders").valueStream())
        .toList();
  }

  private static boolean combinesOrSplitsRows(JsonNode node) {
    String function = Nodes.functionName(node);
    return Nodes.is(node, "WINDOW")
        || Functions.AGGREGATES.contains(function)
        || Functions.TABLES.contains(function);
  }

  private static boolean isCount(JsonNode select) {
    return select.path("select_list").size() == 1 && countsRows(select.path("select_list").path(0));
  }

  /** Whether it is count(*), however that is written. */
  static boolean countsRows(JsonNode call) {
    boolean ofRows =
        Nodes.calls(call, "count_star")
            || (Nodes.calls(call, "count")
                && (Nodes.integerLiteral(Nodes.child(call, 0)).isPresent()
                    || call.path("children").isEmpty()));
    return ofRows && !call.hasNonNull("filter") && !call.path("distinct").asBoolean(false);
  }

  static Optional<RowRange> range(JsonNode query) {
    if (Nodes.modifier(query, "LIMIT_PERCENT_MODIFIER").isPresent()) {
      return Optional.empty();
    }
    JsonNode modifier = Nodes.modifier(query, "LIMIT_MODIFIER").orElse(MissingNode.getInstance());
    boolean plain =
        Stream.of(modifier.path("limit"), modifier.path("offset"))
            .allMatch(
                bound ->
                    Json.isAbsent(bound)
                        || Nodes.integerLiteral(bound).stream()
                            .anyMatch(rows -> rows >= 0 && rows <= Integer.MAX_VALUE));
    return plain
        ? Optional.of(
            new RowRange(
                Nodes.integerLiteral(modifier.path("offset")).orElse(0),
                Nodes.integerLiteral(modifier.path("limit"))))
        : Optional.empty();
  }

  private static OrderKey key(JsonNode order, JsonNode select) {
    return new OrderKey(
        orderedColumn(order.path("expression"), select.path("select_list").valueStream().toList()),
        Nodes.type(order).equals("DESCENDING"),
        Nodes.text(order, "null_order").contains("FIRST"));
  }

  /** In ORDER BY, a number or a name means an item of the select list before it means a column. */
  static List<String> orderedColumn(JsonNode expression, List<JsonNode> items) {
    List<JsonNode> stars =
        items.stream()
            .flatMap(item -> Nodes.all(item).stream())
            .filter(node -> Nodes.is(node, "STAR"))
            .toList();
    boolean starRenames =
        stars.stream()
            .anyMatch(
                star ->
                    star.path("columns").asBoolean(false)
                        || !Nodes.text(star, "alias").isEmpty()
                        || !star.path("replace_list").isEmpty()
                        || !star.path("rename_list").isEmpty());
    if (starRenames) {
      return List.of();
    }
    long position = Nodes.integerLiteral(expression).orElse(0);
    if (position > 0) {
      return stars.isEmpty() && position <= items.size()
          ? Nodes.columnPath(items.get((int) position - 1))
          : List.of();
    }
    List<String> path = Nodes.columnPath(expression);
    List<JsonNode> named =
        items.stream()
            .filter(item -> !path.isEmpty() && outputName(item).equalsIgnoreCase(path.get(0)))
            .toList();
    if (named.isEmpty()) {
      return path;
    }
    return named.size() == 1 && path.size() == 1 && stars.isEmpty()
        ? Nodes.columnPath(named.get(0))
        : List.of();
  }

  private static String outputName(JsonNode item) {
    String alias = Nodes.text(item, "alias");
    List<String> path = Nodes.columnPath(item);
    return alias.isEmpty() && !path.isEmpty() ? path.get(path.size() - 1) : alias;
  }
}
