package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.engine.syntax.TableUse.Filter;
import io.recordsmcp.engine.syntax.TableUse.Scope;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Turns what a statement says about a table into a request for its source. */
public final class Planner {
  private final ConstantFolder constants;
  private final ZoneId zone;

  public Planner(ConstantFolder constants, ZoneId zone) {
    this.constants = constants;
    this.zone = zone;
  }

  public TablePlan plan(
      String name, TableUse use, Table table, List<Field> fields, Optional<Keywords> keywords) {
    Set<Condition> conditions = new LinkedHashSet<>();
    boolean equivalent =
        fields.stream()
            .noneMatch(field -> Statement.CLOCK_WORDS.contains(Texts.fold(field.name())));
    for (Filter filter : equivalent ? use.filters() : List.<Filter>of()) {
      ColumnResolver names = new ColumnResolver(use.alias(), use.source(), fields, filter.scope());
      Optional<ImpliedCondition> implied =
          new ConditionExtractor(names, constants, zone).impliedBy(filter.condition(), false);
      equivalent &=
          implied.filter(ImpliedCondition::equivalent).isPresent() && !filter.nullSupplied();
      implied.stream()
          .flatMap(ImpliedCondition::conjuncts)
          .filter(condition -> !filter.nullSupplied() || ImpliedCondition.rejectsNulls(condition))
          .forEach(conditions::add);
    }
    ScanRequest request =
        new ScanRequest(
            table.schema(),
            fields,
            List.copyOf(conditions),
            List.of(),
            keywords,
            OptionalInt.empty(),
            true);
    return new TablePlan(name, table, request, equivalent);
  }

  /**
   * The plan for reading only as far as needed, if the source can give its records in this order.
   */
  public static Optional<TablePlan> inOrder(
      TablePlan plan, TableUse use, List<Shape.OrderKey> order) {
    ScanRequest whole = plan.request();
    Scope scope = new Scope(Set.of(Texts.fold(use.alias())), Set.of(), false);
    ColumnResolver names = new ColumnResolver(use.alias(), use.source(), whole.fields(), scope);
    List<SortKey> keys = new ArrayList<>();
    for (Shape.OrderKey key : order) {
      Optional<Condition.Target> target =
          names.resolve(key.column()).map(ColumnResolver.Resolved::target);
      if (target.isEmpty() || !target.get().members().isEmpty()) {
        return Optional.empty();
      }
      keys.add(new SortKey(target.get().field(), key.descending(), key.nullsFirst()));
    }
    TablePlan ordered =
        plan.withRequest(
            new ScanRequest(
                whole.object(),
                whole.fields(),
                whole.conditions(),
                keys,
                whole.keywords(),
                OptionalInt.empty(),
                false));
    return keys.isEmpty() || ordered.scan().pushdown().ordered()
        ? Optional.of(ordered)
        : Optional.empty();
  }
}
