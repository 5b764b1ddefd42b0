package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.plan.ColumnPruner;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.SqlWarnings;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.plan.TextValues;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes a statement's tables and checks it against them, so that a mistake costs no request. */
final class Binder {
  static final String TABLE_PREFIX = "records_mcp_table_";

  private static final int LONGEST_SERIES = 100_000;

  /**
   * Macros in the temporary schema hide DuckDB's own functions, which the clock keywords call too.
   */
  private static final String STOPPED_CLOCK =
      """
      CREATE TEMP MACRO now() AS TIMESTAMPTZ '%s';
      CREATE TEMP MACRO get_current_timestamp() AS now();
      CREATE TEMP MACRO transaction_timestamp() AS now();
      CREATE TEMP MACRO current_localtimestamp() AS now()::TIMESTAMP;
      CREATE TEMP MACRO current_localtime() AS now()::TIMESTAMP::TIME;
      CREATE TEMP MACRO get_current_time() AS now()::TIMETZ;
      CREATE TEMP MACRO current_date() AS now()::DATE;
      CREATE TEMP MACRO today() AS now()::DATE;
      """;

  private final CheckedWorkspace workspace;
  private final ZoneId zone;
  private final Call call;
  private int tablesMade;
  private boolean clockStopped;

  Binder(CheckedWorkspace workspace, ZoneId zone, Call call) {

    this.workspace = workspace;
    this.zone = zone;
    this.call = call;
  }

  BoundStatement bind(Statement written, List<Table> tables, Query query) {
    Statement statement = TextValues.withWrittenText(written, tables);
    if (statement.readsClock() && !clockStopped) {
      clockStopped = true;
      workspace.submit(new Command.Execute(STOPPED_CLOCK.formatted(query.now())));
    }
    statement.series().forEach(this::checkLength);
    int searched = searchedTable(statement, query);
    ColumnPruner columns = new ColumnPruner(statement, call);
    List<String> names = new ArrayList<>();
    List<List<Field>> fields = new ArrayList<>();
    for (int index = 0; index < tables.size(); index++) {
      List<String> searchedFields =
          index == searched ? query.keywords().orElseThrow().fields() : List.of();
      names.add(TABLE_PREFIX + tablesMade++);
      fields.add(columns.of(statement.tables().get(index), tables.get(index), searchedFields));
      workspace.declare(names.get(index), fields.get(index));
    }
    List<String> caveats = checkTogether(tables, fields, statement);
    Rewrite rewrite = statement.rewrite(names);
    List<ResultTable.Column> result = workspace.bind(rewrite.tree());
    Planner planner = new Planner(rewrite.lineage(fields), names, workspace, zone);
    List<TablePlan> plans = new ArrayList<>();
    for (int index = 0; index < tables.size(); index++) {
      Optional<Keywords> keywords = index == searched ? query.keywords() : Optional.empty();
      plans.add(planner.plan(index, tables.get(index), fields.get(index), keywords));
    }
    List<String> notes =
        Stream.concat(
                columns.notes().stream(),
                plans.stream().flatMap(plan -> SqlWarnings.in(plan.request(), zone).stream()))
            .distinct()
            .toList();
    return new BoundStatement(statement, plans, result, caveats, notes, planner, rewrite);
  }

  private static List<String> checkTogether(
      List<Table> tables, List<List<Field>> fields, Statement statement) {
    List<String> caveats = new ArrayList<>();
    IntStream.range(0, tables.size())
        .filter(index -> !tables.get(index).source().isLocal())
        .boxed()
        .collect(groupingBy(index -> tables.get(index).source(), LinkedHashMap::new, toList()))
        .forEach(
            (source, own) ->
                caveats.addAll(
                    source.checkTogether(
                        own.stream().map(index -> tables.get(index).schema()).toList(),
                        own.stream().flatMap(index -> fields.get(index).stream()).toList(),
                        statement.comparedColumns())));
    return List.copyOf(caveats);
  }

  /** The index of the table that the keywords are for, or -1. */
  private static int searchedTable(Statement statement, Query query) {
    if (query.keywords().isEmpty()) {
      return -1;
    }
    if (statement.shape() instanceof Shape.RecordRows records
        && records.range().equals(Optional.of(Shape.RowRange.ALL))) {
      return records.table();
    }
    throw new RecordsException(
        INVALID_REQUEST,
        "where and order_by take plain conditions and sort keys. To group, join or limit, use"
            + " query.");
  }

  private void checkLength(ParseTree series) {
    UnaryOperator<String> count =
        sql -> "SELECT count(*) FROM (%s LIMIT %d)".formatted(sql, LONGEST_SERIES + 1);
    if ((Long) workspace.select(series, count).only() > LONGEST_SERIES) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "A series may have %s values at most. Narrow its bounds."
              .formatted(Texts.number(LONGEST_SERIES)));
    }
  }
}
