package io.recordsmcp.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.stored.ParquetWriter;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.spi.Row;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Every row of a statement, held by the engine for as long as its reader runs. The table spills to
 * the store like any other, so the rows need fit neither the engine's memory nor Java's.
 */
public final class WholeResult {
  private static final String TABLE = "records_mcp_result";
  private static final int CELLS_AT_ONCE = 100_000;
  private static final int PARQUET_GROUP = 32_768;

  /** What {@code (a, b)} gives. No table can hold it, so it becomes text. */
  private static final Pattern UNNAMED_STRUCT = Pattern.compile("STRUCT\\(\\w+[,)(\\[]");

  private final Workspace workspace;
  private final List<ResultTable.Column> columns;
  private final long rows;

  /** Runs the statement. Columns that the engine added to it are left out. */
  WholeResult(ParseTree tree, BoundStatement bound, CheckedWorkspace workspace) {
    this.workspace = workspace;
    this.columns = bound.columns();
    String names = each(index -> "c" + index);
    String items =
        each(index -> (isUnnamed(index) ? "c%1$d::VARCHAR AS c%1$d" : "c%d").formatted(index));
    workspace.write(
        tree,
        sql ->
            "CREATE TEMP TABLE %s AS SELECT %s FROM (%s) result(%s)"
                .formatted(TABLE, items, sql, names));
    this.rows = (Long) workspace.select("SELECT count(*) FROM " + TABLE).only();
  }

  /** The most rows that a statement of this shape is known to give. */
  static long limitOf(Shape shape) {
    if (shape instanceof Shape.RecordRows records) {
      return records.range().orElse(Shape.RowRange.ALL).limit().orElse(Long.MAX_VALUE);
    }
    return shape instanceof Shape.Count ? 1 : Long.MAX_VALUE;
  }

  /** For rows that were loaded for a page, whose scan may have stopped short. */
  void checkAgainst(QueryResult page, long limit) {
    if (rows < limit && !page.total().equals(OptionalLong.of(rows))) {
      throw new RecordsException(
          ErrorCode.LIMIT_EXCEEDED,
          "Only %s matched in the records that one statement may read. Narrow it, or raise limits.scan_rows."
              .formatted(Texts.count(rows, "row")));
    }
  }

  /** Enough to tell whether anything was found. */
  List<QueryResult.ResultRow> firstRows() {
    return workspace.select("FROM %s LIMIT 2".formatted(TABLE)).rows().stream()
        .map(
            row ->
                new QueryResult.ResultRow(
                    row, Optional.empty(), new Row(List.of()), ResultPosition.START))
        .toList();
  }

  public List<ResultTable.Column> columns() {
    return columns;
  }

  public long rows() {
    return rows;
  }

  /** Some of the rows from this one on, in order: one at least, unless there is none. */
  public List<Row> rowsFrom(long first) {
    return workspace
        .select(
            "FROM %s WHERE rowid >= %d AND rowid < %d"
                .formatted(TABLE, first, first + Math.max(1, CELLS_AT_ONCE / columns.size())))
        .rows();
  }

  /** For each column, about how many letters wide its longest value is. Chinese counts double. */
  public List<Long> widths() {
    String widths =
        each(
            index ->
                columns.get(index).type().startsWith("TIMESTAMP")
                    ? "19::BIGINT"
                    : "coalesce(max(length(c%1$d::VARCHAR) + strlen(c%1$d::VARCHAR)) // 2, 0)"
                        .formatted(index));
    Row row =
        workspace.select("SELECT %s, count(*) FROM %s".formatted(widths, TABLE)).rows().get(0);
    return IntStream.range(0, columns.size())
        .mapToObj(index -> (Long) requireNonNull(row.get(index)))
        .toList();
  }

  /** Writes the rows as a Parquet file in this folder of the store. */
  public Path toParquet(List<String> names, TableFolder folder) throws IOException {
    String items = each(index -> inParquet(index) + " AS " + SqlText.quoted(names.get(index)));
    String select = "SELECT %s FROM %s".formatted(items, TABLE);
    return folder
        .path()
        .resolve(ParquetWriter.write(select, PARQUET_GROUP, folder, workspace).name());
  }

  /** Every sum of whole numbers is a HUGEINT, which DuckDB would round to a DOUBLE. */
  private String inParquet(int index) {
    String type = columns.get(index).type();
    String exact = type.replaceAll("\\bU?HUGEINT\\b", "DECIMAL(38,0)");
    return "c" + index + (exact.equals(type) || isUnnamed(index) ? "" : "::" + exact);
  }

  private boolean isUnnamed(int index) {
    return UNNAMED_STRUCT.matcher(columns.get(index).type()).find();
  }

  private String each(IntFunction<String> item) {
    return IntStream.range(0, columns.size()).mapToObj(item).collect(joining(", "));
  }
}
