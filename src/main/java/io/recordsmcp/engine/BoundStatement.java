package io.recordsmcp.engine;

import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Statement;
import java.util.List;

/**
 * A statement that DuckDB has accepted, over tables that are still empty.
 *
 * @param plans in the order of the statement's tables
 */
record BoundStatement(
    Statement statement,
    List<TablePlan> plans,
    List<ResultTable.Column> columns,
    List<String> caveats,
    List<String> notes,
    Planner planner,
    Rewrite asBound) {
  Rewrite rewrite() {
    return asBound.copy();
  }
}
