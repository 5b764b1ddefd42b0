package io.recordsmcp.engine.syntax;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.OfPeriod;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.engine.syntax.Expression.Origin;
import io.recordsmcp.engine.syntax.Lineage.Filter;
import io.recordsmcp.engine.syntax.Lineage.Summary;
import io.recordsmcp.engine.syntax.Lineage.TableRead;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Field;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Follows a statement's columns down to its tables, and offers each condition to the tables whose
 * rows it may drop early. A CTE is followed anew for each use.
 */
final class LineageAnalyzer {
  /** CTEs that each use the one before twice would take for ever. */
  private static final int MOST_QUERIES = 1_000;

  /**
   * A query as the query around it sees it.
   *
   * @param reads those that a condition on its columns may narrow, and whether each is
   *     null-supplied
   * @param required conditions that hold whenever it has a row
   */
  private record Rows(
      List<Output> outputs, Map<Integer, Boolean> reads, List<Expression> required) {
    static final Rows UNKNOWN = new Rows(List.of(Output.UNKNOWN), Map.of(), List.of());
  }

  private final JsonNode root;
  private final List<String> tableNames;
  private final List<List<Field>> fields;
  private final List<TableRead> reads = new ArrayList<>();
  private int queries;

  private LineageAnalyzer(JsonNode root, List<String> tableNames, List<List<Field>> fields) {
    this.root = root;
    this.tableNames = tableNames;
    this.fields = fields;
  }

  /** The tree names its tables as given here, and each has these fields in this order. */
  static Lineage of(JsonNode root, List<String> tableNames, List<List<Field>> fields) {
    LineageAnalyzer analyzer = new LineageAnalyzer(root, tableNames, fields);
    Rows rows = analyzer.query(root, Ctes.NONE, FromClause.NONE);
    if (analyzer.queries > MOST_QUERIES || hasColumnNamedAsClock(root, fields)) {
      return new Lineage(
          IntStream.range(0, fields.size()).mapToObj(LineageAnalyzer::whole).toList(), List.of());
    }
    // Text with a collation compares unlike the same text at its source, or in another table.
    if (fields.stream().flatMap(List::stream).anyMatch(field -> field.has(Field.Trait.COLLATED))) {
      analyzer.reads.replaceAll(read -> whole(read.table()));
    }
    return new Lineage(
        analyzer.reads, Output.leading(rows.outputs()).stream().map(Output::value).toList());
  }

  private static TableRead whole(int table) {
    return new TableRead(table, List.of(new Filter(new Opaque(), false)), Summary.NONE);
  }

  /** Such a column is not the clock, but would be read as it. */
  private static boolean hasColumnNamedAsClock(JsonNode root, List<List<Field>> fields) {
    List<JsonNode> nodes = Nodes.all(root);
    if (nodes.stream().noneMatch(ExpressionReader::readsClock)) {
      return false;
    }
    Stream<String> given =
        nodes.stream()
            .flatMap(node -> Stream.of("alias", "aliases", "column_name_alias").map(node::path))
            .flatMap(Nodes::strings);
    return Stream.concat(given, fields.stream().flatMap(List::stream).map(Field::name))
        .anyMatch(name -> Statement.CLOCK_WORDS.contains(Texts.fold(name)));
  }

  /**
   * @param outer the FROM clause that a correlated subquery can refer to
   */
  private Rows query(JsonNode query, Ctes around, FromClause outer) {
    if (++queries > MOST_QUERIES) {
      return Rows.UNKNOWN;
    }
    Ctes ctes = around.within(query);
    Rows rows =
        switch (Nodes.type(query)) {
          case "SELECT_NODE" -> select(query, ctes, outer);
          case "SET_OPERATION_NODE" -> setOperation(query, ctes, outer);
          default -> {
            query.forEach(part -> nested(part, ctes, FromClause.NONE));
            yield Rows.UNKNOWN;
          }
        };
    nested(query.path("modifiers"), ctes, FromClause.NONE);
    boolean choosesRows =
        query
            .path("modifiers")
            .valueStream()
            .anyMatch(
                modifier ->
                    Nodes.type(modifier).startsWith("LIMIT_")
                        || !modifier.path("distinct_on_targets").isEmpty());
    return choosesRows ? new Rows(rows.outputs(), Map.of(), rows.required()) : rows;
  }

  /** Follows the queries and tables in a part of which nothing else is understood. */
  private void nested(JsonNode part, Ctes ctes, FromClause outer) {
    for (JsonNode node : Nodes.own(part)) {
      if (Nodes.isQuery(node)) {
        query(node, ctes, outer);
      } else if (Nodes.isTable(node)) {
        table(node, ctes);
      }
    }
  }

  private Rows setOperation(JsonNode operation, Ctes ctes, FromClause outer) {
    Rows left = query(operation.path("left"), ctes, outer);
    Rows right = query(operation.path("right"), ctes, outer);
    if (Nodes.text(operation, "setop_type").equals("UNION_BY_NAME")) {
      return Rows.UNKNOWN;
    }
    List<Output> others = Output.leading(right.outputs());
    List<Output> outputs = new ArrayList<>();
    for (Output output : left.outputs()) {
      int position = outputs.size();
      boolean aligned = position < others.size() && !outputs.contains(Output.UNKNOWN);
      outputs.add(
          new Output(
              output.name(),
              aligned ? either(output.value(), others.get(position).value()) : new Opaque()));
    }
    Map<Integer, Boolean> both = new HashMap<>(left.reads());
    both.putAll(right.reads());
    return new Rows(outputs, both, List.of());
  }

