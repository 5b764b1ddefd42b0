package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.KeyQuery;
import io.recordsmcp.engine.syntax.Lineage;
import io.recordsmcp.engine.syntax.Lineage.Summary;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** Turns what a statement says about a table into a request for its source. */
public final class Planner {
  /** A join's other side, and the type of the column that its keys are for. */
  private record KeySource(KeyQuery query, DataType type) {}

  private final Lineage lineage;
  private final List<String> names;
  private final ConstantFolder constants;
  private final JoinKeys joinKeys;
  private final ZoneId zone;
  private TableConditions conditions;

  /** The names are those of the statement's tables in the workspace. */
  public Planner(Lineage lineage, List<String> names, CheckedWorkspace workspace, ZoneId zone) {
    this.lineage = lineage;
    this.names = names;
    this.constants = new ConstantFolder(workspace);
    this.joinKeys = new JoinKeys(workspace);
    this.zone = zone;
    this.conditions = new TableConditions(lineage, constants, joinKeys, zone);
  }

  public Lineage lineage() {
    return lineage;
  }

  public int indexOf(TablePlan plan) {
    return names.indexOf(plan.name());
  }

  /** Plans the table at this index among the statement's. */
  public TablePlan plan(int index, Table table, List<Field> fields, Optional<Keywords> keywords) {
    ScanRequest request =
        new ScanRequest(
            table.schema(),
            fields,
            conditions.of(index).orElse(List.of()),
            List.of(),
            keywords,
            OptionalInt.empty(),
            true);
    return new TablePlan(names.get(index), table, request, conditions.areAll(index));
  }

  /** The tables whose rows could narrow this one, of those that are not loaded yet. */
  public List<String> awaited(TablePlan plan, Set<String> unloaded) {
    return keySources(plan)
        .flatMap(source -> source.query().tables().stream())
        .filter(unloaded::contains)
        .toList();
  }

  /**
   * The plan with the keys that the loaded tables give it. Empty when none of its rows can count.
   */
  public Optional<TablePlan> withKeys(TablePlan plan, Set<String> unloaded) {
    List<KeySource> ready =
        keySources(plan)
            .filter(source -> Collections.disjoint(source.query().tables(), unloaded))
            .toList();
    if (!ready.isEmpty()) {
      ready.forEach(source -> joinKeys.find(source.query(), source.type()));
      conditions = new TableConditions(lineage, constants, joinKeys, zone);
    }
    return conditions.of(indexOf(plan)).map(plan::withConditions);
  }

  public Summary summary(TablePlan plan) {
    int[] reads = conditions.reads(indexOf(plan)).toArray();
    return reads.length == 1 ? lineage.reads().get(reads[0]).summary() : Summary.NONE;
  }

  /** Empty unless each key is a field of the table. */
  public static Optional<List<SortKey>> sortKeys(
      TablePlan plan, TableUse use, List<Shape.OrderKey> order) {
    List<SortKey> keys = new ArrayList<>();
    for (Shape.OrderKey key : order) {
      List<String> names = key.column();
      List<String> table = names.subList(0, Math.max(0, names.size() - 1));
      Optional<Field> field =
          names.isEmpty() || !isNameOf(use, table)
              ? Optional.empty()
              : plan.table().schema().field(names.get(table.size()));
      if (field.isEmpty()) {
        return Optional.empty();
      }
      keys.add(new SortKey(field.get().name(), key.descending(), key.nullsFirst()));
    }
    return Optional.of(keys);
  }

  /**
   * The plan for reading only as far as needed, if the source can give its records in this order.
   */
  public static Optional<TablePlan> inOrder(TablePlan plan, List<SortKey> keys) {
    ScanRequest whole = plan.request();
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
    return keys.isEmpty() || ordered.planScan().pushdown().ordered()
        ? Optional.of(ordered)
        : Optional.empty();
  }

  private Stream<KeySource> keySources(TablePlan plan) {
    return conditions
        .reads(indexOf(plan))
        .boxed()
        .flatMap(
            read ->
                lineage.reads().get(read).filters().stream()
                    .flatMap(filter -> keySources(filter.condition(), read, plan)))
        .filter(
            source ->
                !source.query().tables().contains(plan.name()) && source.query().isRepeatable());
  }

  private static Stream<KeySource> keySources(Expression condition, int read, TablePlan plan) {
    if (condition instanceof Expression.InQuery in
        && in.subject() instanceof Expression.Column column) {
      return column.targetIn(read).stream()
          .filter(
              target ->
                  plan.table().schema().field(target.field()).orElseThrow().has(Field.Trait.FILTER))
          .map(target -> new KeySource(in.keys(), column.type()));
    }
    List<Expression> parts =
        condition instanceof Expression.Or or
            ? or.parts()
            : condition instanceof Expression.And and ? and.parts() : List.of();
    return parts.stream().flatMap(part -> keySources(part, read, plan));
  }

  private static boolean isNameOf(TableUse use, List<String> names) {
    List<String> whole = List.of(Texts.fold(use.source()), Texts.fold(use.alias()));
    return names.size() <= 2
        && whole.subList(2 - names.size(), 2).equals(names.stream().map(Texts::fold).toList());
  }
}
