package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Texts;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Finds the columns whose values decide something in a statement, and are not merely shown. */
final class ComparedColumns {
  private ComparedColumns() {}

  /** Every name in their paths, in lower case. */
  static Set<String> columns(List<JsonNode> nodes) {
    Set<JsonNode> passedOn = Collections.newSetFromMap(new IdentityHashMap<>());
    Set<String> compared = new HashSet<>();
    boolean traceable = nodes.stream().noneMatch(ComparedColumns::takesColumnsByPosition);
    for (JsonNode node : nodes) {
      Nodes.strings(node.path("using_columns")).map(Texts::fold).forEach(compared::add);
      if (traceable && keepsRowsApart(node)) {
        node.path("select_list").forEach(passedOn::add);
      } else if (asksOnlyForPresence(node)) {
        passedOn.add(Nodes.child(node, 0));
      }
      OrderedColumns.orderedBy(node).flatMap(List::stream).map(Texts::fold).forEach(compared::add);
    }
    nodes.stream()
        .filter(node -> List.of("ANY", "SCALAR").contains(Nodes.text(node, "subquery_type")))
        .flatMap(node -> Nodes.all(node).stream())
        .forEach(passedOn::remove);
    nodes.stream().filter(node -> !passedOn.contains(node)).forEach(node -> add(node, compared));
    for (int known = -1; known < compared.size(); ) {
      known = compared.size();
      passedOn.stream()
          .filter(item -> compared.contains(Texts.fold(Nodes.text(item, "alias"))))
          .forEach(item -> add(item, compared));
    }
    return compared;
  }

  private static boolean takesColumnsByPosition(JsonNode node) {
    return Nodes.type(node).equals("SET_OPERATION_NODE")
        || !node.path("aliases").isEmpty()
        || (Nodes.type(node).equals("SUBQUERY") && !node.path("column_name_alias").isEmpty());
  }

  private static void add(JsonNode node, Set<String> names) {
    Stream.concat(Nodes.columnPath(node).stream(), Nodes.receiver(node).stream())
        .map(Texts::fold)
        .forEach(names::add);
  }

  private static boolean keepsRowsApart(JsonNode node) {
    return Nodes.type(node).equals("SELECT_NODE")
        && node.path("group_expressions").isEmpty()
        && Nodes.text(node, "aggregate_handling").equals("STANDARD_HANDLING")
        && Nodes.modifier(node, "DISTINCT_MODIFIER").isEmpty();
  }

  private static boolean asksOnlyForPresence(JsonNode node) {
    return List.of("OPERATOR_IS_NULL", "OPERATOR_IS_NOT_NULL").contains(Nodes.type(node))
        || (Nodes.calls(node, "count") && !node.path("distinct").asBoolean(false));
  }
}
