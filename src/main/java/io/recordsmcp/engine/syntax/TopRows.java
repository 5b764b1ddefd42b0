package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Rewrites ORDER BY with LIMIT so that it gives every row that it could have chosen. */
final class TopRows {
  private TopRows() {}

  /** Empty for any other query, and where the order's keys cannot stand in a window. */
  static Optional<JsonNode> withTies(JsonNode query) {
    List<JsonNode> orders = ShapeAnalyzer.orders(query);
    Optional<Shape.RowRange> range =
        ShapeAnalyzer.range(query).filter(rows -> rows.limit().isPresent());
    if (!Nodes.type(query).equals("SELECT_NODE")
        || orders.isEmpty()
        || range.isEmpty()
        || query.hasNonNull("qualify")
        || Nodes.modifier(query, "DISTINCT_MODIFIER").isPresent()) {
      return Optional.empty();
    }
    ObjectNode rank =
        Json.object()
            .put("class", "WINDOW")
            .put("type", "WINDOW_RANK")
            .put("function_name", "rank")
            .put("start", "UNBOUNDED_PRECEDING")
            .put("end", "CURRENT_ROW_RANGE")
            .put("exclude_clause", "NO_OTHER");
    ArrayNode keys = rank.putArray("orders");
    for (JsonNode order : orders) {
      Optional<JsonNode> key = key(order.path("expression"), query.path("select_list"));
      if (key.isEmpty()) {
        return Optional.empty();
      }
      keys.add(
          ((ObjectNode) order.deepCopy())
              .set("expression", ((ObjectNode) key.get().deepCopy()).put("alias", "")));
    }
    long last = range.get().offset() + range.get().limit().orElseThrow();
    ObjectNode test =
        Json.object().put("class", "COMPARISON").put("type", "COMPARE_LESSTHANOREQUALTO");
    test.set("left", rank).set("right", Nodes.integer((int) Math.min(last, Integer.MAX_VALUE)));
    ObjectNode ranked = (ObjectNode) query.deepCopy();
    ranked.set("qualify", test).putArray("modifiers");
    return Optional.of(ranked);
  }

  /**
   * In ORDER BY, but not in a window, a number, #1 or a name means an item of the select list
   * first.
   */
  private static Optional<JsonNode> key(JsonNode expression, JsonNode items) {
    if (Nodes.all(expression).stream().anyMatch(node -> Nodes.is(node, "POSITIONAL_REFERENCE"))) {
      return Optional.empty();
    }
    List<String> column = ShapeAnalyzer.orderedColumn(expression, items.valueStream().toList());
    if (items.valueStream().flatMap(item -> Nodes.own(item).stream()).anyMatch(TopRows::isStar)) {
      return column.isEmpty() ? Optional.empty() : Optional.of(expression);
    }
    long position = Nodes.integerLiteral(expression).orElse(0);
    if (position > 0) {
      return Optional.of(items.path((int) position - 1));
    }
    List<String> names =
        Nodes.all(expression).stream().flatMap(node -> Nodes.columnPath(node).stream()).toList();
    List<JsonNode> named =
        items
            .valueStream()
            .filter(item -> names.stream().anyMatch(Nodes.text(item, "alias")::equalsIgnoreCase))
            .toList();
    if (named.isEmpty()) {
      return Optional.of(expression).filter(key -> !isStar(key));
    }
    return Optional.of(named.get(0))
        .filter(item -> named.size() == 1 && Nodes.columnPath(expression).size() == 1);
  }

  private static boolean isStar(JsonNode node) {
    return Nodes.is(node, "STAR");
  }
}
