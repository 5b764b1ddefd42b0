package io.recordsmcp.engine.scan;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.plan.ConditionSql;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.SortKey;
import java.util.List;
import java.util.Optional;

/** Loads the record that has a field's least or greatest value, in the vendor's own order. */
public record Extremes(ScanContext context, Call call) {
  /** Where the vendor cannot apply all conditions, a first match may be far off. */
  private static final int MOST_PAGES = 3;

  /** False if that could not be done. The table may hold some more records either way. */
  public boolean load(TablePlan whole, SortKey key) {
    try {
      return load(whole, key, context.copies.vendorCall(whole, call));
    } catch (RecordsException e) {
      if (context.copies.standsIn(whole, e)) {
        return false;
      }
      throw e;
    }
  }

  private boolean load(TablePlan whole, SortKey key, Call reading) {
    Optional<TablePlan> ordered = Planner.inOrder(whole, List.of(key));
    if (ordered.isEmpty()) {
      return false;
    }
    boolean exact = ordered.get().isExact(ordered.get().scan());
    TablePlan plan =
        exact ? ordered.get().withRequest(ordered.get().request().withPageSize(1)) : ordered.get();
    Scan scan = plan.scan();
    if (!scan.pushdown().ordered()) {
      return false;
    }
    TableLoader loader = new TableLoader(plan, scan, ResumePoint.FIRST, context, reading);
    long before = matches(plan);
    for (int pages = 0; pages < MOST_PAGES && loader.canLoad(); pages++) {
      loader.loadPage(Long.MAX_VALUE);
      if (matches(plan) > before) {
        return true;
      }
    }
    return loader.isFinished();
  }

  private long matches(TablePlan plan) {
    return (Long)
        context
            .workspace
            .select(
                "SELECT count(*) FROM "
                    + plan.name()
                    + ConditionSql.PLAIN.where(plan.request().conditions()))
            .only();
  }
}
