package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.read.TableReads;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.view.BoundView;
import io.recordsmcp.engine.view.ViewErrors;
import io.recordsmcp.engine.view.ViewQuery;
import io.recordsmcp.engine.view.ViewSearch;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Fills the tables of a statement's views. A view's own statement runs to its end first, and its
 * tables are dropped, so the caller's statement can never meet a row that the view leaves out, in
 * whatever order DuckDB evaluates it. Whatever else comes out of a view passes through here too.
 */
final class ViewLoader {
  /** A view's statement, bound and ready to read. */
  private record Inner(BoundStatement bound, Execution execution) {}

  private final Session session;
  private final Query query;
  private final TableReads reads;
  private final List<Remarks> remarks = new ArrayList<>();

  ViewLoader(Session session, Query query, TableReads reads) {
    this.session = session;
    this.query = query;
    this.reads = reads;
  }

  /** What the caller may be told of the reading so far. */
  List<Remarks> remarks() {
    return remarks;
  }

  /**
   * Loads every row that may meet the plan's conditions and keywords.
   *
   * @param listed whether the caller's statement may show the rows' ids or order
   */
  void loadAll(TablePlan plan, boolean listed) {
    ViewQuery view = viewQuery(plan);
    boolean unordered = listed && view.view().statement().shufflesRows();
    read(
        view,
        view.allRows(),
        query.ofView(0, Optional.empty()),
        inner -> {
          keep(plan, inner.execution().loadAll());
          session
              .workspace()
              .replace(
                  plan.name(),
                  inner.bound().rewrite().tree(),
                  rows -> view.fieldsOf(rows, listed) + (unordered ? view.byEveryField() : ""));
          return true;
        });
    plan.request()
        .keywords()
        .ifPresent(keywords -> ViewSearch.keepHits(plan, keywords, session.workspace()));
  }

  /** Empty unless the table below can count the rows that the caller's statement does. */
  OptionalLong count(TablePlan plan) {
    ViewQuery view = viewQuery(plan);
    Optional<QueryResult> result =
        view.count()
            .flatMap(
                statement ->
                    tryToRead(
                        view,
                        statement,
                        query.ofView(1, Optional.empty()),
                        inner -> inner.execution().run()));
    result.ifPresent(counted -> keep(plan, counted.remarks()));
    return result.stream()
        .mapToLong(counted -> (Long) requireNonNull(counted.rows().get(0).values().get(0)))
        .findFirst();
  }

  /**
   * Adds the first rows in this order, if the table below can give just those.
   *
   * @return the answer of the view's own statement, of which only the total is for the caller
   */
  Optional<QueryResult> loadFirst(TablePlan plan, List<SortKey> order, int rows, boolean adding) {
    ViewQuery view = viewQuery(plan);
    Optional<Keywords> keywords = plan.request().keywords().flatMap(view::keywordsBelow);
    if (keywords.isEmpty() && plan.request().keywords().isPresent()) {
      return Optional.empty();
    }
    return view.rowsInOrder(order)
        .flatMap(
            statement ->
                tryToRead(
                    view,
                    statement,
                    query.ofView(rows, keywords),
                    inner -> {
                      QueryResult result = inner.execution().run();
                      // A position in the records below would tell of those that the view drops.
                      if (result.rest() instanceof QueryResult.Unread unread
                          && result.rows().size() < rows) {
                        throw new RecordsException(
                            LIMIT_EXCEEDED,
                            "A call may read no more records, so %s.".formatted(unread.advice()));
                      }
                      keep(plan, result.remarks());
                      fill(
                          plan,
                          inner.execution().lastTree(),
                          sql -> view.fieldsOf("FROM (%s) LIMIT %d".formatted(sql, rows), true),
                          adding);
                      return result;
                    }));
  }

  private ViewQuery viewQuery(TablePlan plan) {
    return new ViewQuery(plan, BoundView.of(plan.table()).orElseThrow(), session::parse);
  }

  private void fill(TablePlan plan, ParseTree tree, UnaryOperator<String> rows, boolean adding) {
    if (adding) {
      session.workspace().write(tree, sql -> "INSERT INTO " + plan.name() + " " + rows.apply(sql));
    } else {
      session.workspace().replace(plan.name(), tree, rows);
    }
  }

  /** Empty where the statement does not bind in this form, as when WHERE uses a column's alias. */
  private <T> Optional<T> tryToRead(
      ViewQuery view, Statement statement, Query inner, Function<Inner, T> work) {
    return hidingErrors(
        view,
        () -> {
          BoundStatement bound;
          try {
            bound = session.binder().bind(statement, view.view().tables(), inner);
          } catch (EngineException e) {
            e.rethrowUnlessOfStatement();
            return Optional.empty();
          }
          // Columns are told apart by position, and a name in a clause can add one to a star.
          boolean aligned =
              statement.shape() instanceof Shape.Count
                  || bound.columns().size() == view.view().width();
          return aligned ? Optional.of(run(view, bound, inner, work)) : Optional.empty();
        });
  }

  private <T> T read(ViewQuery view, Statement statement, Query inner, Function<Inner, T> work) {
    return hidingErrors(
        view,
        () ->
            run(view, session.binder().bind(statement, view.view().tables(), inner), inner, work));
  }

  private <T> T run(ViewQuery view, BoundStatement bound, Query inner, Function<Inner, T> work) {
    Session inside = session.hiding(view.view());
    TableReads own =
        reads.apart(
            inside.call().progress(),
            Optional.of(view.plan().table().name()).filter(name -> !view.view().disclosed()));
    T result = work.apply(new Inner(bound, new Execution(inner, bound, own, inside)));
    bound.plans().forEach(plan -> session.workspace().drop(plan.name()));
    return result;
  }

  private static <T> T hidingErrors(ViewQuery view, Supplier<T> work) {
    RecordsException failure;
    try {
      return work.get();
    } catch (RecordsException e) {
      failure = e;
    } catch (EngineException e) {
      // The engine tries again after any other kind, and then words it without DuckDB's help.
      if (e.kind() != EngineException.Kind.STATEMENT
          || !(EngineErrors.explain(e, "", view.view().tables())
              instanceof RecordsException explained)) {
        throw e;
      }
      failure = explained;
    }
    throw ViewErrors.of(
        view.plan().table().name(),
        view.view().disclosed(),
        view.plan().narrowingAdvice(),
        failure);
  }

  private void keep(TablePlan plan, Remarks said) {
    boolean disclosed = BoundView.of(plan.table()).orElseThrow().disclosed();
    String doubt =
        "Some of the data behind %s is missing or in doubt, so this may be wrong."
            .formatted(plan.table().name());
    remarks.add(
        disclosed
            ? said
            : new Remarks(
                said.objects(),
                said.caveats().isEmpty() ? List.of() : List.of(doubt),
                List.of(),
                said.indexLimit().isEmpty()
                    ? ""
                    : "a search index was used, which may miss records",
                said.fetchedAt(),
                said.copies(),
                said.omissions().isEmpty()
                    ? List.of()
                    : List.of(
                        "Some rows behind %s, such as totals or remarks, are left out."
                            .formatted(plan.table().name()))));
  }
}
