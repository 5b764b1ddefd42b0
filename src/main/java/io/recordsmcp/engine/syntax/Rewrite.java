package io.recordsmcp.engine.syntax;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A copy of a statement on its way to being run. */
public final class Rewrite {
  private final ObjectNode root;
  private final List<String> tableNames;

  Rewrite(ObjectNode root, List<String> tableNames) {
    this.root = root;
    this.tableNames = tableNames;
    List<TableFinder.Found> tables = TableFinder.find(root);
    Map<List<String>, String> aliasesBySourceAndObject = new HashMap<>();
    for (int index = 0; index < tables.size(); index++) {
      ObjectNode node = tables.get(index).node();
      TableUse use = tables.get(index).use();
      String alias = use.alias();
      if (Nodes.text(node, "alias").isEmpty() && !use.source().isEmpty()) {
        alias = sharesNameAcrossSources(use, tables) ? use.source() + "." + use.object() : alias;
        aliasesBySourceAndObject.put(
            List.of(Texts.fold(use.source()), Texts.fold(use.object())), alias);
      }
      node.put("catalog_name", "")
          .put("schema_name", "")
          .put("table_name", tableNames.get(index))
          .put("alias", alias);
    }
    Nodes.all(root).stream()
        .filter(node -> Nodes.is(node, "COLUMN_REF"))
        .forEach(column -> dropSource(column, aliasesBySourceAndObject));
  }

  private Rewrite(Rewrite original) {
    this.root = original.root.deepCopy();
    this.tableNames = original.tableNames;
  }

  /** One that can be changed apart from this. */
  public Rewrite copy() {
    return new Rewrite(this);
  }

  public ParseTree tree() {
    return new ParseTree(root);
  }

  /**
   * For a statement that binds.
   *
   * @param fields the columns of each table
   */
  public Lineage lineage(List<List<Field>> fields) {
    return LineageAnalyzer.of(root, tableNames, fields);
  }

  /** Puts this number in the place of each count(*) of the outermost query. */
  public Rewrite counting(long rows) {
    for (JsonNode clause : root) {
      Nodes.own(clause).stream()
          .filter(ShapeAnalyzer::countsRows)
          .forEach(count -> Nodes.replace(count, Nodes.bigint(rows)));
    }
    return this;
  }

  public Rewrite withoutLimit() {
    ((ArrayNode) root.path("modifiers"))
        .removeIf(modifier -> Nodes.type(modifier).equals("LIMIT_MODIFIER"));
    return this;
  }

  /**
   * For {@link Shape.Records}: adds the record's id as a column, and breaks ties by the order of
   * reading.
   *
   * @param byId whether the id comes first, because the order of reading may differ between pages
   */
  public Rewrite identifyingRecords(boolean byId) {
    String table = Nodes.text(root.path("from_table"), "alias");
    select(Nodes.column(table, ObjectSchema.ID));
    if (!isOrderedByAll()) {
      (byId ? List.of(ObjectSchema.ID, "rowid") : List.of("rowid"))
          .forEach(column -> orderBy(Nodes.column(table, column)));
    }
    return this;
  }

  /**
   * As {@link #identifyingRecords}, for a table in the store, which has no rowid. Ties are broken
   * by the id, and where that is not unique by all {@code columns} too.
   */
  public Rewrite identifyingStoredRecords(boolean uniqueIds, int columns) {
    select(Nodes.column(Nodes.text(root.path("from_table"), "alias"), ObjectSchema.ID));
    if (!isOrderedByAll() && (uniqueIds || !ShapeAnalyzer.orders(root).isEmpty())) {
      orderBy(Nodes.integer(columns + 1));
      IntStream.rangeClosed(1, uniqueIds ? 0 : columns)
          .forEach(position -> orderBy(Nodes.integer(position)));
    }
    return this;
  }

  /**
   * For {@link Shape.Records}: adds a column for each of the first {@code keys} keys of ORDER BY.
   */
  public Rewrite showingOrderKeys(int keys) {
    ShapeAnalyzer.orders(root)
        .subList(0, keys)
        .forEach(order -> select((ObjectNode) order.path("expression").deepCopy()));
    return this;
  }

  /**
   * Makes the order of the result depend on its values alone, so that pages fit together whatever
   * plan DuckDB picks. An order that the statement implies (a sorted subquery, VALUES, UNION ALL)
   * stays.
   */
  public Rewrite breakingTies(int columns) {
    boolean shuffles =
        ShapeAnalyzer.isGrouped(root) || Nodes.type(root.path("from_table")).equals("JOIN");
    boolean sortedInside =
        Nodes.all(root).stream().anyMatch(node -> !ShapeAnalyzer.orders(node).isEmpty());
    if (ShapeAnalyzer.orders(root).isEmpty() ? shuffles && !sortedInside : !isOrderedByAll()) {
      IntStream.rangeClosed(1, columns).forEach(position -> orderBy(Nodes.integer(position)));
    }
    return this;
  }

  /** Whether the rows are a join's own, of which there may be many, in no stated order. */
  public boolean isUnorderedJoin() {
    return Nodes.type(root.path("from_table")).equals("JOIN")
        && !ShapeAnalyzer.isGrouped(root)
        && ShapeAnalyzer.orders(root).isEmpty();
  }

  private boolean isOrderedByAll() {
    return ShapeAnalyzer.orders(root).stream()
        .anyMatch(order -> Nodes.is(order.path("expression"), "STAR"));
  }

  private void select(ObjectNode expression) {
    ArrayNode items = (ArrayNode) root.path("select_list");
    items.add(expression.put("alias", "records_mcp_" + items.size()));
  }

  private void orderBy(JsonNode expression) {
    ArrayNode modifiers = (ArrayNode) root.path("modifiers");
    JsonNode order =
        Nodes.modifier(root, "ORDER_MODIFIER")
            .orElseGet(
                () ->
                    modifiers
                        .insertObject(Nodes.modifier(root, "DISTINCT_MODIFIER").isPresent() ? 1 : 0)
                        .put("type", "ORDER_MODIFIER"));
    ((ObjectNode) order)
        .withArrayProperty("orders")
        .addObject()
        .put("type", "ORDER_DEFAULT")
        .put("null_order", "ORDER_DEFAULT")
        .set("expression", expression);
  }

  private static boolean sharesNameAcrossSources(TableUse use, List<TableFinder.Found> tables) {
    return tables.stream()
        .map(TableFinder.Found::use)
        .anyMatch(
            other ->
                other.alias().equalsIgnoreCase(use.alias())
                    && other.object().equalsIgnoreCase(use.object())
                    && !other.source().isEmpty()
                    && !other.source().equalsIgnoreCase(use.source()));
  }

  /** {@code crm.customer.city} becomes {@code customer.city}. */
  private static void dropSource(JsonNode column, Map<List<String>, String> aliases) {
    List<String> names = Nodes.columnPath(column);
    String alias =
        names.size() < 3
            ? null
            : aliases.get(List.of(Texts.fold(names.get(0)), Texts.fold(names.get(1))));
    if (alias != null) {
      ((ObjectNode) column)
          .putArray("column_names")
          .add(alias)
          .addAll(Json.array(names.subList(2, names.size())));
    }
  }
}
