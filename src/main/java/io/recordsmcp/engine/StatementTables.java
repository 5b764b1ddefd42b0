package io.recordsmcp.engine;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.plan.Mismatches;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.plan.TextValues;
import io.recordsmcp.engine.read.AccessPath;
import io.recordsmcp.engine.read.LoadOrder;
import io.recordsmcp.engine.read.TableReads;
import io.recordsmcp.engine.syntax.Lineage.Summary;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.engine.view.BoundView;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;

/** Fills all tables of a statement, each with as few rows as give the same result. */
final class StatementTables {
  private static final String NULL_IN_NOT_IN =
      "NOT IN matches nothing if its subquery gives a NULL. Check with NOT EXISTS.";

  private final Query query;
  private final BoundStatement bound;
  private final TableReads reads;
  private final Session session;

  private final ViewLoader views;
  private OptionalLong counted = OptionalLong.empty();
  private Optional<OptionalLong> totalOfAPart = Optional.empty();

  StatementTables(Query query, BoundStatement bound, TableReads reads, Session session) {
    this.query = query;
    this.bound = bound;
    this.reads = reads;
    this.session = session;

    this.views = new ViewLoader(session, query, reads);
  }

  /** The number of the table's rows that meet its conditions, if it can be had without them. */
  OptionalLong count(TablePlan plan) {
    return plan.isView() ? views.count(plan) : reads.count(plan, session.call());
  }

  /** For a statement that shows this many rows on a page; 0 where all rows are needed. */
  void load(int pageRows) {
    if (pageRows == 0 || !loadFirstRowsOfView(pageRows)) {
      new LoadOrder(bound.planner(), reads, session.call()).load(bound.plans(), this::loadTogether);
    }
  }

  /** The statement for the tables as they were loaded. */
  Rewrite rewrite() {
    return counted.isPresent() ? bound.rewrite().counting(counted.getAsLong()) : bound.rewrite();
  }

  /** The rows of the whole result, given how many the loaded tables make. */
  OptionalLong total(long matches) {
    return totalOfAPart.orElse(OptionalLong.of(matches));
  }

  /** Adds what the views had to say, and why nothing matched where the rows at hand show it. */
  Remarks remarks(Remarks own, List<ResultRow> rows) {
    List<String> aboutText =
        TextValues.caveats(bound.statement(), bound.plans(), session.workspace());
    Remarks all =
        views.remarks().stream()
            .reduce(
                own.withCaveats(bound.caveats())
                    .withCaveats(aboutText)
                    .withCaveats(session.workspace().caveats()),
                Remarks::and);
    return query.isOfView() || !query.from().equals(ResultPosition.START) || !foundNothing(rows)
        ? all
        : all.withNotes(whyNothing());
  }

  private void loadTogether(List<TablePlan> plans) {
    List<TablePlan> whole = new ArrayList<>(plans);
    whole.removeIf(this::loadExtremes);
    reads.loadAll(whole.stream().filter(plan -> !plan.isView()).toList(), session.call());
    whole.stream().filter(TablePlan::isView).forEach(plan -> views.loadAll(plan, isListed(plan)));
  }

  private boolean loadExtremes(TablePlan plan) {
    Summary summary = bound.planner().summary(plan);
    boolean sorted =
        summary.extremes().stream()
            .allMatch(
                key ->
                    plan.table().schema().field(key.field()).orElseThrow().has(Field.Trait.SORT));
    if (summary.extremes().isEmpty()
        || !sorted
        || !plan.onlyConditions()
        || reads.path(plan) instanceof AccessPath.Cached) {
      return false;
    }
    OptionalLong count = summary.counts() ? count(plan) : OptionalLong.empty();
    if (summary.counts() && count.isEmpty()) {
      return false;
    }
    for (SortKey key : summary.extremes()) {
      boolean loaded =
          plan.isView()
              ? views.loadFirst(plan, List.of(key), 1, true).isPresent()
              : reads.loadExtreme(plan, key, session.call());
      if (!loaded) {
        reads.clear(plan);
        return false;
      }
    }
    counted = summary.counts() ? count : counted;
    return true;
  }

  /** Where the result is some rows of one view, its first rows are enough for this page. */
  private boolean loadFirstRowsOfView(int pageRows) {
    if (!(bound.statement().shape() instanceof Shape.RecordRows records)
        || bound.plans().size() > 1
        || !bound.plans().get(0).isView()
        || records.range().isEmpty()) {
      return false;
    }
    TablePlan plan = bound.plans().get(0);
    Shape.RowRange range = records.range().get();
    long limit = range.limit().orElse(Long.MAX_VALUE);
    // One row more than the page shows whether there is a next page.
    long wanted =
        Math.min(limit, Math.min(query.from().rowsGiven(), Integer.MAX_VALUE) + pageRows + 1);
    int rows = (int) Math.max(1, Math.min(range.offset() + wanted, Integer.MAX_VALUE - 1));
    Optional<QueryResult> first =
        Planner.sortKeys(plan, bound.statement().tables().get(0), records.order())
            .flatMap(order -> views.loadFirst(plan, order, rows, false));
    first
        .filter(result -> wanted < limit)
        .ifPresent(
            result ->
                totalOfAPart =
                    Optional.of(
                        result.total().stream()
                            .map(all -> Math.min(Math.max(0, all - range.offset()), limit))
                            .findFirst()));
    return first.isPresent();
  }

  /** Whether the result may show the ids of the table's rows, or their order. */
  private boolean isListed(TablePlan plan) {
    TableUse use = bound.statement().tables().get(bound.planner().indexOf(plan));
    return bound.statement().shape() instanceof Shape.RecordRows
        || use.everyColumn()
        || bound.statement().columnPaths().stream()
            .map(path -> path.get(path.size() - 1))
            .anyMatch(
                name ->
                    name.equalsIgnoreCase(ObjectSchema.ID) || name.equalsIgnoreCase(use.alias()));
  }

  /** No row, or one with a count of none or with aggregates of nothing. */
  private static boolean foundNothing(List<ResultRow> rows) {
    return rows.isEmpty()
        || (rows.size() == 1
            && (rows.get(0).values().values().contains(0L)
                || rows.get(0).values().values().stream().allMatch(Objects::isNull)));
  }

  private List<String> whyNothing() {
    List<String> notes = new ArrayList<>();
    if (bound.statement().hasNotInSubquery()) {
      notes.add(NULL_IN_NOT_IN);
    }
    for (TablePlan plan : bound.plans()) {
      Mismatches mismatches = new Mismatches(plan, session.workspace());
      if (mismatches.arePossible()) {
        reloadIfFree(plan);
        notes.addAll(mismatches.notes());
      }
    }
    return notes;
  }

  /** A view's table has only the rows that met the conditions, which show nothing. */
  private void reloadIfFree(TablePlan plan) {
    if (plan.isView()
        && BoundView.below(List.of(plan.table())).stream()
            .allMatch(table -> table.source().isLocal())) {
      try {
        new ViewLoader(session, query, reads).loadAll(plan.withConditions(List.of()), false);
      } catch (EngineException notWorthAnError) {
        notWorthAnError.rethrowUnlessOfStatement();
      } catch (RecordsException notWorthAnError) {
        session.call().checkActive();
      }
    }
  }
}
