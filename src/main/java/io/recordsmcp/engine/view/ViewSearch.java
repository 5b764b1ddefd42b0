package io.recordsmcp.engine.view;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.KeywordMatcher;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.Row;
import java.util.List;

/** Searches a view's own rows, for keywords that the objects below it cannot be asked for. */
public final class ViewSearch {
  private static final int ROWS_AT_ONCE = 8_192;

  private ViewSearch() {}

  /** Deletes all other rows from the plan's table. */
  public static void keepHits(TablePlan plan, Keywords keywords, Workspace workspace) {
    KeywordMatcher matcher = new KeywordMatcher(keywords, plan.request().fields());
    int width = plan.request().fields().size();
    for (long after = -1; ; ) {
      List<Row> rows =
          workspace
              .select(
                  "SELECT *, rowid FROM %s WHERE rowid > %d LIMIT %d"
                      .formatted(plan.name(), after, ROWS_AT_ONCE))
              .rows();
      if (rows.isEmpty()) {
        return;
      }
      long last = (Long) requireNonNull(rows.get(rows.size() - 1).get(width));
      String hits =
          rows.stream().filter(matcher::isHit).map(row -> "," + row.get(width)).collect(joining());
      workspace.execute(
          "DELETE FROM %s WHERE rowid > %d AND rowid <= %d AND rowid NOT IN (-1%s)"
              .formatted(plan.name(), after, last, hits));
      after = last;
    }
  }
}
