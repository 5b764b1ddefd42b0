package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult.End;
import io.recordsmcp.engine.QueryResult.MoreRows;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.QueryResult.Rest;
import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.QueryResult.Unread;
import io.recordsmcp.engine.ResultReader.Slice;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.scan.CopyReads;
import io.recordsmcp.engine.scan.ResumePoint;
import io.recordsmcp.engine.scan.ScanContext;
import io.recordsmcp.engine.scan.TableLoader;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.spi.PlanChangedException;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Gets one page of a bound statement by reading as little as gives the exact rows. */
final class Execution {
  private final Query query;
  private final BoundStatement bound;
  private final ResultReader reader;
  private final Session session;
  private final ScanContext context;
  private final boolean pagesAreKept;
  private final Loads loads;
  private final Call call;
  private final ResultBuilder results;

  Execution(Query query, BoundStatement bound, ScanContext context, Session session) {
    this.query = query;
    this.bound = bound;
    this.reader = new ResultReader(session.workspace());
    this.session = session;
    this.context = context;
    this.pagesAreKept = session.pagesAreKept();
    this.loads = new Loads(query, bound, context, session);
    this.call = session.call();
    this.results = new ResultBuilder(query, bound, reader, context, loads);
  }

  /** Fills the tables for the whole result, without running the statement. */
  Remarks loadAll() {
    context.prepare(bound.plans(), call);
    loads.load(0);
    return results.result(List.of(), OptionalLong.empty(), new End()).remarks();
  }

  /**
   * After {@link #run}: the statement whose first rows it gave, over the tables as it left them.
   */
  ParseTree lastTree() {
    return results.lastTree();
  }

  QueryResult run() {
    context.prepare(bound.plans(), call);
    Shape shape = bound.statement().shape();
    if (shape instanceof Shape.RecordRows records) {
      return partialPlan(records)
          .flatMap(plan -> unlessCopyAnswers(plan, records))
          .orElseGet(() -> fromFullScan(() -> results.prepare(bound.rewrite(), records)));
    }
    OptionalLong count =
        shape instanceof Shape.Count ? loads.count(bound.plans().get(0)) : OptionalLong.empty();
    if (count.isPresent()) {
      Row row = new Row(List.of(count.getAsLong()));
      return results.result(
          List.of(new ResultRow(row, Optional.empty(), new Row(List.of()), ResultPosition.START)),
          OptionalLong.of(1),
          new End());
    }
    return fromFullScan(
        () ->
            reader.prepare(
                loads.rewrite().breakingTies(results.width()),
                results.width(),
                OptionalInt.empty()));
  }

  /** A count or a short list is read as one page, which may need few of the records. */
  QueryResult readAll(Consumer<WholeResult> consumer) {
    Shape shape = bound.statement().shape();
    long limit = WholeResult.limitOf(shape);
    Optional<QueryResult> page = limit <= query.mostRows() ? Optional.of(run()) : Optional.empty();
    if (page.isEmpty()) {
      context.prepare(bound.plans(), call);
      loads.load(0);
    }
    ParseTree tree;
    if (shape instanceof Shape.Count) {
      String count =
          "SELECT %s::BIGINT".formatted(page.orElseThrow().rows().get(0).values().get(0));
      tree = session.parse(count).rewrite(List.of()).tree();
    } else if (shape instanceof Shape.RecordRows records
        && (page.isPresent() || !records.order().isEmpty())) {
      tree = results.prepare(bound.rewrite(), records).tree();
    } else {
      // The order is that of pages, unless it takes a sort of a whole join that nobody asked for.
      Rewrite rewrite = loads.rewrite();
      boolean asItComes = rewrite.isUnorderedJoin() && !bound.statement().hasLimit();
      tree = (asItComes ? rewrite : rewrite.breakingTies(results.width())).tree();
    }
    WholeResult whole = new WholeResult(tree, bound, session.workspace());
    page.ifPresent(first -> whole.checkAgainst(first, limit));
    consumer.accept(whole);
    return page.orElseGet(
        () -> results.result(whole.firstRows(), OptionalLong.of(whole.rows()), new End()));
  }

  /** Present when the first records of the scan are enough for the first rows of the result. */
  private Optional<TablePlan> partialPlan(Shape.RecordRows records) {
    TablePlan plan = bound.plans().get(records.table());
    boolean whole =
        query.from().equals(ResultPosition.START) ? context.isCovered(plan) : query.from().whole();
    return whole
            || context.stored(plan).isPresent()
            || plan.isView()
            || bound.plans().size() > 1
            || records.range().isEmpty()
        ? Optional.empty()
        : Planner.sortKeys(plan, bound.statement().tables().get(0), records.order())
            .flatMap(keys -> Planner.inOrder(plan, keys));
  }

