package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult.End;
import io.recordsmcp.engine.QueryResult.MoreRows;
import io.recordsmcp.engine.QueryResult.RecordOrigin;
import io.recordsmcp.engine.QueryResult.Remarks;
import io.recordsmcp.engine.QueryResult.Rest;
import io.recordsmcp.engine.QueryResult.ResultRow;
import io.recordsmcp.engine.QueryResult.Unread;
import io.recordsmcp.engine.ResultReader.Slice;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.read.AccessPath;
import io.recordsmcp.engine.read.ResumePoint;
import io.recordsmcp.engine.read.TableLoader;
import io.recordsmcp.engine.read.TableReads;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.engine.syntax.Rewrite;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.spi.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gets one page of a bound statement by reading as little as gives the exact rows. */
final class Execution {
  private final Query query;
  private final BoundStatement bound;
  private final ResultReader reader;
  private final Session session;
  private final TableReads reads;

  private final StatementTables tables;
  private final Call call;
  private @Nullable ParseTree lastTree;

  Execution(Query query, BoundStatement bound, TableReads reads, Session session) {
    this.query = query;
    this.bound = bound;
    this.reader = new ResultReader(session.workspace());
    this.session = session;
    this.reads = reads;

    this.tables = new StatementTables(query, bound, reads, session);
    this.call = session.call();
  }

  /** Fills the tables for the whole result, without running the statement. */
  Remarks loadAll() {
    reads.prepare(bound.plans(), call);
    tables.load(0);
    return result(List.of(), OptionalLong.empty(), new End()).remarks();
  }

  /**
   * After {@link #run}: the statement whose first rows it gave, over the tables as it left them.
   */
  ParseTree lastTree() {
    return requireNonNull(lastTree);
  }

  QueryResult run() {
    reads.prepare(bound.plans(), call);
    Shape shape = bound.statement().shape();
    if (shape instanceof Shape.RecordRows records) {
      return partialPlan(records)
          .flatMap(plan -> fromFirstRecords(plan, records))
          .orElseGet(() -> fromFullScan(() -> prepare(bound.rewrite(), records)));
    }
    OptionalLong count =
        shape instanceof Shape.Count ? tables.count(bound.plans().get(0)) : OptionalLong.empty();
    if (count.isPresent()) {
      Row row = new Row(List.of(count.getAsLong()));
      return result(
          List.of(new ResultRow(row, Optional.empty(), new Row(List.of()), ResultPosition.START)),
          OptionalLong.of(1),
          new End());
    }
    return fromFullScan(
        () -> reader.prepare(tables.rewrite().breakingTies(width()), width(), OptionalInt.empty()));
  }

  /** A count or a short list is read as one page, which may need few of the records. */
  QueryResult readAll(Consumer<WholeResult> consumer) {
    Shape shape = bound.statement().shape();
    long limit = WholeResult.limitOf(shape);
    Optional<QueryResult> page = limit <= query.mostRows() ? Optional.of(run()) : Optional.empty();
    if (page.isEmpty()) {
      reads.prepare(bound.plans(), call);
      tables.load(0);
    }
    ParseTree tree;
    if (shape instanceof Shape.Count) {
      String count =
          "SELECT %s::BIGINT".formatted(page.orElseThrow().rows().get(0).values().get(0));
      tree = session.parse(count).rewrite(List.of()).tree();
    } else if (shape instanceof Shape.RecordRows records
        && (page.isPresent() || !records.order().isEmpty())) {
      tree = prepare(bound.rewrite(), records).tree();
    } else {
      // The order is that of pages, unless it takes a sort of a whole join that nobody asked for.
      Rewrite rewrite = tables.rewrite();
      boolean asItComes = rewrite.isUnorderedJoin() && !bound.statement().hasLimit();
      tree = (asItComes ? rewrite : rewrite.breakingTies(width())).tree();
    }
    WholeResult whole = new WholeResult(tree, bound, session.workspace());
    page.ifPresent(first -> whole.checkAgainst(first, limit));
    consumer.accept(whole);
    return page.orElseGet(
        () -> result(whole.firstRows(), OptionalLong.of(whole.rows()), new End()));
  }