  /** Between different types DuckDB converts, and the values then compare in another way. */
  private static Expression either(Expression left, Expression right) {
    return left instanceof Column one
            && right instanceof Column other
            && one.type().equals(other.type())
        ? new Column(
            Stream.concat(one.origins().stream(), other.origins().stream()).toList(), one.type())
        : new Opaque();
  }

  private Rows select(JsonNode select, Ctes ctes, FromClause outer) {
    FromClause from = from(select.path("from_table"), ctes);
    Function<List<String>, Expression> columns =
        names ->
            names.size() > 1 && from.lacks(names.get(0)) && outer.item(names.get(0)).isPresent()
                ? outer.resolve(names)
                : from.resolve(names);
    SelectList list = new SelectList(select, from, new ExpressionReader(columns, ctes));
    List<Output> outputs = list.outputs();
    FromClause aliases = FromClause.NONE.withOutputs(outputs.stream());
    ExpressionReader inWhere =
        new ExpressionReader(
            names ->
                names.size() == 1 && from.lacks(names.get(0))
                    ? aliases.resolve(names)
                    : columns.apply(names),
            ctes);
    List<Expression> required = new ArrayList<>();
    for (JsonNode conjunct : Nodes.conjuncts(select.path("where_clause"))) {
      List<Expression> conditions =
          new ArrayList<>(Conjuncts.conditions(conjunct, inWhere, from, outer));
      if (Nodes.text(conjunct, "subquery_type").equals("EXISTS")) {
        conditions.addAll(query(conjunct.path("subquery").path("node"), ctes, from).required());
      } else {
        nested(conjunct, ctes, from);
      }
      offer(conditions, from);
      Conjuncts.require(conjunct, from, from);
      required.addAll(conditions);
    }
    Stream.of("select_list", "group_expressions", "having", "qualify")
        .forEach(clause -> nested(select.path(clause), ctes, from));
    Summary summary = list.summary();
    // Only in the outermost query can a count be replaced by its value.
    if (tableIndex(select.path("from_table"), ctes) >= 0
        && (!summary.counts() || select.equals(root))) {
      for (int read : from.reads().keySet()) {
        reads.set(read, new TableRead(reads.get(read).table(), reads.get(read).filters(), summary));
      }
    }
    Map<Integer, Boolean> reached = from.reads();
    reached.keySet().retainAll(readsOf(outputs));
    return new Rows(outputs, reached, list.needsRows() ? required : List.of());
  }

  private static Set<Integer> readsOf(List<Output> outputs) {
    return outputs.stream()
        .map(output -> output.value() instanceof OfPeriod period ? period.column() : output.value())
        .flatMap(
            value -> value instanceof Column column ? column.origins().stream() : Stream.empty())
        .map(Origin::read)
        .collect(toSet());
  }

  private FromClause from(JsonNode node, Ctes ctes) {
    if (Nodes.type(node).equals("JOIN")) {
      return join(node, from(node.path("left"), ctes), from(node.path("right"), ctes), ctes);
    }
    Rows rows =
        switch (Nodes.type(node)) {
          case "BASE_TABLE" -> table(node, ctes);
          case "SUBQUERY" -> query(node.path("subquery").path("node"), ctes, FromClause.NONE);
          default -> {
            nested(node, ctes, FromClause.NONE);
            yield Rows.UNKNOWN;
          }
        };
    List<Output> outputs =
        Output.exposed(rows.outputs(), Nodes.texts(node.path("column_name_alias")));
    return FromClause.of(new FromItem(node, ctes, outputs, rows.reads()));
  }

  private Rows table(JsonNode node, Ctes ctes) {
    Optional<Ctes.Definition> cte = ctes.namedBy(node);
    if (cte.isPresent()) {
      Rows rows = query(cte.get().query(), cte.get().visible(), FromClause.NONE);
      return new Rows(
          Output.exposed(rows.outputs(), cte.get().columnNames()), rows.reads(), List.of());
    }
    int table = tableIndex(node, ctes);
    int read = reads.size();
    reads.add(new TableRead(table, new ArrayList<>(), Summary.NONE));
    List<Output> outputs =
        fields.get(table).stream()
            .map(
                field ->
                    new Output(
                        field.name(),
                        new Column(
                            List.of(new Origin(read, Target.of(field.name()))), field.type())))
            .toList();
    return new Rows(outputs, Map.of(read, false), List.of());
  }

  private int tableIndex(JsonNode node, Ctes ctes) {
    return ctes.namedBy(node).isPresent() ? -1 : tableNames.indexOf(Nodes.text(node, "table_name"));
  }

  private FromClause join(JsonNode node, FromClause left, FromClause right, Ctes ctes) {
    Join join = new Join(node, left, right);
    FromClause both = left.beside(right);
    ExpressionReader reader = new ExpressionReader(both::resolve, ctes);
    for (JsonNode conjunct : Nodes.conjuncts(node.path("condition"))) {
      offer(Conjuncts.conditions(conjunct, reader, both, FromClause.NONE), join.filtered());
      Conjuncts.require(conjunct, both, join.filtered());
    }
    offer(join.equalities(), join.filtered());
    nested(node.path("condition"), ctes, FromClause.NONE);
    return join.result();
  }

  private void offer(List<Expression> conditions, FromClause filtered) {
    filtered
        .reads()
        .forEach(
            (read, nullSupplied) ->
                conditions.forEach(
                    condition ->
                        reads.get(read).filters().add(new Filter(condition, nullSupplied))));
  }
}
