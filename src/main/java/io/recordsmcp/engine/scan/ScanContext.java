package io.recordsmcp.engine.scan;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.spi.Scan;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;

/** What the scans of one call share, and what they found that the answer must mention. */
public final class ScanContext {
  final CheckedWorkspace workspace;
  final PageCache cache;
  final FileReads files;
  final CopyReads copies;
  final int mostRecords;
  final boolean reuse;

  private final Progress progress;
  private final Map<String, OptionalLong> totals = new HashMap<>();
  private final Map<String, StoredTable> attached = new ConcurrentHashMap<>();
  private final Map<List<Object>, FetchedPage> readAhead = new ConcurrentHashMap<>();
  private final Set<String> caveats = new TreeSet<>();
  private final Map<String, Instant> oldestReused = new HashMap<>();
  private long recordsRead;

  /**
   * @param mostRecords how many records each table may read
   * @param reuse whether pages fetched for earlier calls will do
   */
  public ScanContext(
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
    this.progress = progress;
  }

  /**
   * A context for a view's own statement, whose findings are kept apart from these.
   *
   * @param hidingView its name, if the caller must not learn what it reads
   */
  public ScanContext apart(Progress own, Optional<String> hidingView) {
    return new ScanContext(
        workspace, cache, files, copies.apart(hidingView), mostRecords, reuse, own);
  }

  /** Reads a page now, and keeps it for {@link #read}. */
  FetchedPage readAhead(TablePlan plan, Scan scan, String position, Call call) {
    FetchedPage page = read(plan, scan, position, call);
    readAhead.put(List.of(plan, position), page);
    return page;
  }

  FetchedPage read(TablePlan plan, Scan scan, String position, Call call) {
    FetchedPage page = readAhead.isEmpty() ? null : readAhead.get(List.of(plan, position));
    return page == null ? cache.read(plan, scan, position, reuse, call) : page;
  }

  /** Whether rows that are already here can fill this table. */
  public boolean isCovered(TablePlan plan) {
    return reuse && cache.covers(plan);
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

  /** Present when the table is read from the store, and needs no loading. */
  public Optional<StoredTable> stored(TablePlan plan) {
    return Optional.ofNullable(attached.get(plan.name()));
  }

  public CopyReads copies() {
    return copies;
  }

  /** The scan that fills this table. */
  public Scan scan(TablePlan plan) {
    return files.candidates(plan, workspace).orElseGet(plan::scan);
  }

  void attach(TablePlan plan, StoredTable table) {
    workspace.attach(plan.name(), table.sql());
    attached.put(plan.name(), table);
  }

  synchronized void addCaveats(List<String> more) {
    caveats.addAll(more);
  }

  public synchronized List<String> caveats() {
    return List.copyOf(caveats);
  }

  /** When the oldest page that came from the cache was fetched. */
  public synchronized Optional<Instant> oldestReused() {
    return oldestReused.entrySet().stream()
        .filter(table -> !attached.containsKey(table.getKey()))
        .map(Map.Entry::getValue)
        .min(Comparator.naturalOrder());
  }

  synchronized void record(
      TablePlan plan, FetchedPage fetched, OptionalLong total, boolean goesOn) {
    caveats.addAll(fetched.page().caveats());
    if (fetched.reused()) {
      oldestReused.merge(
          plan.name(), fetched.at(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }
    boolean underWay = goesOn || totals.containsKey(plan.name());
    totals.put(plan.name(), total);
    recordsRead += fetched.page().rows().size();
    if (underWay && !fetched.page().rows().isEmpty()) {
      boolean allKnown = totals.values().stream().allMatch(OptionalLong::isPresent);
      long sum = totals.values().stream().mapToLong(known -> known.orElse(0)).sum();
      progress.report(
          recordsRead,
          allKnown ? OptionalLong.of(Math.max(sum, recordsRead)) : OptionalLong.empty());
    }
  }
}
