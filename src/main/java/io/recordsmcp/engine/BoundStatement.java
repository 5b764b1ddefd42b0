package io.recordsmcp.engine;

import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Statement;
import java.util.List;
import java.util.stream.Stream;

/**
 * A statement that DuckDB has accepted, over tables that are still empty.
 *
 * @param plans in the order of the statement's tables
 */
record BoundStatement(
    Statement statement,
    List<TablePlan> plans,
    List<ResultTable.Column> columns,
    List<String> notes) {
  private static final String NULL_IN_NOT_IN =
      "NOT IN matches nothing if its subquery gives a NULL. Check with NOT EXISTS.";

  List<String> notesOn(List<ResultRow> rows) {
    boolean foundNothing =
        rows.isEmpty() || (rows.size() == 1 && rows.get(0).values().values().contains(0L));
    return foundNothing && statement.hasNotInSubquery()
        ? Stream.concat(notes.stream(), Stream.of(NULL_IN_NOT_IN)).toList()
        : notes;
  }

  Rewrite rewrite() {
    return statement.rewrite(plans.stream().map(TablePlan::name).toList());
  }
}
