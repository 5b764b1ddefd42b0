package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.InQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** What one conjunct of WHERE or ON says about the items of its FROM clause. */
final class Conjuncts {
  private Conjuncts() {}

  /** The conjunct itself, and for an equality that each side is among the other's values. */
  static List<Expression> conditions(
      JsonNode conjunct, ExpressionReader reader, FromClause from, FromClause outer) {
    List<Expression> conditions = new ArrayList<>(ExpressionReader.parts(reader.read(conjunct)));
    if (Nodes.type(conjunct).equals("COMPARE_EQUAL")) {
      for (List<String> sides : List.of(List.of("left", "right"), List.of("right", "left"))) {
        JsonNode subject = conjunct.path(sides.get(0));
        JsonNode other = conjunct.path(sides.get(1));
        if (reader.read(subject) instanceof Column column) {
          from.soleItem(other)
              .filter(item -> givesAllValues(item, other, from))
              .or(() -> correlated(other, from, outer))
              .filter(item -> !from.soleItem(subject).equals(Optional.of(item)))
              .ifPresent(item -> conditions.add(new InQuery(column, item.keys(other))));
        }
      }
    }
    return conditions;
  }

  /**
   * An outer join adds a row of NULLs to the item's own. A column is NULL there, and so equals
   * nothing, but coalesce and its like make a value of it.
   */
  private static boolean givesAllValues(FromItem item, JsonNode expression, FromClause from) {
    return !Nodes.columnPath(expression).isEmpty() || !from.narrowable().getOrDefault(item, true);
  }

  private static Optional<FromItem> correlated(JsonNode column, FromClause from, FromClause outer) {
    List<String> names = Nodes.columnPath(column);
    return names.size() > 1 && from.lacks(names.get(0))
        ? outer.item(names.get(0))
        : Optional.empty();
  }

  /** Tells the one item that it is about, if that item's rows count only where they meet it. */
  static void require(JsonNode conjunct, FromClause visible, FromClause filtered) {
    visible
        .soleItem(conjunct)
        .filter(item -> !filtered.narrowable().getOrDefault(item, true))
        .ifPresent(item -> item.require(conjunct));
  }
}
