package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult.MoreRows;
import io.recordsmcp.engine.QueryResult.Nothing;
import io.recordsmcp.engine.QueryResult.Records;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.QueryResult.Rest;
import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.QueryResult.Unread;
import io.recordsmcp.engine.Results.Slice;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.scan.Scanning;
import io.recordsmcp.engine.scan.TableLoader;
import io.recordsmcp.engine.scan.WholeScans;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.source.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Gets one page of a bound statement by reading as little as gives the exact rows. */
final class Execution {
  private final Query query;
  private final BoundStatement bound;
  private final Results results;
  private final Scanning scanning;
  private final boolean pagesAreKept;
  private final Call call;

  Execution(
      Query query,
      BoundStatement bound,
      Results results,
      Scanning scanning,
      boolean pagesAreKept,
      Call call) {
    this.query = query;
    this.bound = bound;
    this.results = results;
    this.scanning = scanning;
    this.pagesAreKept = pagesAreKept;
    this.call = call;
  }

  QueryResult run() {
    Shape shape = bound.statement().shape();
    if (shape instanceof Shape.Records records) {
      return partialPlan(records)
          .map(plan -> fromPart(plan, records))
          .orElseGet(() -> fromWhole(prepare(bound.rewrite(), records)));
    }
    OptionalLong count =
        shape instanceof Shape.Count
            ? new WholeScans(scanning, call).count(bound.plans().get(0))
            : OptionalLong.empty();
    if (count.isPresent()) {
      Row row = new Row(List.of(count.getAsLong()));
      return result(
          List.of(new ResultRow(row, Optional.empty(), new Row(List.of()), Bookmark.START)),
          OptionalLong.of(1),
          new Nothing());
    }
    return fromWhole(
        results.prepare(bound.rewrite().breakingTies(width()), width(), OptionalInt.empty()));
  }

  /** Present when the first records of the scan are enough for the first rows of the result. */
  private Optional<TablePlan> partialPlan(Shape.Records records) {
    TablePlan plan = bound.plans().get(records.table());
    boolean whole =
        query.from().equals(Bookmark.START) ? scanning.isCovered(plan) : query.from().whole();
    return whole || bound.plans().size() > 1 || records.window().isEmpty()
        ? Optional.empty()
        : Planner.inOrder(plan, bound.statement().tables().get(0), records.order());
  }

  private QueryResult fromWhole(Results.Prepared statement) {
    new WholeScans(scanning, call).load(bound.plans());
    long first = query.from().rowsGiven();
    Slice slice = slice(statement, first, pageRows());
    boolean more = first + slice.rows().size() < slice.matches();
    return result(
        rows(slice, true), OptionalLong.of(slice.matches()), more ? new MoreRows() : new Nothing());
  }

  private QueryResult fromPart(TablePlan unsized, Shape.Records records) {
    Bookmark from = query.from();
    Shape.Window window = records.window().orElseThrow();
    long allowed = Math.max(0, window.limit().orElse(Long.MAX_VALUE) - from.rowsGiven());
    int wanted = (int) Math.min(allowed, pageRows());
    if (wanted == 0) {
      return result(List.of(), OptionalLong.of(from.rowsGiven()), new Nothing());
    }
    long first = Math.max(0, window.offset() + from.rowsGiven() - from.rowsBefore());
    // One row more than the page shows whether there is a next page.
    long enough = first + Math.min(allowed, wanted + 1L);

    boolean exact = unsized.isExact(unsized.scan());
    // A full page costs the same one request, and the next pages of the answer will want it.
    boolean sized = exact && (window.limit().isPresent() || !pagesAreKept);
    TablePlan plan =
        sized
            ? unsized.withRequest(
                unsized.request().withPageSize((int) Math.min(enough, Integer.MAX_VALUE)))
            : unsized;
    Results.Prepared statement = prepare(bound.rewrite().withoutLimit(), records);
    TableLoader loader = loadUntil(enough, exact, plan, statement);

    Slice slice = slice(statement, first, wanted);
    long matched = from.rowsBefore() + slice.matches();
    OptionalLong matching =
        loader.isFinished() ? OptionalLong.of(matched) : knownMatches(exact, loader, matched);
    OptionalLong total =
        matching.stream()
            .map(
                rows ->
                    Math.min(
                        Math.max(0, rows - window.offset()), window.limit().orElse(Long.MAX_VALUE)))
            .findFirst();
    long given = from.rowsGiven() + slice.rows().size();
    if (slice.rows().size() == allowed
        || (loader.isFinished() && first + slice.rows().size() >= slice.matches())) {
      return result(rows(slice, false), OptionalLong.of(given), new Nothing());
    }
    Rest rest =
        first + slice.rows().size() < slice.matches()
            ? new MoreRows()
            : new Unread(
                new Bookmark(given, OptionalInt.empty(), false, loader.rest(), matched),
                plan.narrowingAdvice());
    return result(rows(slice, false), total, rest);
  }

