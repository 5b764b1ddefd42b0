package io.recordsmcp.engine.syntax;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.engine.syntax.TableUse.Filter;
import io.recordsmcp.engine.syntax.TableUse.Scope;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the tables of a statement that are not CTEs, and the conditions that each row of them must
 * meet.
 */
final class TableFinder {
  /** A table node, with its reading. */
  record Found(ObjectNode node, TableUse use) {}

  /** A table within a join, as a condition above that join sees it. */
  private record Visible(JsonNode node, boolean nullSupplied) {}

  private final List<ObjectNode> tables = new ArrayList<>();
  private final IdentityHashMap<JsonNode, List<Filter>> filters = new IdentityHashMap<>();
  private final Set<JsonNode> readWhole = Collections.newSetFromMap(new IdentityHashMap<>());

  private TableFinder() {}

  /** The same tree always gives its tables in the same order. */
  static List<Found> find(JsonNode root) {
    TableFinder finder = new TableFinder();
    finder.visit(root, Set.of());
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
        renamed || readWhole.contains(table),
        renamed ? List.of() : List.copyOf(filters.getOrDefault(table, List.of())));
  }

  private void visit(JsonNode node, Set<String> outerCtes) {
    Set<String> ctes = outerCtes;
    for (JsonNode cte : node.path("cte_map").path("map")) {
      visit(cte.path("value"), ctes);
      ctes = new HashSet<>(ctes);
      ctes.add(asciiLowerCase(Nodes.text(cte, "key")));
    }
    if (Nodes.type(node).equals("BASE_TABLE")) {
      boolean bare =
          Nodes.text(node, "schema_name").isEmpty() && Nodes.text(node, "catalog_name").isEmpty();
      if (!bare || !ctes.contains(asciiLowerCase(Nodes.text(node, "table_name")))) {
        tables.add((ObjectNode) node);
      }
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

  /**
   * DuckDB folds only ASCII. Taking a name for a CTE that DuckDB does not would let it past the
   * catalog.
   */
  private static String asciiLowerCase(String name) {
    StringBuilder folded = new StringBuilder();
    name.chars()
        .forEach(
            letter ->
                folded.append((char) (letter < 128 ? Character.toLowerCase(letter) : letter)));
    return folded.toString();
  }

  private void readSelect(JsonNode select) {
    List<JsonNode> own =
        select
            .valueStream()
            .flatMap(
                part -> Nodes.below(part, node -> !Nodes.type(node).endsWith("_NODE")).stream())
            .toList();
    List<JsonNode> from =
        Nodes.below(
            select.path("from_table"), node -> List.of("JOIN", "PIVOT").contains(Nodes.type(node)));
    Scope scope =
        new Scope(
            from.stream().map(item -> Texts.fold(alias(item))).collect(toSet()),
            from.stream()
                .flatMap(join -> Nodes.texts(join.path("using_columns")).stream())
                .map(Texts::fold)
                .collect(toSet()),
            from.stream().anyMatch(join -> Nodes.text(join, "ref_type").equals("NATURAL")));
    boolean unnamed =
        scope.natural()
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
    offer(select.path("where_clause"), visible(select.path("from_table"), scope), scope);
  }

  /**
   * Offers each join's ON clause to the sides that it drops rows of, and returns what a clause
   * above can see.
   */
  private List<Visible> visible(JsonNode item, Scope scope) {
    if (Nodes.type(item).equals("BASE_TABLE")) {
      return List.of(new Visible(item, false));
    }
    if (!Nodes.type(item).equals("JOIN")) {
      return List.of();
    }
    List<Visible> left = visible(item.path("left"), scope);
    List<Visible> right = visible(item.path("right"), scope);
    // In ASOF and POSITIONAL joins, dropping one row changes what another is paired with.
    if (!List.of("REGULAR", "CROSS", "NATURAL").contains(Nodes.text(item, "ref_type"))) {
      return List.of();
    }
    String kind = Nodes.text(item, "join_type");
    offer(
        item.path("condition"),
        List.of("INNER", "RIGHT", "SEMI").contains(kind) ? left : List.of(),
        scope);
    offer(
        item.path("condition"),
        List.of("INNER", "LEFT", "SEMI", "ANTI").contains(kind) ? right : List.of(),
        scope);
    return switch (kind) {
      case "INNER" -> both(left, right);
      case "LEFT" -> both(left, nullSupplied(right));
      case "RIGHT" -> both(nullSupplied(left), right);
      case "FULL", "OUTER" -> nullSupplied(both(left, right));
      case "SEMI", "ANTI" -> left;
      default -> List.of();
    };
  }

  private void offer(JsonNode clause, List<Visible> sides, Scope scope) {
    for (Expression conjunct : ExpressionReader.conjuncts(clause)) {
      for (Visible table : sides) {
        filters
            .computeIfAbsent(table.node(), node -> new ArrayList<>())
            .add(new Filter(conjunct, table.nullSupplied(), scope));
      }
    }
  }

  private static List<Visible> both(List<Visible> left, List<Visible> right) {
    return Stream.concat(left.stream(), right.stream()).toList();
  }

  private static List<Visible> nullSupplied(List<Visible> tables) {
    return tables.stream().map(table -> new Visible(table.node(), true)).toList();
  }
}
