package io.recordsmcp.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.engine.QueryResult.RecordOrigin;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.QueryResult.Rest;
import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.ResultReader.Slice;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.scan.ScanContext;
import io.recordsmcp.engine.scan.TableLoader;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.spi.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Makes a page of a statement's result from its tables, as far as they are loaded. */
final class ResultBuilder {
  private final Query query;
  private final BoundStatement bound;
  private final ResultReader reader;
  private final ScanContext context;
  private final Loads loads;
  private @Nullable ParseTree lastTree;

  ResultBuilder(
      Query query, BoundStatement bound, ResultReader reader, ScanContext context, Loads loads) {
    this.query = query;
    this.bound = bound;
    this.reader = reader;
    this.context = context;
    this.loads = loads;
  }

  ParseTree lastTree() {
    return requireNonNull(lastTree);
  }

  Slice slice(ResultReader.Prepared statement, long first, int most) {
    lastTree = statement.tree();
    Slice slice = reader.slice(statement, first, most);
    if (query.from().digest().isPresent() && !query.from().digest().equals(slice.digestBefore())) {
      throw TableLoader.dataChanged();
    }
    return slice;
  }

  /** After the statement's own columns come the record's id, then a search's order keys. */
  ResultReader.Prepared prepare(Rewrite rewrite, Shape.RecordRows records) {
    int keys = orderKeys(records).size();
    // A file's ids are row numbers, which say nothing about whether a row is still the same.
    TablePlan plan = bound.plans().get(records.table());
    OptionalInt identity =
        plan.table().source().isLocal() ? OptionalInt.empty() : OptionalInt.of(width());
    Optional<StoredTable> stored = context.stored(plan);
    return stored.isPresent()
        ? reader
            .prepare(
                rewrite
                    .identifyingStoredRecords(stored.get().uniqueIds(), width())
                    .showingOrderKeys(keys),
                width() + 1 + keys,
                identity)
            .inTotalOrder()
        : reader.prepare(
            rewrite.identifyingRecords().showingOrderKeys(keys), width() + 1 + keys, identity);
  }

  List<ResultRow> rows(Slice slice, boolean whole) {
    ResultPosition from = query.from();
    Optional<RecordOrigin> records = records();
    int keys = records.map(shape -> shape.order().size()).orElse(0);
    List<ResultRow> rows = new ArrayList<>();
    for (Row row : slice.rows()) {
      OptionalInt digest = OptionalInt.of(slice.digests().get(rows.size()));
      rows.add(
          new ResultRow(
              new Row(row.values().subList(0, width())),
              records.map(shape -> row.get(width())),
              new Row(row.values().subList(width() + 1, width() + 1 + keys)),
              new ResultPosition(
                  from.rowsGiven() + rows.size() + 1,
                  digest,
                  whole,
                  from.resumePoint(),
                  from.rowsBefore())));
    }
    return rows;
  }

  QueryResult result(List<ResultRow> rows, OptionalLong total, Rest rest) {
    String indexLimit =
        bound.plans().stream()
            .filter(plan -> plan.request().keywords().isPresent() && !plan.isView())
            .map(plan -> plan.scan().pushdown().indexLimit())
            .collect(joining());
    List<String> objects =
        bound.plans().stream().map(plan -> plan.table().name()).distinct().toList();
    return new QueryResult(
        bound.columns(),
        records(),
        rows,
        total,
        rest,
        loads.remarks(
            new Remarks(
                objects,
                context.caveats(),
                bound.notes(),
                indexLimit,
                context.oldestReused(),
                context.copies().remarks()),
            rows));
  }

  int width() {
    return bound.columns().size();
  }

  private List<Shape.OrderKey> orderKeys(Shape.RecordRows records) {
    return query.keywords().isPresent() ? records.order() : List.of();
  }

  private Optional<RecordOrigin> records() {
    return bound.statement().shape() instanceof Shape.RecordRows records
        ? Optional.of(
            new RecordOrigin(bound.plans().get(records.table()).table(), orderKeys(records)))
        : Optional.empty();
  }
}
