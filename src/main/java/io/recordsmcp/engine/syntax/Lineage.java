package io.recordsmcp.engine.syntax;

import io.recordsmcp.spi.SortKey;
import java.util.List;

/**
 * What a statement asks of the rows of its tables, and where its columns come from.
 *
 * @param reads one for each use of a table: those of a CTE are read once for each use of the CTE
 * @param columns the result's first columns, as far as they can be told apart
 */
public record Lineage(List<TableRead> reads, List<Expression> columns) {
  /**
   * One use of a table. Dropping the rows that fail a filter leaves the statement's result as it
   * is.
   *
   * @param table its index among the statement's tables
   */
  public record TableRead(int table, List<Filter> filters, Summary summary) {}

  /**
   * All that is taken of the rows that pass the filters, if that is only some least and greatest
   * values. Otherwise it has no extremes.
   *
   * @param extremes the orders whose first rows hold those values
   * @param counts whether the result also has the number of the rows
   */
  public record Summary(List<SortKey> extremes, boolean counts) {
    public static final Summary NONE = new Summary(List.of(), false);
  }

  /**
   * A conjunct of WHERE or ON. It may be about other tables as well, or instead.
   *
   * @param nullSupplied whether an outer join can make up all-null rows of this table before the
   *     condition is tested. Dropping a row then makes such a row, so only a condition that nulls
   *     fail may be applied early
   */
  public record Filter(Expression condition, boolean nullSupplied) {}
}
