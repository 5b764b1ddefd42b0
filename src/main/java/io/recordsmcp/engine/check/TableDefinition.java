package io.recordsmcp.engine.check;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.text.SqlText;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A table of a workspace.
 *
 * @param stored what stands in FROM for its rows, unless it holds them itself
 */
record TableDefinition(String name, List<ResultTable.Column> columns, Optional<String> stored) {
  /** The columns as CREATE TABLE lists them. */
  String columnList() {
    return columns.stream()
        .map(column -> SqlText.quoted(column.name()) + " " + column.type())
        .collect(joining(", "));
  }

  String create() {
    return stored.isEmpty()
        ? "CREATE TEMP TABLE %s (%s)".formatted(name, columnList())
        : columns.stream()
            .map(
                column ->
                    "%1$s::%2$s AS %1$s".formatted(SqlText.quoted(column.name()), column.type()))
            .collect(
                joining(
                    ", ",
                    "CREATE OR REPLACE TEMP VIEW " + name + " AS SELECT ",
                    " FROM " + stored.get()));
  }

  String drop() {
    return (stored.isEmpty() ? "DROP TABLE " : "DROP VIEW ") + name;
  }

  TableDefinition withTypes(Function<ResultTable.Column, String> type) {
    return new TableDefinition(
        name,
        columns.stream()
            .map(column -> new ResultTable.Column(column.name(), type.apply(column)))
            .toList(),
        stored);
  }

  /** The statements that give the existing table the other's types. */
  List<String> changeTo(TableDefinition other) {
    return stored.isPresent()
        ? List.of(other.create())
        : other.columns.stream()
            .filter(column -> !columns.contains(column))
            .map(
                column ->
                    "ALTER TABLE %s ALTER %s TYPE %s"
                        .formatted(name, SqlText.quoted(column.name()), column.type()))
            .toList();
  }
}
