package io.recordsmcp.engine.read;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.copy.Copy;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.plan.ConditionSql;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Fills the tables of one statement, each by its {@link AccessPath}. A table whose scan fails is
 * read again, or from its copy, without disturbing the others.
 */
public final class TableReads {
  private static final int TABLES_AT_ONCE = 4;

  /** Where the vendor cannot apply all conditions, a first match may be far off. */
  private static final int MOST_PAGES_FOR_AN_EXTREME = 3;

  private final CheckedWorkspace workspace;
  private final PageCache cache;
  private final FileReads files;
  private final CopyReads copies;
  private final int mostRecords;
  private final boolean reuse;
  private final Findings findings;
  private final Map<TablePlan, AccessPath> chosen = new ConcurrentHashMap<>();
  private final Map<String, AccessPath> settled = new ConcurrentHashMap<>();
  private final Map<List<Object>, FetchedPage> peeked = new ConcurrentHashMap<>();

  /**
   * @param mostRecords how many records each table may read
   * @param reuse whether pages fetched for earlier calls will do
   */
  public TableReads(
      CheckedWorkspace workspace,
      PageCache cache,
      FileReads files,
      CopyReads copies,
      int mostRecords,
      boolean reuse,
      Progress progress) {
    this.workspace = workspace;
    this.cache = cache;
    this.files = files;
    this.copies = copies;
    this.mostRecords = mostRecords;
    this.reuse = reuse;
    this.findings = new Findings(progress);
  }

  /**
   * For a view's own statement, whose findings are kept apart from these.
   *
   * @param hidingView its name, if the caller must not learn what it reads
   */
  public TableReads apart(Progress own, Optional<String> hidingView) {
    return new TableReads(
        workspace, cache, files, copies.apart(hidingView), mostRecords, reuse, own);
  }

  public Findings findings() {
    return findings;
  }

  public CopyReads copies() {
    return copies;
  }

  /**
   * Converts the files among these tables if need be, and puts the conversions in their place. Of
   * the other tables, renews the kept pages that still hold.
   */
  public void prepare(List<TablePlan> plans, Call call) {
    files.attach(plans, this, call);
    if (reuse) {
      plans.forEach(plan -> cache.renew(plan, () -> copies.vendorCall(plan, call)));
    }
  }

  /** It changes only when the table gives way to its copy. */
  public AccessPath path(TablePlan plan) {
    AccessPath path = settled.get(plan.name());
    return path != null ? path : chosen.computeIfAbsent(plan, this::choose);
  }

  /** Reads the tables to their end, as an aggregate, join or local sort needs, or says why not. */
  public void loadAll(List<TablePlan> plans, Call call) {
    // Planning may refuse, and that must cost no request.
    plans.forEach(TablePlan::planScan);
    Call scans = call.child(Duration.ZERO);
    try {
      Workers.map(plans, TABLES_AT_ONCE, scans, plan -> loadAll(plan, scans));
    } catch (RecordsException e) {
      throw e.code() == TIMED_OUT && !(e instanceof UnfinishedException)
          ? new Refusals(files, copies, call).outOfTime(plans)
          : e;
    } finally {
      scans.cancel();
    }
  }

  /** The vendor's own count, where every condition is exact and the vendor gives one. */
  public OptionalLong count(TablePlan whole, Call call) {
    TablePlan plan = whole.withRequest(whole.request().withPageSize(1));
    AccessPath path = path(whole);
    if (!plan.isExact(plan.planScan())
        || path instanceof AccessPath.Stored
        || path instanceof AccessPath.Cached) {
      return OptionalLong.empty();
    }
    return unlessCopyAnswers(
            plan,
            call,
            attempt -> {
              Scan scan = attempt.open(plan);
              return plan.isExact(scan)
                  ? Optional.of(ScanReader.count(scan, start -> attempt.read(plan, scan, start)))
                  : Optional.empty();
            })
        .orElse(OptionalLong.empty());
  }

  /**
   * Loads the record that has a field's least or greatest value, in the vendor's own order. False
   * if that could not be done. The table may hold some more records either way.
   */
  public boolean loadExtreme(TablePlan whole, SortKey key, Call call) {
    Optional<TablePlan> ordered = Planner.inOrder(whole, List.of(key));
    return ordered.isPresent()
        && unlessCopyAnswers(
                whole,
                call,
                // A restart has dropped the other extremes too.
                attempt -> Optional.of(attempt.isFirst() && loadFirstMatch(ordered.get(), attempt)))
            .orElse(false);
  }

