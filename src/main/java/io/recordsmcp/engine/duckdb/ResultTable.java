package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.spi.Row;
import java.util.List;

/**
 * What a command gave. Values have the Java classes of {@link DataType}, or are other numbers or
 * text.
 *
 * @param whole false if rows were left out for the amount of their text
 */
public record ResultTable(List<Column> columns, List<Row> rows, boolean whole) {
  static final ResultTable EMPTY = new ResultTable(List.of(), List.of(), true);

  public record Column(String name, String type) {}

  /** The first value of the first row, for a statement that always has one. */
  public Object only() {
    return requireNonNull(rows.get(0).get(0));
  }
}
