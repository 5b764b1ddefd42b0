package io.recordsmcp.engine.syntax;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** What a statement's result is made of, as far as that lets a scan do less. */
public sealed interface Shape {
  /** LIMIT and OFFSET, written as plain numbers. */
  record RowRange(long offset, OptionalLong limit) {
    public static final RowRange ALL = new RowRange(0, OptionalLong.empty());
  }

  /**
   * One key of ORDER BY.
   *
   * @param column the names of the column, where the key is nothing but a column
   */
  record OrderKey(List<String> column, boolean descending, boolean nullsFirst) {}

  /** {@code SELECT count(*)} of one table, with at most a WHERE. */
  record Count() implements Shape {}

  /**
   * Each row comes from one record of one table, so the result of a part of the table is a part of
   * the result.
   *
   * @param table its index among the statement's tables
   * @param range absent when LIMIT or OFFSET is more than a number
   */
  record RecordRows(int table, List<OrderKey> order, Optional<RowRange> range) implements Shape {}

  record Derived() implements Shape {}
}
