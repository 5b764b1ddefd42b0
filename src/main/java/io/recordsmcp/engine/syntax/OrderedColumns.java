package io.recordsmcp.engine.syntax;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Finds the columns whose values a statement puts in order as they are, with no cast. */
final class OrderedColumns {
  private OrderedColumns() {}

  /** In lower case, without their tables. */
  static Set<String> columns(List<JsonNode> nodes) {
    return nodes.stream()
        .flatMap(OrderedColumns::orderedBy)
        .filter(path -> !path.isEmpty())
        .map(path -> Texts.fold(path.get(path.size() - 1)))
        .collect(toSet());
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
