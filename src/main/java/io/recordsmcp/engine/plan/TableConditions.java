package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Origin;
import io.recordsmcp.engine.syntax.Lineage;
import io.recordsmcp.engine.syntax.Lineage.Filter;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The conditions that a statement implies for each of its tables. */
final class TableConditions {
  /** One column's values count only where they equal another's. */
  private record Equality(Origin from, Origin to) {}

  private final Lineage lineage;
  private final List<Set<Condition>> byRead = new ArrayList<>();
  private final Set<Integer> inexactReads = new LinkedHashSet<>();

  TableConditions(Lineage lineage, ConstantFolder constants, JoinKeys joinKeys, ZoneId zone) {
    this.lineage = lineage;
    List<Equality> equalities = new ArrayList<>();
    for (int read = 0; read < lineage.reads().size(); read++) {
      List<Filter> filters = lineage.reads().get(read).filters();
      List<Expression> all = filters.stream().map(Filter::condition).toList();
      ConditionExtractor extractor = new ConditionExtractor(read, constants, joinKeys, zone);
      Set<Condition> conditions = new LinkedHashSet<>();
      for (Filter filter : filters) {
        Optional<ImpliedCondition> implied = extractor.impliedBy(filter.condition(), false, all);
        if (implied.filter(ImpliedCondition::equivalent).isEmpty() || filter.nullSupplied()) {
          inexactReads.add(read);
        }
        implied.stream()
            .flatMap(ImpliedCondition::conjuncts)
            .filter(condition -> !filter.nullSupplied() || ImpliedCondition.rejectsNulls(condition))
            .forEach(conditions::add);
        equalities(filter.condition(), read).forEach(equalities::add);
      }
      byRead.add(conditions);
    }
    carryOver(equalities);
  }

  /** What a row must meet to count in any use of the table. Empty when no row can. */
  Optional<List<Condition>> of(int table) {
    List<Set<Condition>> uses =
        reads(table)
            .mapToObj(byRead::get)
            .filter(conditions -> !conditions.contains(ImpliedCondition.NEVER))
            .distinct()
            .toList();
    if (uses.isEmpty()) {
      return Optional.empty();
    }
    List<Condition> shared =
        uses.get(0).stream()
            .filter(condition -> uses.stream().allMatch(use -> use.contains(condition)))
            .toList();
    Optional<ImpliedCondition> any =
        ImpliedCondition.anyOf(
            uses.stream()
                .map(
                    use ->
                        ImpliedCondition.allOf(
                            use.stream()
                                .filter(condition -> !shared.contains(condition))
                                .map(ImpliedCondition::exactly)
                                .toList()))
                .toList());
    return Optional.of(
        Stream.concat(shared.stream(), any.stream().map(ImpliedCondition::condition)).toList());
  }

  /** Whether those conditions are all that the statement asks of the table's rows. */
  boolean areAll(int table) {
    return reads(table).count() == 1 && reads(table).noneMatch(inexactReads::contains);
  }

  IntStream reads(int table) {
    return IntStream.range(0, lineage.reads().size())
        .filter(read -> lineage.reads().get(read).table() == table);
  }

  private static Stream<Equality> equalities(Expression condition, int read) {
    return condition instanceof Expression.Compare compare
            && compare.operator() == Operator.EQUAL
            && compare.left() instanceof Column left
            && compare.right() instanceof Column right
            && left.type().equals(right.type())
        ? Stream.concat(equality(left, right, read), equality(right, left, read))
        : Stream.empty();
  }

  private static Stream<Equality> equality(Column from, Column to, int read) {
    return to.targetIn(read).stream()
        .filter(target -> from.origins().size() == 1)
        .map(target -> new Equality(from.origins().get(0), new Origin(read, target)));
  }

  private void carryOver(List<Equality> equalities) {
    for (boolean grown = true; grown; ) {
      grown = false;
      for (Equality equality : equalities) {
        List<Condition> carried =
            byRead.get(equality.from().read()).stream()
                .flatMap(
                    condition ->
                        moved(condition, equality.from().target(), equality.to().target()).stream())
                .toList();
        grown |= byRead.get(equality.to().read()).addAll(carried);
      }
    }
  }

  /** The same test of another column, if it is a test of this column alone. */
  private static Optional<Condition> moved(Condition condition, Target from, Target to) {
    if (condition instanceof Condition.Or or) {
      return moved(or.parts(), from, to).map(Condition.Or::new);
    }
    if (condition instanceof Condition.And and) {
      return moved(and.parts(), from, to).map(Condition.And::new);
    }
    if (!((Condition.Leaf) condition).target().equals(from)) {
      return Optional.empty();
    }
    if (condition instanceof Condition.Comparison test) {
      return Optional.of(new Condition.Comparison(to, test.operator(), test.value()));
    }
    if (condition instanceof Condition.In test) {
      return Optional.of(new Condition.In(to, test.values(), test.negated()));
    }
    return condition instanceof Condition.Contains test
        ? Optional.of(new Condition.Contains(to, test.part(), test.ignoreCase()))
        : Optional.empty();
  }

  private static Optional<List<Condition>> moved(List<Condition> parts, Target from, Target to) {
    List<Condition> moved = parts.stream().flatMap(part -> moved(part, from, to).stream()).toList();
    return Optional.of(moved).filter(all -> all.size() == parts.size());
  }
}
