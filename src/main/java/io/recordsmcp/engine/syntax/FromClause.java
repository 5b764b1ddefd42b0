package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.engine.syntax.Expression.Origin;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * A FROM clause, or one side of a join in it, as a condition above it sees it. The statement is
 * known to bind, so a name that one item has is in no other.
 *
 * @param outputs what a star gives, and what a name without a table can mean
 * @param narrowable the items whose rows such a condition may drop early, and whether an outer join
 *     supplies nulls for each
 */
record FromClause(List<FromItem> items, List<Output> outputs, Map<FromItem, Boolean> narrowable) {
  static final FromClause NONE = new FromClause(List.of(), List.of(), Map.of());

  static FromClause of(FromItem item) {
    return new FromClause(List.of(item), item.outputs, Map.of(item, false));
  }

  /** Both sides' columns, as ON sees them. */
  FromClause beside(FromClause right) {
    Map<FromItem, Boolean> both = new HashMap<>(narrowable);
    both.putAll(right.narrowable);
    return new FromClause(concat(items, right.items), concat(outputs, right.outputs), both);
  }

  FromClause nullSupplied() {
    Map<FromItem, Boolean> supplied = new HashMap<>(narrowable);
    supplied.replaceAll((item, before) -> true);
    return new FromClause(items, outputs, supplied);
  }

  FromClause neverNarrowed() {
    return new FromClause(items, outputs, Map.of());
  }

  FromClause withOutputs(Stream<Output> changed) {
    return new FromClause(items, changed.toList(), narrowable);
  }

  /** The reads that a condition above may narrow, and whether each is null-supplied. */
  Map<Integer, Boolean> reads() {
    Map<Integer, Boolean> reads = new HashMap<>();
    narrowable.forEach(
        (item, supplied) ->
            item.reads.forEach((read, inside) -> reads.put(read, supplied || inside)));
    return reads;
  }

  boolean isComplete() {
    return !outputs.contains(Output.UNKNOWN);
  }

  /** Whether this certainly is no name of a table or column here. */
  boolean lacks(String name) {
    return isComplete()
        && item(name).isEmpty()
        && outputs.stream().noneMatch(output -> output.isNamed(name));
  }

  Optional<FromItem> item(String alias) {
    return only(items.stream().filter(item -> Nodes.sameName(item.alias, alias)));
  }

  Optional<Output> output(String name) {
    return only(outputs.stream().filter(output -> output.isNamed(name)));
  }

  /** What a column reference means, with the table before it or the members after it. */
  Expression resolve(List<String> names) {
    Optional<FromItem> item = qualifier(names);
    List<String> rest = names.subList(item.isPresent() ? 1 : 0, names.size());
    Expression value =
        item.map(FromClause::of)
            .orElse(this)
            .output(rest.get(0))
            .map(Output::value)
            .orElseGet(Opaque::new);
    for (String name : rest.subList(1, rest.size())) {
      value = member(value, name);
    }
    return value;
  }

  /** The one item from which an expression takes all its values, if there is one. */
  Optional<FromItem> soleItem(JsonNode expression) {
    List<JsonNode> nodes = Nodes.all(expression);
    if (nodes.stream().anyMatch(FromClause::reachesFurther)) {
      return Optional.empty();
    }
    return only(nodes.stream()
            .filter(node -> Nodes.is(node, "COLUMN_REF") && !ExpressionReader.readsClock(node))
            .map(Nodes::columnPath)
            .map(names -> qualifier(names).or(() -> output(names.get(0)).flatMap(Output::item)))
            .distinct())
        .flatMap(item -> item);
  }

  private static boolean reachesFurther(JsonNode node) {
    return List.of("SUBQUERY", "STAR", "POSITIONAL_REFERENCE").contains(Nodes.text(node, "class"))
        || !Nodes.receiver(node).isEmpty()
        || Functions.VOLATILE.contains(Nodes.functionName(node));
  }

  private Optional<FromItem> qualifier(List<String> names) {
    return names.size() > 1 ? item(names.get(0)) : Optional.empty();
  }

  private static Expression member(Expression value, String name) {
    if (!(value instanceof Column column && column.type() instanceof DataType.Struct struct)) {
      return new Opaque();
    }
    return struct
        .member(name)
        .<Expression>map(
            member ->
                new Column(
                    column.origins().stream().map(origin -> member(origin, member)).toList(),
                    member.type()))
        .orElseGet(Opaque::new);
  }

  private static Origin member(Origin origin, DataType.Member member) {
    Target target = origin.target();
    return new Origin(
        origin.read(),
        new Target(target.field(), concat(target.members(), List.of(member.name()))));
  }

  private static <T> Optional<T> only(Stream<T> candidates) {
    List<T> found = candidates.limit(2).toList();
    return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