  /** Present when the first records of the scan are enough for the first rows of the result. */
  private Optional<TablePlan> partialPlan(Shape.RecordRows records) {
    TablePlan plan = bound.plans().get(records.table());
    AccessPath path = reads.path(plan);
    boolean whole =
        query.from().equals(ResultPosition.START)
            ? path instanceof AccessPath.Cached
            : query.from().whole();
    return whole
            || path instanceof AccessPath.Stored
            || path instanceof AccessPath.View
            || bound.plans().size() > 1
            || records.range().isEmpty()
        ? Optional.empty()
        : Planner.sortKeys(plan, bound.statement().tables().get(0), records.order())
            .flatMap(keys -> Planner.inOrder(plan, keys));
  }

  /** Empty if the source cannot keep the order after all, or a copy gives the first page better. */
  private Optional<QueryResult> fromFirstRecords(TablePlan plan, Shape.RecordRows records) {
    Shape.RowRange range = records.range().orElseThrow();
    if (range.limit().orElse(Long.MAX_VALUE) <= query.from().rowsGiven() || pageRows() == 0) {
      return Optional.of(result(List.of(), OptionalLong.of(query.from().rowsGiven()), new End()));
    }
    if (!query.from().equals(ResultPosition.START)) {
      return reads.restarting(plan, call, attempt -> fromPartialScan(plan, records, attempt));
    }
    long matches = range.offset() + Math.min(pageRows(), range.limit().orElse(Long.MAX_VALUE));
    return reads.copies().mayBeCheaper(plan, matches)
        ? Optional.empty()
        : reads.unlessCopyAnswers(plan, call, attempt -> fromPartialScan(plan, records, attempt));
  }

  /** The statement is prepared last, since loading decides which tables are read from the store. */
  private QueryResult fromFullScan(Supplier<ResultReader.Prepared> statement) {
    if (!query.from().resumePoint().equals(ResumePoint.FIRST)) {
      // The earlier pages came from a scan, and nothing shows that these rows follow them.
      throw TableLoader.dataChanged();
    }
    tables.load(pageRows());
    long first = query.from().rowsGiven();
    Slice slice = slice(statement.get(), first, pageRows());
    boolean more = first + slice.rows().size() < slice.matches();
    return result(
        rows(slice, true), tables.total(slice.matches()), more ? new MoreRows() : new End());
  }