  /**
   * Does work that reads a table from its source. Empty if the work gives nothing, or the vendor is
   * down and the table's copy can answer.
   */
  public <T> Optional<T> unlessCopyAnswers(
      TablePlan plan, Call call, Function<Attempt, Optional<T>> work) {
    try {
      return restarting(plan, copies.vendorCall(plan, call), work);
    } catch (RecordsException e) {
      if (!copies.answersAfter(plan, e)) {
        throw e;
      }
      settled.put(plan.name(), new AccessPath.Copy());
      return Optional.empty();
    }
  }

  /** Does work that reads a table from its source, and starts it afresh if a scan asks for that. */
  public <T> T restarting(TablePlan plan, Call call, Function<Attempt, T> work) {
    AtomicInteger attempts = new AtomicInteger();
    return Restarts.allowing(
        restarts -> {
          Call part = call.child(Duration.ZERO);
          try {
            return work.apply(new Attempt(restarts, attempts.getAndIncrement() == 0, part));
          } catch (RecordsException e) {
            // A kept page may be the cause: its token has expired, or its records have moved.
            if (!e.endedTheCall()
                && e.code() != LIMIT_EXCEEDED
                && e.code() != RATE_LIMITED
                && !copies.answersAfter(plan, e)) {
              cache.forget(plan.table());
            }
            if (e instanceof RestartScanException) {
              clear(plan);
            }
            throw e;
          } finally {
            part.cancel();
          }
        });
  }

  /** Empties the table. */
  public void clear(TablePlan plan) {
    workspace.submit(new Command.Execute("DELETE FROM " + plan.name()));
    peeked.keySet().removeIf(key -> ((TablePlan) key.get(0)).name().equals(plan.name()));
    findings.forget(plan);
  }

  /** One try at reading a table from its source. */
  public final class Attempt {
    private final Restarts restarts;
    private final boolean first;
    private final Call call;

    private Attempt(Restarts restarts, boolean first, Call call) {
      this.restarts = restarts;
      this.first = first;
      this.call = call;
    }

    /** This attempt, ending so much sooner. */
    public Attempt leaving(Duration reserve) {
      return new Attempt(restarts, first, call.child(reserve));
    }

    public Scan open(TablePlan plan) {
      return files
          .candidates(plan, workspace)
          .orElseGet(() -> plan.table().source().open(plan.request(), restarts, call));
    }

    /**
     * A loader for the plan's first records. If all of those count and this many are enough, pages
     * are no larger.
     */
    public TableLoader loader(TablePlan plan, OptionalInt enough, ResumePoint from) {
      if (enough.isPresent() && plan.isExact(plan.planScan())) {
        TablePlan sized = plan.withRequest(plan.request().withPageSize(enough.getAsInt()));
        Scan scan = open(sized);
        if (sized.isExact(scan)) {
          return new TableLoader(sized, scan, from, mostRecords, this);
        }
      }
      return new TableLoader(plan, open(plan), from, mostRecords, this);
    }

    boolean isFirst() {
      return first;
    }

    Call call() {
      return call;
    }

    /** Reads a page now, and keeps it for {@link #read}. It does not count as read. */
    Page peek(TablePlan plan, Scan scan, String position) {
      FetchedPage fetched = fetch(plan, scan, position);
      peeked.put(List.of(plan, position), fetched);
      return fetched.page();
    }

    Page read(TablePlan plan, Scan scan, String position) {
      FetchedPage fetched = fetch(plan, scan, position);
      call.checkActive(); // A read ahead may outlive its attempt, and must then leave no trace.
      findings.addPage(plan, fetched);
      return fetched.page();
    }

    void add(TablePlan plan, List<Row> rows, int records, OptionalLong total, boolean goesOn) {
      findings.addProgress(plan, records, total, goesOn);
      append(plan, rows);
    }

    void finish(TablePlan plan, Scan scan, long records, OptionalLong total) {
      List<String> caveats = scan.finish(records, total, call);
      findings.addCaveats(plan, caveats);
      if (caveats.isEmpty() && plan.request().whole()) {
        cache.finished(plan, scan.starts());
      }
    }

    private FetchedPage fetch(TablePlan plan, Scan scan, String position) {
      FetchedPage page = peeked.isEmpty() ? null : peeked.get(List.of(plan, position));
      return page == null ? cache.read(plan, scan, position, reuse, call) : page;
    }
  }