  private TableLoader loadUntil(
      long enough, boolean exact, TablePlan plan, Results.Prepared statement) {
    // Stops short of the deadline, to leave time for showing what was found.
    Call reading = call.part(call.allowed().dividedBy(10));
    TableLoader loader =
        new TableLoader(plan, plan.scan(), query.from().segment(), scanning, reading);
    boolean readOn = plan.table().source().isLocal() && !exact;
    try {
      while (loader.canLoad()) {
        loader.loadPage(exact ? enough : Long.MAX_VALUE);
        if (!readOn
            && loader.canLoad()
            && loader.rowsLoaded() >= enough
            && (exact || results.count(statement) >= enough)) {
          break;
        }
      }
    } catch (RecordsException e) {
      if (e.code() != TIMED_OUT || loader.recordsRead() == query.from().segment().recordsBefore()) {
        throw e;
      }
    }
    return loader;
  }

  /** A vendor's total that is below what was read is out of date. */
  private static OptionalLong knownMatches(boolean exact, TableLoader loader, long matched) {
    return loader.total().stream().filter(total -> exact && total >= matched).findFirst();
  }

  private Slice slice(Results.Prepared statement, long first, int most) {
    Slice slice = results.slice(statement, first, most);
    if (query.from().digest().isPresent() && !query.from().digest().equals(slice.digestBefore())) {
      throw TableLoader.dataChanged();
    }
    return slice;
  }

  /** After the statement's own columns come the record's id, then a search's order keys. */
  private Results.Prepared prepare(Rewrite rewrite, Shape.Records records) {
    int keys = orderKeys(records).size();
    // A file's ids are row numbers, which say nothing about whether a row is still the same.
    boolean idsIdentify = !bound.plans().get(records.table()).table().source().isLocal();
    return results.prepare(
        rewrite.identifyingRecords().showingOrderKeys(keys),
        width() + 1 + keys,
        idsIdentify ? OptionalInt.of(width()) : OptionalInt.empty());
  }

  private List<Shape.OrderKey> orderKeys(Shape.Records records) {
    return query.keywords().isPresent() ? records.order() : List.of();
  }

  private List<ResultRow> rows(Slice slice, boolean whole) {
    Bookmark from = query.from();
    Optional<Records> records = records();
    int keys = records.map(shape -> shape.order().size()).orElse(0);
    List<ResultRow> rows = new ArrayList<>();
    for (Row row : slice.rows()) {
      OptionalInt digest = OptionalInt.of(slice.digests().get(rows.size()));
      rows.add(
          new ResultRow(
              new Row(row.values().subList(0, width())),
              records.map(shape -> row.get(width())),
              new Row(row.values().subList(width() + 1, width() + 1 + keys)),
              new Bookmark(
                  from.rowsGiven() + rows.size() + 1,
                  digest,
                  whole,
                  from.segment(),
                  from.rowsBefore())));
    }
    return rows;
  }

  private Optional<Records> records() {
    return bound.statement().shape() instanceof Shape.Records records
        ? Optional.of(new Records(bound.plans().get(records.table()).table(), orderKeys(records)))
        : Optional.empty();
  }

  private QueryResult result(List<ResultRow> rows, OptionalLong total, Rest rest) {
    String indexLimit =
        bound.plans().stream()
            .filter(plan -> plan.request().keywords().isPresent())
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
        new Remarks(
            objects, scanning.caveats(), bound.notesOn(rows), indexLimit, scanning.oldestReused()));
  }

  private int width() {
    return bound.columns().size();
  }

  private int pageRows() {
    return bound.statement().hasLimit() ? query.mostRows() : query.rowsWithoutLimit();
  }
}
