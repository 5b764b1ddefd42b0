package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;

/**
 * How one table of a statement is filled.
 *
 * @param name the table in the workspace
 * @param onlyConditions whether the request's conditions are all that the statement asks of the
 *     rows
 */
public record TablePlan(String name, Table table, ScanRequest request, boolean onlyConditions) {
  public TablePlan withRequest(ScanRequest changed) {
    return new TablePlan(name, table, changed, onlyConditions);
  }

  public TablePlan withConditions(List<Condition> conditions) {
    return withRequest(request.withConditions(conditions));
  }

  /** A view has no scan: its own statement fills its table. */
  public boolean isView() {
    return table.object().isView();
  }

  /** What its scan is expected to do. Only an opened one is read. */
  public Scan planScan() {
    return table.source().plan(request);
  }

  /** Whether every record of this scan is a row of the result. */
  public boolean isExact(Scan scan) {
    return onlyConditions
        && request.keywords().isEmpty()
        && scan.pushdown().exact().containsAll(request.conditions());
  }

  /** What to do about a scan that is too long, as the end of a sentence. */
  public String narrowingAdvice() {
    List<String> filterable =
        table.schema().fields().stream()
            .filter(field -> field.has(Field.Trait.FILTER))
            .map(field -> SqlText.name(field.name()))
            .toList();
    return filterable.isEmpty()
        ? "raise limits.scan_rows"
        : "narrow by " + Texts.list(filterable, 15);
  }
}