  void attach(TablePlan plan, StoredTable table) {
    findings.forget(plan);
    findings.addCaveats(plan, table.caveatsOn(plan.request()));
    workspace.attach(plan.name(), table.sql());
    settled.put(plan.name(), new AccessPath.Stored(table));
  }

  private AccessPath choose(TablePlan plan) {
    if (plan.isView()) {
      return new AccessPath.View();
    }
    Optional<List<FetchedPage>> pages = reuse ? cache.covering(plan) : Optional.empty();
    if (pages.isPresent()) {
      return new AccessPath.Cached(pages.get());
    }
    return copies.isCheaperThanAnyScan(plan) ? new AccessPath.Copy() : new AccessPath.Source();
  }

  private boolean loadAll(TablePlan plan, Call scans) {
    AccessPath path = path(plan);
    if (path instanceof AccessPath.Cached cached) {
      loadCached(plan, cached.pages());
    } else if (path instanceof AccessPath.Copy
        || (path instanceof AccessPath.Source
            && unlessCopyAnswers(plan, scans, attempt -> scanAll(plan, attempt)).isEmpty())) {
      attach(plan, copies.snapshot(plan, scans));
    }
    return true;
  }

  private void loadCached(TablePlan plan, List<FetchedPage> pages) {
    SeenIds ids = new SeenIds();
    Predicate<Row> isHit = TableLoader.hitTest(plan.request());
    for (FetchedPage fetched : pages) {
      findings.addPage(plan, fetched);
      append(
          plan,
          fetched.page().rows().stream().filter(row -> ids.add(row.get(0))).filter(isHit).toList());
    }
  }

  /** Empty if the scan is too long, and a copy is to be read instead. */
  private Optional<TableLoader> scanAll(TablePlan plan, Attempt attempt) {
    Duration time = attempt.call().remaining();
    TableLoader loader = attempt.loader(plan, OptionalInt.empty(), ResumePoint.FIRST);
    for (int pages = 1; loader.canLoad(); pages++) {
      loader.loadPage(Long.MAX_VALUE);
      long total = loader.isFinished() ? 0 : loader.total().orElse(0);
      boolean takesMany =
          total > copies.fewRecords(loader.largestPage())
              || (pages > 2 * Copy.FEW_REQUESTS && !loader.isFinished());
      if (takesMany && copies.isPreferred(plan)) {
        return Optional.empty();
      }
      if (total > mostRecords) {
        return tooLong(
            plan,
            loader,
            Texts.number(total),
            "a call may read " + Texts.number(mostRecords),
            attempt);
      }
      // The first page may have shown that the vendor has slowed down.
      long reachable = loader.scan().mostRecordsIn(time);
      if (total > reachable) {
        String limit =
            "the vendor's rate allows about %s in the time of a call"
                .formatted(Texts.number(reachable));
        return tooLong(plan, loader, Texts.number(total), limit, attempt);
      }
    }
    return loader.isFinished()
        ? Optional.of(loader)
        : tooLong(
            plan,
            loader,
            "more than " + Texts.number(mostRecords),
            "a call may read no more",
            attempt);
  }

  private Optional<TableLoader> tooLong(
      TablePlan plan, TableLoader loader, String records, String limit, Attempt attempt) {
    if (copies.isOffered(plan)) {
      return Optional.empty();
    }
    throw new Refusals(files, copies, attempt.call()).tooLong(plan, loader, records, limit);
  }

  private boolean loadFirstMatch(TablePlan plan, Attempt attempt) {
    TableLoader loader = attempt.loader(plan, OptionalInt.of(1), ResumePoint.FIRST);
    if (!loader.scan().pushdown().ordered()) {
      return false;
    }
    String matches =
        "SELECT count(*) FROM "
            + plan.name()
            + ConditionSql.PLAIN.where(plan.request().conditions());
    long before = (Long) workspace.select(matches).only();
    for (int pages = 0; pages < MOST_PAGES_FOR_AN_EXTREME && loader.canLoad(); pages++) {
      loader.loadPage(Long.MAX_VALUE);
      if ((Long) workspace.select(matches).only() > before) {
        return true;
      }
    }
    return loader.isFinished();
  }

  private void append(TablePlan plan, List<Row> rows) {
    if (!rows.isEmpty()) {
      List<DataType> types = plan.request().fields().stream().map(Field::type).toList();
      workspace.submit(new Command.Append(plan.name(), types, rows));
    }
  }
}
