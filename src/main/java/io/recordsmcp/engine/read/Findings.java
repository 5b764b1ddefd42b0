package io.recordsmcp.engine.read;

import io.recordsmcp.call.Progress;
import io.recordsmcp.engine.plan.TablePlan;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BinaryOperator;

/** What the reading of a statement's tables found that its answer must mention, table by table. */
public final class Findings {
  private final Progress progress;
  private final Map<String, Set<String>> caveats = new HashMap<>();
  private final Map<String, Instant> oldestReused = new HashMap<>();
  private final Map<String, OptionalLong> totals = new HashMap<>();
  private long recordsRead;

  Findings(Progress progress) {
    this.progress = progress;
  }

  public synchronized List<String> caveats() {
    return caveats.values().stream().flatMap(Set::stream).distinct().sorted().toList();
  }

  /** When the oldest page that came from the cache was fetched. */
  public synchronized Optional<Instant> oldestReused() {
    return oldestReused.values().stream().min(Comparator.naturalOrder());
  }

  synchronized void addCaveats(TablePlan plan, List<String> more) {
    caveats.computeIfAbsent(plan.name(), first -> new HashSet<>()).addAll(more);
  }

  synchronized void addPage(TablePlan plan, FetchedPage fetched) {
    addCaveats(plan, fetched.page().caveats());
    if (fetched.reused()) {
      oldestReused.merge(
          plan.name(), fetched.at(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }
  }

  /** For a table whose rows were dropped, and will come from elsewhere or anew. */
  synchronized void forget(TablePlan plan) {
    caveats.remove(plan.name());
    oldestReused.remove(plan.name());
  }

  /** A table of one page is not worth a report. */
  synchronized void addProgress(TablePlan plan, int records, OptionalLong total, boolean goesOn) {
    boolean underWay = goesOn || totals.containsKey(plan.name());
    totals.put(plan.name(), total);
    recordsRead += records;
    if (underWay && records > 0) {
      boolean allKnown = totals.values().stream().allMatch(OptionalLong::isPresent);
      long sum = totals.values().stream().mapToLong(known -> known.orElse(0)).sum();
      progress.report(
          recordsRead,
          allKnown ? OptionalLong.of(Math.max(sum, recordsRead)) : OptionalLong.empty());
    }
  }
}
