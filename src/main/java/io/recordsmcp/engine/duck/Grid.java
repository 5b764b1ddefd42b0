package io.recordsmcp.engine.duck;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.source.Row;
import java.io.Serializable;
import java.util.List;

/**
 * What a command gave. Values have the Java classes of {@link DataType}, or are other numbers or
 * text.
 */
public record Grid(List<Column> columns, List<Row> rows) implements Serializable {
  static final Grid EMPTY = new Grid(List.of(), List.of());

  public record Column(String name, String type) implements Serializable {}

  /** The first value of the first row, for a statement that always has one. */
  public Object only() {
    return requireNonNull(rows.get(0).get(0));
  }
}