  /** Empty if a first page is better read from a copy, or the vendor is down and there is one. */
  private Optional<QueryResult> unlessCopyAnswers(TablePlan plan, Shape.RecordRows records) {
    if (!query.from().equals(ResultPosition.START)) {
      return Optional.of(fromPartialScan(plan, records, call));
    }
    CopyReads copies = context.copies();
    Shape.RowRange range = records.range().orElseThrow();
    long matches = range.offset() + Math.min(pageRows(), range.limit().orElse(Long.MAX_VALUE));
    if (matches > 0 && copies.mayBeCheaper(plan, plan.isExact(plan.scan()), matches)) {
      return Optional.empty();
    }
    try {
      return Optional.of(fromPartialScan(plan, records, copies.vendorCall(plan, call)));
    } catch (RecordsException e) {
      if (copies.standsIn(plan, e)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** The statement is prepared last, since loading decides which tables are read from the store. */
  private QueryResult fromFullScan(Supplier<ResultReader.Prepared> statement) {
    if (!query.from().resumePoint().equals(ResumePoint.FIRST)) {
      // The earlier pages came from a scan, and nothing shows that these rows follow them.
      throw TableLoader.dataChanged();
    }
    loads.load(pageRows());
    long first = query.from().rowsGiven();
    Slice slice = results.slice(statement.get(), first, pageRows());
    boolean more = first + slice.rows().size() < slice.matches();
    return results.result(
        results.rows(slice, true), loads.total(slice.matches()), more ? new MoreRows() : new End());
  }

  private QueryResult fromPartialScan(TablePlan unsized, Shape.RecordRows records, Call reading) {
    ResultPosition from = query.from();
    Shape.RowRange range = records.range().orElseThrow();
    long allowed = Math.max(0, range.limit().orElse(Long.MAX_VALUE) - from.rowsGiven());
    int wanted = (int) Math.min(allowed, pageRows());
    if (wanted == 0) {
      return results.result(List.of(), OptionalLong.of(from.rowsGiven()), new End());
    }
    long first = Math.max(0, range.offset() + from.rowsGiven() - from.rowsBefore());
    // One row more than the page shows whether there is a next page.
    long enough = first + Math.min(allowed, wanted + 1L);

    boolean exact = unsized.isExact(unsized.scan());
    // A full page costs the same one request, and the next pages of the answer will want it.
    boolean sized = exact && (range.limit().isPresent() || !pagesAreKept);
    TablePlan plan =
        sized
            ? unsized.withRequest(
                unsized.request().withPageSize((int) Math.min(enough, Integer.MAX_VALUE)))
            : unsized;
    ResultReader.Prepared statement = results.prepare(bound.rewrite().withoutLimit(), records);
    TableLoader loader = loadUntil(enough, exact, plan, statement, reading);

    Slice slice = results.slice(statement, first, wanted);
    long matched = from.rowsBefore() + slice.matches();
    OptionalLong matching =
        loader.isFinished() ? OptionalLong.of(matched) : knownMatches(exact, loader, matched);
    OptionalLong total =
        matching.stream()
            .map(
                rows ->
                    Math.min(
                        Math.max(0, rows - range.offset()), range.limit().orElse(Long.MAX_VALUE)))
            .findFirst();
    long given = from.rowsGiven() + slice.rows().size();
    if (slice.rows().size() == allowed
        || (loader.isFinished() && first + slice.rows().size() >= slice.matches())) {
      return results.result(results.rows(slice, false), OptionalLong.of(given), new End());
    }
    Rest rest =
        first + slice.rows().size() < slice.matches()
            ? new MoreRows()
            : new Unread(
                new ResultPosition(given, OptionalInt.empty(), false, loader.rest(), matched),
                plan.narrowingAdvice());
    return results.result(results.rows(slice, false), total, rest);
  }

  private TableLoader loadUntil(
      long enough, boolean exact, TablePlan plan, ResultReader.Prepared statement, Call part) {
    // Stops short of the deadline, to leave time for showing what was found.
    Call reading = part.child(call.timeToAnswer());
    Scan scan = context.scan(plan);
    // Another call may have learned meanwhile that the vendor cannot do what this plan rests on.
    if ((exact && !plan.isExact(scan))
        || (!plan.request().order().isEmpty() && !scan.pushdown().ordered())) {
      throw new PlanChangedException();
    }
    TableLoader loader = new TableLoader(plan, scan, query.from().resumePoint(), context, reading);
    boolean readOn = plan.table().source().isLocal() && !exact;
    try {
      while (loader.canLoad()) {
        loader.loadPage(exact ? enough : Long.MAX_VALUE);
        if (!readOn
            && loader.canLoad()
            && loader.rowsLoaded() >= enough
            && (exact || reader.count(statement) >= enough)) {
          break;
        }
      }
    } catch (RecordsException e) {
      if (e.code() != TIMED_OUT
          || loader.recordsRead() == query.from().resumePoint().recordsBefore()) {
        throw e;
      }
    }
    return loader;
  }

  /** A vendor's total that is below what was read is out of date. */
  private static OptionalLong knownMatches(boolean exact, TableLoader loader, long matched) {
    return loader.total().stream().filter(total -> exact && total >= matched).findFirst();
  }

  private int pageRows() {
    return bound.statement().hasLimit() ? query.mostRows() : query.rowsWithoutLimit();
  }
}
