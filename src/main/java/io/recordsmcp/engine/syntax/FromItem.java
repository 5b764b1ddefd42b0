package io.recordsmcp.engine.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** A table, CTE, subquery or table function in a FROM clause. */
final class FromItem {
  final String alias;
  final List<Output> outputs;

  /** The reads that a condition on its columns may narrow, and whether each is null-supplied. */
  final Map<Integer, Boolean> reads;

  private final JsonNode node;
  private final Ctes ctes;
  private final List<JsonNode> conditions = new ArrayList<>();

  FromItem(JsonNode node, Ctes ctes, List<Output> outputs, Map<Integer, Boolean> reads) {
    this.node = node;
    this.ctes = ctes;
    this.alias = TableFinder.alias(node);
    this.reads = reads;
    this.outputs =
        outputs.stream()
            .map(
                output ->
                    output.equals(Output.UNKNOWN)
                        ? output
                        : new Output(output.name(), output.value(), Optional.of(this)))
            .toList();
  }

  /** Notes a condition on this item alone, without which a row of it counts for nothing. */
  void require(JsonNode condition) {
    conditions.add(condition);
  }

  /** The values that an expression has in the rows that count. */
  KeyQuery keys(JsonNode expression) {
    return new KeyQuery(
        () ->
            ctes.around(
                Nodes.selectFrom(expression, withTies())
                    .set("where_clause", Nodes.allOf(conditions))));
  }

  private JsonNode withTies() {
    Optional<Ctes.Definition> cte = ctes.namedBy(node);
    if (cte.isPresent() && cte.get().columnNames().isEmpty()) {
      return TopRows.withTies(cte.get().query())
          .map(cte.get().visible()::around)
          .map(this::inItsPlace)
          .orElse(node);
    }
    return TopRows.withTies(node.path("subquery").path("node")).map(this::inItsPlace).orElse(node);
  }

  private JsonNode inItsPlace(JsonNode query) {
    return Nodes.subquery(query)
        .put("alias", alias)
        .set("column_name_alias", node.path("column_name_alias"));
  }
}
