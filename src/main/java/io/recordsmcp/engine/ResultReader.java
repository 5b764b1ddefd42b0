package io.recordsmcp.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.spi.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Runs a statement over the tables as they are now, and takes a slice of its rows. */
final class ResultReader {
  /**
   * @param matches the rows of the whole result
   * @param digests for each row, of it and all rows before it
   */
  record Slice(List<Row> rows, List<Integer> digests, long matches, OptionalInt digestBefore) {}

  /**
   * @param width the number of columns
   * @param identity the one column that tells rows apart, counted from 0; without it, all do
   * @param totalOrder whether its order has no ties, so that the first rows can be found without
   *     sorting all
   */
  record Prepared(ParseTree tree, int width, OptionalInt identity, boolean totalOrder) {
    Prepared inTotalOrder() {
      return new Prepared(tree, width, identity, true);
    }
  }

  private final CheckedWorkspace workspace;

  ResultReader(CheckedWorkspace workspace) {
    this.workspace = workspace;
  }

  Prepared prepare(Rewrite rewrite, int width, OptionalInt identity) {
    return new Prepared(rewrite.tree(), width, identity, false);
  }

  long count(Prepared statement) {
    return (Long)
        workspace.select(statement.tree(), sql -> "SELECT count(*) FROM (" + sql + ")").only();
  }

  /** The whole result of a statement that should give one row. Empty if it gives more. */
  Optional<Slice> onlyRow(Prepared statement) {
    List<Row> rows = workspace.select(statement.tree(), sql -> "FROM (" + sql + ") LIMIT 2").rows();
    return rows.size() > 1
        ? Optional.empty()
        : Optional.of(
            new Slice(rows, Collections.nCopies(rows.size(), 0), rows.size(), OptionalInt.empty()));
  }

  /**
   * The digest is a sum, so it does not change when rows that were already given trade places. The
   * count also keeps DuckDB from making a top-N of the LIMIT, which would order ties anew for each
   * page.
   */
  Slice slice(Prepared statement, long first, int most) {
    String columns =
        IntStream.range(0, statement.width())
            .mapToObj(column -> "c" + column)
            .collect(joining(", "));
    String hashed =
        statement.identity().isPresent() ? "c" + statement.identity().getAsInt() : columns;
    int before = first > 0 ? 1 : 0;
    String counted = statement.totalOrder() ? "0::BIGINT" : "count(*) OVER ()";
    // For a first page the running sum is made here, which saves DuckDB a window.
    String digest =
        first == 0
            ? "(hash(%s) >> 32)::BIGINT"
            : "(sum(hash(%s) >> 32) OVER (ROWS UNBOUNDED PRECEDING) %% 4294967296)::BIGINT";
    ResultTable page =
        workspace.select(
            statement.tree(),
            sql ->
                "SELECT *, %s, %s FROM (%s) result(%s) LIMIT %d OFFSET %d"
                    .formatted(
                        digest.formatted(hashed),
                        counted,
                        statement.totalOrder()
                            ? "FROM (%s) LIMIT %d".formatted(sql, first + most)
                            : sql,
                        columns,
                        most + before,
                        first - before));
    List<Row> read = page.rows();
    if (read.isEmpty()) {
      return new Slice(
          List.of(), List.of(), first == 0 && most > 0 ? 0 : count(statement), OptionalInt.empty());
    }
    List<Integer> digests = new ArrayList<>();
    int sum = 0;
    for (Row row : read) {
      sum = (first == 0 ? sum : 0) + ((Long) requireNonNull(row.get(statement.width()))).intValue();
      digests.add(sum);
    }
    long matches = (Long) requireNonNull(read.get(0).get(statement.width() + 1));
    if (statement.totalOrder()) {
      boolean last = page.whole() && read.size() < most + before;
      matches = last ? first - before + read.size() : count(statement);
    }
    return new Slice(
        read.subList(before, read.size()),
        digests.subList(before, read.size()),
        matches,
        before == 1 ? OptionalInt.of(digests.get(0)) : OptionalInt.empty());
  }
}
