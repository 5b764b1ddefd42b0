package io.recordsmcp.engine.syntax;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;

/**
 * A part of a statement that gives, in its one column, the values on the other side of a join or of
 * IN. A part that refers to the rows around it will not bind.
 */
public final class KeyQuery {
  private static final List<String> ORDERLESS_AGGREGATES =
      List.of("count", "count_star", "count_if", "min", "max", "sum", "avg", "bool_and", "bool_or");

  private final Supplier<JsonNode> query;

  /** The query is made at each use, as most are never used. */
  KeyQuery(Supplier<JsonNode> query) {
    this.query = query;
  }

  public ParseTree tree() {
    return new ParseTree(query.get());
  }

  /** The names of the tables and CTEs that it reads. */
  public Set<String> tables() {
    return Nodes.all(query.get()).stream()
        .filter(Nodes::isTable)
        .map(node -> Nodes.text(node, "table_name"))
        .collect(toSet());
  }

  /** Whether it gives the same values alone as in the statement, whatever order rows come in. */
  public boolean isRepeatable() {
    return Nodes.all(query.get()).stream().noneMatch(KeyQuery::mayDiffer);
  }

  private static boolean mayDiffer(JsonNode node) {
    String function = Nodes.functionName(node);
    if (Nodes.is(node, "WINDOW")) {
      return !List.of("rank", "dense_rank").contains(function);
    }
    return Nodes.type(node).startsWith("LIMIT_")
        || Nodes.is(node, "COLLATE")
        || !node.path("distinct_on_targets").isEmpty()
        || List.of("ASOF", "POSITIONAL").contains(Nodes.text(node, "ref_type"))
        || Functions.VOLATILE.contains(function)
        || (Functions.AGGREGATES.contains(function) && !ORDERLESS_AGGREGATES.contains(function));
  }
}
