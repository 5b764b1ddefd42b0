package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Finds the tables of a statement that are not CTEs. */
final class TableFinder {
  /** A table node, with its reading. */
  record Found(ObjectNode node, TableUse use) {}

  private final List<ObjectNode> tables = new ArrayList<>();
  private final Set<JsonNode> readWhole = Collections.newSetFromMap(new IdentityHashMap<>());

  private TableFinder() {}

  /** The same tree always gives its tables in the same order. */
  static List<Found> find(JsonNode root) {
    TableFinder finder = new TableFinder();
    finder.visit(root, Ctes.NONE);
    return finder.tables.stream().map(table -> new Found(table, finder.use(table))).toList();
  }

  static String alias(JsonNode table) {
    String alias = Nodes.text(table, "alias");
    return alias.isEmpty() ? Nodes.text(table, "table_name") : alias;
  }

  private TableUse use(JsonNode table) {
    List<String> names =
        Stream.of("catalog_name", "schema_name", "table_name")
            .map(part -> Nodes.text(table, part))
            .filter(name -> !name.isEmpty())
            .toList();
    boolean renamed = !table.path("column_name_alias").isEmpty();
    int start = names.size() > 1 ? 1 : 0;
    return new TableUse(
        start == 0 ? "" : names.get(0),
        String.join(".", names.subList(start, names.size())),
        alias(table),
        renamed || readWhole.contains(table));
  }

  private void visit(JsonNode node, Ctes outer) {
    Ctes ctes = outer;
    for (JsonNode cte : node.path("cte_map").path("map")) {
      visit(cte.path("value"), ctes);
      ctes = ctes.with(cte);
    }
    if (Nodes.isTable(node) && ctes.namedBy(node).isEmpty()) {
      tables.add((ObjectNode) node);
    } else if (Nodes.type(node).equals("SELECT_NODE")) {
      readSelect(node);
    }
    for (JsonNode child : node) {
      if (child.isContainer() && !isCteMapOf(node, child)) {
        visit(child, ctes);
      }
    }
  }

  @SuppressWarnings(
      "ReferenceEquality") // Two equal subtrees are still two places in the statement.
  private static boolean isCteMapOf(JsonNode parent, JsonNode child) {
    return parent.path("cte_map") == child;
  }

  private void readSelect(JsonNode select) {
    List<JsonNode> own = select.valueStream().flatMap(part -> Nodes.own(part).stream()).toList();
    List<JsonNode> from =
        Nodes.below(
            select.path("from_table"), node -> List.of("JOIN", "PIVOT").contains(Nodes.type(node)));
    boolean unnamed =
        from.stream().anyMatch(join -> Nodes.text(join, "ref_type").equals("NATURAL"))
            || own.stream()
                .anyMatch(
                    node ->
                        Nodes.is(node, "POSITIONAL_REFERENCE") || Nodes.type(node).equals("PIVOT"));
    List<String> starred =
        own.stream()
            .filter(node -> Nodes.is(node, "STAR"))
            .map(star -> Texts.fold(Nodes.text(star, "relation_name")))
            .toList();
    from.stream()
        .filter(
            item -> unnamed || starred.contains("") || starred.contains(Texts.fold(alias(item))))
        .forEach(readWhole::add);
  }
}
