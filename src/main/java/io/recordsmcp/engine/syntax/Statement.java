package io.recordsmcp.engine.syntax;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One SELECT that has passed the guard. It is immutable; {@link #rewrite} changes a copy. */
public final class Statement {
  /** Read as the clock, unless a table has a column of that name. */
  public static final Set<String> CLOCK_WORDS =
      Set.of("current_date", "current_timestamp", "current_time", "localtimestamp", "localtime");

  private static final int MOST_TABLES = 40;

  private final JsonNode root;
  private final List<JsonNode> nodes;
  private final List<TableUse> tables;
  private final List<ParseTree> series;
  private final Shape shape;

  Statement(JsonNode root) {
    StatementGuard.check(root);
    List<TableFinder.Found> found = TableFinder.find(root);
    if (found.size() > MOST_TABLES) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "The statement reads objects more than %d times. Read each once, in a CTE."
              .formatted(MOST_TABLES));
    }
    this.root = root;
    this.nodes = Nodes.all(root);
    this.tables = found.stream().map(TableFinder.Found::use).toList();
    this.series = StatementGuard.constantSeries(root).stream().map(Statement::selectFrom).toList();
    this.shape = ShapeAnalyzer.of(root, found);
  }

  public List<TableUse> tables() {
    return tables;
  }

  List<JsonNode> nodes() {
    return nodes;
  }

  JsonNode copyOfTree() {
    return root.deepCopy();
  }

  public Shape shape() {
    return shape;
  }

  /** For each series with constant bounds, a statement that has a row for each of its values. */
  public List<ParseTree> series() {
    return series;
  }

  /** Every run of names, wherever it stands, that could lead to a column. */
  public List<List<String>> columnPaths() {
    List<List<String>> paths = new ArrayList<>();
    for (JsonNode node : nodes) {
      paths.add(Nodes.columnPath(node));
      paths.add(Nodes.receiver(node));
      if (Nodes.is(node, "STAR") || node.has("using_columns")) {
        Stream.of(
                "relation_name",
                "using_columns",
                "exclude_list",
                "replace_list",
                "rename_list",
                "qualified_exclude_list")
            .flatMap(member -> Nodes.strings(node.path(member)))
            .forEach(name -> paths.add(List.of(name)));
      }
    }
    return paths.stream().filter(path -> !path.isEmpty()).distinct().toList();
  }

  /**
   * What the statement calls its subqueries, CTEs and table functions, and its tables too, in lower
   * case.
   */
  public Set<String> aliases() {
    return nodes.stream()
        .filter(node -> !node.has("class") && node.has("alias"))
        .map(node -> Texts.fold(TableFinder.alias(node)))
        .collect(toSet());
  }

  /** Whether it aggregates without groups, and so as a rule gives one row. */
  public boolean isOneAggregate() {
    return !ShapeAnalyzer.isGrouped(root)
        && Nodes.own(root.path("select_list")).stream()
            .anyMatch(
                node ->
                    Nodes.is(node, "FUNCTION")
                        && Functions.AGGREGATES.contains(Nodes.functionName(node)));
  }

  public boolean hasLimit() {
    return Nodes.modifier(root, "LIMIT_MODIFIER")
        .filter(modifier -> modifier.hasNonNull("limit"))
        .isPresent();
  }

  /** Whether it may sort this column, or compare it by size, with no cast. */
  public boolean orders(String column) {
    return OrderedColumns.include(nodes, column);
  }

  public boolean hasCollation() {
    return nodes.stream().anyMatch(node -> Nodes.is(node, "COLLATE"));
  }

  /** The columns that it filters, joins, groups, sorts or computes by. In lower case. */
  public Set<String> comparedColumns() {
    return ComparedColumns.columns(nodes);
  }

  public boolean hasNotInSubquery() {
    return nodes.stream()
        .anyMatch(
            node ->
                Nodes.type(node).equals("OPERATOR_NOT")
                    && Nodes.text(Nodes.child(node, 0), "subquery_type").equals("ANY"));
  }

  public boolean readsClock() {
    return nodes.stream().anyMatch(ExpressionReader::readsClock);
  }

  /**
   * Starts a copy that reads the given tables in place of its objects, in the order of {@link
   * #tables}.
   */
  public Rewrite rewrite(List<String> tableNames) {
    return new Rewrite((ObjectNode) root.deepCopy(), tableNames);
  }

  /** The given statement, reading this one's rows in the place of its one table. */
  public Statement readBy(Statement outer) {
    ObjectNode copy = (ObjectNode) outer.root.deepCopy();
    JsonNode table = copy.path("from_table");
    copy.set(
        "from_table",
        Nodes.subquery(root)
            .put("alias", Nodes.text(table, "alias"))
            .set("column_name_alias", table.path("column_name_alias")));
    return new Statement(copy);
  }

  /**
   * For {@link Shape.RecordRows}: this statement under the other's WHERE as well, and in its order
   * if it has one. If the other counts, so does the result.
   */
  public Statement narrowedBy(Statement other) {
    ObjectNode copy = (ObjectNode) root.deepCopy();
    copy.set(
        "where_clause",
        Nodes.allOf(
            Stream.of(root, other.root)
                .flatMap(select -> Nodes.conjuncts(select.path("where_clause")).stream())
                .toList()));
    if (other.shape instanceof Shape.Count) {
      copy.set("select_list", other.root.path("select_list"));
    }
    if (other.shape instanceof Shape.Count || !ShapeAnalyzer.orders(other.root).isEmpty()) {
      copy.set("modifiers", other.root.path("modifiers"));
    }
    return new Statement(copy);
  }

  /** For {@link Shape.RecordRows}: whether it has a WHERE. */
  public boolean dropsRows() {
    return root.hasNonNull("where_clause");
  }

  /** Whether the order of its rows is left to DuckDB's plan. */
  public boolean shufflesRows() {
    return !(shape instanceof Shape.RecordRows) && ShapeAnalyzer.orders(root).isEmpty();
  }

  /** Whether it may name a member of this column. */
  public boolean readsMembersOf(String column) {
    return columnPaths().stream()
        .anyMatch(
            path -> path.subList(0, path.size() - 1).stream().anyMatch(column::equalsIgnoreCase));
  }

  /** The names that its select lists hold or give, in lower case. */
  public Set<String> selectedNames() {
    Stream<String> selected =
        nodes.stream()
            .flatMap(node -> node.path("select_list").valueStream())
            .flatMap(
                item ->
                    Stream.concat(
                        Stream.of(Nodes.text(item, "alias")), Nodes.columnPath(item).stream()));
    Stream<String> renamed =
        nodes.stream()
            .flatMap(
                node -> Stream.of("aliases", "column_name_alias", "rename_list").map(node::path))
            .flatMap(Nodes::strings);
    return Stream.concat(selected, renamed).map(Texts::fold).collect(toSet());
  }

  private static ParseTree selectFrom(JsonNode tableFunction) {
    ObjectNode table =
        Json.object().put("type", "TABLE_FUNCTION").put("with_ordinality", "WITHOUT_ORDINALITY");
    table.set("function", ((ObjectNode) tableFunction.deepCopy()).put("alias", ""));
    return new ParseTree(Nodes.selectFrom(Nodes.integer(1), table));
  }
}
