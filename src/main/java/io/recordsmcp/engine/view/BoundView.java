package io.recordsmcp.engine.view;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Handle;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A view's statement, as DuckDB has accepted it.
 *
 * @param width how many columns the statement gives
 * @param columns by field name. A made-up {@code _id} is not among them
 * @param disclosed whether the caller may learn what is behind the view
 */
public record BoundView(
    Statement statement,
    List<Table> tables,
    int width,
    Map<String, ViewColumn> columns,
    boolean disclosed)
    implements Handle {
  private static final Duration TIME_FOR_PAGING = Duration.ofMinutes(2);

  /**
   * A column of the statement.
   *
   * @param position counted from 0
   * @param infallible whether working it out, for a row that the view drops too, can never fail
   * @param origin the field or member of the view's one table that it is, if it is
   */
  record ViewColumn(int position, boolean infallible, Optional<Target> origin) {}

  public static Optional<BoundView> of(Table table) {
    return table.schema().handle() instanceof BoundView view ? Optional.of(view) : Optional.empty();
  }

  /** These tables, with those that are no views in the place of each view. */
  public static List<Table> below(List<Table> tables) {
    return tables.stream()
        .flatMap(
            table -> of(table).map(view -> below(view.tables()).stream()).orElse(Stream.of(table)))
        .toList();
  }

  /**
   * The time for a statement over these tables. A later page brings its first page's time in a
   * cursor, which anyone can forge, and a view may hide rows by the clock.
   */
  public static Instant trustedTime(Instant claimed, List<Table> tables, Instant now) {
    boolean hidesByClock =
        tables.stream()
            .flatMap(table -> of(table).stream())
            .anyMatch(view -> !view.disclosed() && view.readsClock());
    return hidesByClock && (claimed.isAfter(now) || claimed.isBefore(now.minus(TIME_FOR_PAGING)))
        ? now
        : claimed;
  }

  /** Whether each of its rows comes from one record of one object. */
  boolean isOfRecords() {
    return isOfRecords(statement);
  }

  static boolean isOfRecords(Statement statement) {
    return statement.tables().size() == 1
        && statement.shape() instanceof Shape.RecordRows records
        && records.range().equals(Optional.of(Shape.RowRange.ALL));
  }

  /** Whether it has a row for every record below it, and so hides only columns. */
  static boolean keepsEveryRow(Statement statement, List<Table> tables) {
    return isOfRecords(statement)
        && !statement.dropsRows()
        && of(tables.get(0))
            .map(view -> keepsEveryRow(view.statement(), view.tables()))
            .orElse(true);
  }

  ViewColumn column(String field) {
    return requireNonNull(columns.get(field));
  }

  private boolean readsClock() {
    return statement.readsClock()
        || tables.stream().flatMap(table -> of(table).stream()).anyMatch(BoundView::readsClock);
  }
}
