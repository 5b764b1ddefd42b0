package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.OfPeriod;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.engine.syntax.Lineage.Summary;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** What one SELECT makes of the rows that pass its WHERE. */
final class SelectList {
  private final JsonNode select;
  private final FromClause from;
  private final ExpressionReader reader;
  private final List<JsonNode> nodes;

  SelectList(JsonNode select, FromClause from, ExpressionReader reader) {
    this.select = select;
    this.from = from;
    this.reader = reader;
    this.nodes =
        Stream.of("select_list", "having", "qualify", "modifiers")
            .flatMap(clause -> Nodes.own(select.path(clause)).stream())
            .toList();
  }

  /**
   * A column keeps its origin only where a condition on it could as well stand in WHERE. So it is
   * for a key of GROUP BY, the only kind of plain column that a grouping can give, and for one by
   * which every window is partitioned.
   */
  List<Output> outputs() {
    boolean subtotals = select.path("group_sets").size() > 1;
    List<List<Expression>> partitions =
        nodes.stream()
            .filter(node -> Nodes.is(node, "WINDOW"))
            .map(window -> window.path("partitions").valueStream().map(reader::read).toList())
            .toList();
    return select
        .path("select_list")
        .valueStream()
        .flatMap(this::outputs)
        .map(
            output -> {
              Expression value = output.value();
              boolean kept =
                  (value instanceof Column || value instanceof OfPeriod)
                      && !subtotals
                      && partitions.stream().allMatch(keys -> keys.contains(value));
              return new Output(output.name(), kept ? value : new Opaque());
            })
        .toList();
  }

  /** Whether it has a row only if some row passes its WHERE. */
  boolean needsRows() {
    return !ShapeAnalyzer.isGrouped(select)
        && !select.hasNonNull("having")
        && aggregates().isEmpty()
        && nodes.stream().noneMatch(node -> Nodes.is(node, "SUBQUERY"));
  }

  /** For a SELECT of one table. */
  Summary summary() {
    if (ShapeAnalyzer.isGrouped(select)
        || nodes.stream().anyMatch(node -> Nodes.is(node, "SUBQUERY"))) {
      return Summary.NONE;
    }
    List<SortKey> keys = new ArrayList<>();
    for (JsonNode aggregate : aggregates()) {
      if (ShapeAnalyzer.countsRows(aggregate)) {
        continue;
      }
      if (!Nodes.calls(aggregate, "min", "max")
          || aggregate.path("children").size() != 1
          || aggregate.hasNonNull("filter")
          || !(reader.read(Nodes.child(aggregate, 0)) instanceof Column column)
          || !column.origins().stream()
              .allMatch(origin -> from.reads().containsKey(origin.read()))) {
        return Summary.NONE;
      }
      Target target = column.origins().get(0).target();
      if (!target.members().isEmpty()) {
        return Summary.NONE;
      }
      keys.add(new SortKey(target.field(), Nodes.calls(aggregate, "max"), false));
    }
    return new Summary(
        keys.stream().distinct().toList(),
        aggregates().stream().anyMatch(ShapeAnalyzer::countsRows));
  }

  private List<JsonNode> aggregates() {
    return nodes.stream()
        .filter(node -> Nodes.is(node, "FUNCTION"))
        .filter(node -> Functions.AGGREGATES.contains(Nodes.functionName(node)))
        .toList();
  }

  private Stream<Output> outputs(JsonNode item) {
    if (Nodes.is(item, "STAR")) {
      return star(item);
    }
    // Both COLUMNS and the unnest of a STRUCT give several columns.
    if (Nodes.own(item).stream().anyMatch(node -> Nodes.is(node, "STAR"))
        || List.of("unnest", "unlist").contains(Nodes.functionName(item))) {
      return Stream.of(Output.UNKNOWN);
    }
    String name = Nodes.text(item, "alias");
    if (name.isEmpty() && Nodes.is(item, "COLUMN_REF")) {
      List<String> path = Nodes.columnPath(item);
      name = path.get(path.size() - 1);
    }
    return Stream.of(new Output(name, reader.read(item)));
  }

  private Stream<Output> star(JsonNode star) {
    if (star.path("columns").asBoolean(false)
        || !Nodes.text(star, "alias").isEmpty()
        || !star.path("rename_list").isEmpty()
        || !star.path("qualified_exclude_list").isEmpty()) {
      return Stream.of(Output.UNKNOWN);
    }
    String relation = Nodes.text(star, "relation_name");
    List<Output> all =
        relation.isEmpty()
            ? from.outputs()
            : from.item(relation).map(item -> item.outputs).orElse(List.of(Output.UNKNOWN));
    List<String> excluded = Nodes.texts(star.path("exclude_list"));
    List<String> replaced =
        star.path("replace_list").valueStream().map(entry -> Nodes.text(entry, "key")).toList();
    return all.stream()
        .filter(output -> excluded.stream().noneMatch(output::isNamed))
        .map(
            output ->
                replaced.stream().anyMatch(output::isNamed)
                    ? new Output(output.name(), new Opaque())
                    : output);
  }
}
