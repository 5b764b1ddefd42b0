package io.recordsmcp.engine.scan;

import io.recordsmcp.call.Progress;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.plan.TablePlan;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;

/** What the scans of one call share, and what they found that the answer must mention. */
public final class ScanContext {
  final Workspace workspace;
  final PageCache cache;
  final int mostRecords;
  final boolean reuse;

  private final Progress progress;
  private final Map<String, OptionalLong> totals = new HashMap<>();
  private final Set<String> caveats = new TreeSet<>();
  private Optional<Instant> oldestReused = Optional.empty();
  private long recordsRead;

  /**
   * @param mostRecords how many records each table may read
   * @param reuse whether pages fetched for earlier calls will do
   */
  public ScanContext(
      Workspace workspace, PageCache cache, int mostRecords, boolean reuse, Progress progress) {
    this.workspace = workspace;
    this.cache = cache;
    this.mostRecords = mostRecords;
    this.reuse = reuse;
    this.progress = progress;
  }

  /** Whether rows that are already here can fill this table. */
  public boolean isCovered(TablePlan plan) {
    return reuse && cache.covers(plan);
  }

  public synchronized List<String> caveats() {
    return List.copyOf(caveats);
  }

  /** When the oldest page that came from the cache was fetched. */
  public synchronized Optional<Instant> oldestReused() {
    return oldestReused;
  }

  synchronized void record(
      TablePlan plan, FetchedPage fetched, OptionalLong total, boolean goesOn) {
    caveats.addAll(fetched.page().caveats());
    if (fetched.reused()
        && oldestReused.filter(oldest -> oldest.isBefore(fetched.at())).isEmpty()) {
      oldestReused = Optional.of(fetched.at());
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
