package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.syntax.Lineage;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Turns what a statement says about a table into a request for its source. */
public final class Planner {
  private final TableConditions conditions;

  public Planner(Lineage lineage, ConstantFolder constants, ZoneId zone) {
    this.conditions = new TableConditions(lineage, constants, zone);
  }

  /** Plans the table at this index among the statement's. */
  public TablePlan plan(
      int index, String name, Table table, List<Field> fields, Optional<Keywords> keywords) {
    ScanRequest request =
        new ScanRequest(
            table.schema(),
            fields,
            conditions.of(index).orElse(List.of()),
            List.of(),
            keywords,
            OptionalInt.empty(),
            true);
    return new TablePlan(name, table, request, conditions.areAll(index));
  }

  /**
   * The plan for reading only as far as needed, if the source can give its records in this order.
   */
  public static Optional<TablePlan> inOrder(
      TablePlan plan, TableUse use, List<Shape.OrderKey> order) {
    ScanRequest whole = plan.request();
    List<SortKey> keys = new ArrayList<>();
    for (Shape.OrderKey key : order) {
      List<String> names = key.column();
      List<String> table = names.subList(0, Math.max(0, names.size() - 1));
      Optional<Field> field =
          names.isEmpty() || !isNameOf(use, table)
              ? Optional.empty()
              : whole.object().field(names.get(table.size()));
      if (field.isEmpty()) {
        return Optional.empty();
      }
      keys.add(new SortKey(field.get().name(), key.descending(), key.nullsFirst()));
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

  private static boolean isNameOf(TableUse use, List<String> names) {
    List<String> whole = List.of(Texts.fold(use.source()), Texts.fold(use.alias()));
    return names.size() <= 2
        && whole.subList(2 - names.size(), 2).equals(names.stream().map(Texts::fold).toList());
  }
}
