package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.Compare;
import io.recordsmcp.engine.syntax.Expression.InQuery;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.spi.Condition.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Which rows of its two sides a join may drop, and which columns it gives. */
record Join(JsonNode node, FromClause left, FromClause right) {
  /** The sides whose rows count only where they meet the join's condition. */
  FromClause filtered() {
    return (is("INNER", "RIGHT", "SEMI") && pairsFreely() ? left : FromClause.NONE)
        .beside(is("INNER", "LEFT", "SEMI", "ANTI") && pairsFreely() ? right : FromClause.NONE);
  }

  /** What USING or NATURAL demands. */
  List<Expression> equalities() {
    List<Expression> conditions = new ArrayList<>();
    for (String name : merged()) {
      Expression one = left.resolve(List.of(name));
      Expression other = right.resolve(List.of(name));
      conditions.add(new Compare(one, Operator.EQUAL, other));
      keys(right, name).ifPresent(keys -> conditions.add(new InQuery(one, keys)));
      keys(left, name).ifPresent(keys -> conditions.add(new InQuery(other, keys)));
    }
    return conditions;
  }

  FromClause result() {
    FromClause joined =
        switch (Nodes.text(node, "join_type")) {
          case "INNER" -> left.beside(right);
          case "LEFT" -> left.beside(right.nullSupplied());
          case "RIGHT" -> left.nullSupplied().beside(right);
          case "FULL", "OUTER" -> left.beside(right).nullSupplied();
          case "SEMI", "ANTI" -> left;
          default -> FromClause.NONE;
        };
    joined = joined.withOutputs(outputs());
    return pairsFreely() ? joined : joined.neverNarrowed();
  }

  private Stream<Output> outputs() {
    if (is("SEMI", "ANTI")) {
      return left.outputs().stream();
    }
    if (!is("INNER", "LEFT", "RIGHT", "FULL", "OUTER")
        || (isNatural() && !left.beside(right).isComplete())) {
      return Stream.of(Output.UNKNOWN);
    }
    List<String> merged = merged();
    return Stream.concat(
        left.outputs().stream()
            .map(
                output -> merged.stream().anyMatch(output::isNamed) ? mergedValue(output) : output),
        right.outputs().stream().filter(output -> merged.stream().noneMatch(output::isNamed)));
  }

  private Output mergedValue(Output ofLeft) {
    return is("INNER", "LEFT")
        ? ofLeft
        : right
            .output(ofLeft.name())
            .filter(ofRight -> is("RIGHT"))
            .orElse(new Output(ofLeft.name(), new Opaque()));
  }

  private List<String> merged() {
    return isNatural()
        ? left.outputs().stream()
            .map(Output::name)
            .filter(name -> !name.isEmpty() && right.output(name).isPresent())
            .toList()
        : Nodes.texts(node.path("using_columns"));
  }

  private static Optional<KeyQuery> keys(FromClause side, String name) {
    return side.output(name).flatMap(Output::item).map(item -> item.keys(Nodes.column(name)));
  }

  /** In ASOF and POSITIONAL joins, dropping one row changes what another is paired with. */
  private boolean pairsFreely() {
    return List.of("REGULAR", "CROSS", "NATURAL").contains(Nodes.text(node, "ref_type"));
  }

  private boolean isNatural() {
    return Nodes.text(node, "ref_type").equals("NATURAL");
  }

  private boolean is(String... kinds) {
    return List.of(kinds).contains(Nodes.text(node, "join_type"));
  }
}
