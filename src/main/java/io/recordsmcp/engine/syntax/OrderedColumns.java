package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Finds the columns whose values a statement puts in order as they are, with no cast. */
final class OrderedColumns {
  private OrderedColumns() {}

  /** Under its own name, under one that a select list gives it, or as one of many. */
  static boolean include(List<JsonNode> nodes, String column) {
    Set<String> names = new HashSet<>(Set.of(Texts.fold(column)));
    List<JsonNode> items =
        nodes.stream().flatMap(node -> node.path("select_list").valueStream()).toList();
    boolean grew = true;
    while (grew) {
      grew =
          names.addAll(
              items.stream()
                  .filter(item -> isAmong(Nodes.columnPath(item), names))
                  .map(item -> Texts.fold(Nodes.text(item, "alias")))
                  .toList());
    }
    return nodes.stream()
        .anyMatch(
            node ->
                orderedBy(node).anyMatch(path -> isAmong(path, names))
                    || operands(node).anyMatch(operand -> Nodes.is(operand, "STAR"))
                    || itemsOrderedByAll(node)
                        .anyMatch(
                            item ->
                                Nodes.is(item, "STAR") || isAmong(Nodes.columnPath(item), names)));
  }

  private static boolean isAmong(List<String> path, Set<String> names) {
    return !path.isEmpty() && names.contains(Texts.fold(path.get(path.size() - 1)));
  }

  private static Stream<JsonNode> itemsOrderedByAll(JsonNode query) {
    return ShapeAnalyzer.orders(query).stream()
            .anyMatch(order -> Nodes.is(order.path("expression"), "STAR"))
        ? query.path("select_list").valueStream()
        : Stream.empty();
  }

  static Stream<List<String>> orderedBy(JsonNode node) {
    if (Nodes.type(node).equals("SELECT_NODE")) {
      List<JsonNode> items = node.path("select_list").valueStream().toList();
      return ShapeAnalyzer.orders(node).stream()
          .map(order -> ShapeAnalyzer.orderedColumn(order.path("expression"), items));
    }
    return operands(node).map(Nodes::columnPath);
  }

  private static Stream<JsonNode> operands(JsonNode node) {
    String type = Nodes.type(node);
    if (type.startsWith("COMPARE_LESS")
        || type.startsWith("COMPARE_GREATER")
        || type.endsWith("BETWEEN")) {
      return Stream.of("left", "right", "input").map(node::path);
    }
    Stream<JsonNode> arguments =
        switch (Nodes.functionName(node)) {
          case "min", "max", "median", "least", "greatest" -> node.path("children").valueStream();
          case "arg_min", "arg_max", "min_by", "max_by" -> Stream.of(Nodes.child(node, 1));
          default -> Stream.empty();
        };
    Stream<JsonNode> windowOrder =
        Nodes.is(node, "WINDOW") ? node.path("orders").valueStream() : Stream.empty();
    return Stream.concat(arguments, windowOrder.map(order -> order.path("expression")));
  }
}