  private Optional<QueryResult> fromPartialScan(
      TablePlan plan, Shape.RecordRows records, TableReads.Attempt attempt) {
    ResultPosition from = query.from();
    Shape.RowRange range = records.range().orElseThrow();
    long allowed = Math.max(0, range.limit().orElse(Long.MAX_VALUE) - from.rowsGiven());
    int wanted = (int) Math.min(allowed, pageRows());

    long first = Math.max(0, range.offset() + from.rowsGiven() - from.rowsBefore());
    // One row more than the page shows whether there is a next page.
    long enough = first + Math.min(allowed, wanted + 1L);

    // A full page costs the same one request, and the next pages of the answer will want it.
    OptionalInt pageSize =
        range.limit().isPresent() || !session.pagesAreKept()
            ? OptionalInt.of((int) Math.min(enough, Integer.MAX_VALUE))
            : OptionalInt.empty();
    // It stops short of the deadline, to leave time for showing what was found.
    TableLoader loader =
        attempt.leaving(call.timeToAnswer()).loader(plan, pageSize, from.resumePoint());
    if (!plan.request().order().isEmpty() && !loader.scan().pushdown().ordered()) {
      return Optional.empty();
    }
    boolean exact = plan.isExact(loader.scan());
    ResultReader.Prepared statement = prepare(bound.rewrite().withoutLimit(), records);
    loadUntil(enough, exact, plan, statement, loader);

    Slice slice = slice(statement, first, wanted);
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
      return Optional.of(result(rows(slice, false), OptionalLong.of(given), new End()));
    }
    Rest rest =
        first + slice.rows().size() < slice.matches()
            ? new MoreRows()
            : new Unread(
                new ResultPosition(given, OptionalInt.empty(), false, loader.rest(), matched),
                plan.narrowingAdvice());
    return Optional.of(result(rows(slice, false), total, rest));
  }

  private void loadUntil(
      long enough,
      boolean exact,
      TablePlan plan,
      ResultReader.Prepared statement,
      TableLoader loader) {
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
  }

  /** A vendor's total that is below what was read is out of date. */
  private static OptionalLong knownMatches(boolean exact, TableLoader loader, long matched) {
    return loader.total().stream().filter(total -> exact && total >= matched).findFirst();
  }

  private int pageRows() {
    return bound.statement().hasLimit() ? query.mostRows() : query.rowsWithoutLimit();
  }

  private Slice slice(ResultReader.Prepared statement, long first, int most) {
    lastTree = statement.tree();
    Slice slice =
        (first == 0 && most > 0 && bound.statement().isOneAggregate()
                ? reader.onlyRow(statement)
                : Optional.<Slice>empty())
            .orElseGet(() -> reader.slice(statement, first, most));
    if (query.from().digest().isPresent() && !query.from().digest().equals(slice.digestBefore())) {
      throw TableLoader.dataChanged();
    }
    return slice;
  }

  /** After the statement's own columns come the record's id, then a search's order keys. */
  private ResultReader.Prepared prepare(Rewrite rewrite, Shape.RecordRows records) {
    int keys = orderKeys(records).size();
    // A file's ids are row numbers, which say nothing about whether a row is still the same.
    TablePlan plan = bound.plans().get(records.table());
    OptionalInt identity =
        plan.table().source().isLocal() ? OptionalInt.empty() : OptionalInt.of(width());
    // Whether another table's keys are sent depends on what is cached and proved at the time.
    boolean mayBeReadByKeys = bound.plans().size() > 1 && !plan.table().source().isLocal();
    return reads.path(plan) instanceof AccessPath.Stored stored
        ? reader
            .prepare(
                rewrite
                    .identifyingStoredRecords(stored.table().uniqueIds(), width())
                    .showingOrderKeys(keys),
                width() + 1 + keys,
                identity)
            .inTotalOrder()
        : reader.prepare(
            rewrite.identifyingRecords(mayBeReadByKeys).showingOrderKeys(keys),
            width() + 1 + keys,
            identity);
  }

  private List<ResultRow> rows(Slice slice, boolean whole) {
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
              new Row(row.values().stream().skip(width() + 1L).limit(keys).toList()),
              new ResultPosition(
                  from.rowsGiven() + rows.size() + 1,
                  digest,
                  whole,
                  from.resumePoint(),
                  from.rowsBefore())));
    }
    return rows;
  }

  private QueryResult result(List<ResultRow> rows, OptionalLong total, Rest rest) {
    String indexLimit =
        bound.plans().stream()
            .filter(plan -> plan.request().keywords().isPresent() && !plan.isView())
            .map(plan -> plan.planScan().pushdown().indexLimit())
            .collect(joining());
    List<String> objects =
        bound.plans().stream().map(plan -> plan.table().name()).distinct().toList();
    return new QueryResult(
        bound.columns(),
        records(),
        rows,
        total,
        rest,
        tables.remarks(
            new Remarks(
                objects,
                reads.findings().caveats(),
                bound.notes(),
                indexLimit,
                reads.findings().oldestReused(),
                reads.copies().remarks(),
                bound.plans().stream()
                    .filter(plan -> !plan.isView())
                    .flatMap(
                        plan -> plan.table().source().omissions(plan.table().schema()).stream())
                    .distinct()
                    .toList()),
            rows));
  }

  private int width() {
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
