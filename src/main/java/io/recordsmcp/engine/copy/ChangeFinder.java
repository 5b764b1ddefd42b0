package io.recordsmcp.engine.copy;

import static java.util.Objects.requireNonNullElseGet;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Finds what has changed in an object by asking for little: recent records by their time, and
 * deleted ones by halving the ranges in which the vendor counts otherwise than the copy.
 */
final class ChangeFinder {
  /** Covers a vendor's clock that lags, and records that become visible after their time. */
  private static final Duration OVERLAP = Duration.ofMinutes(2);

  private static final int ROUNDS = 3;
  private static final int LEAST_BUDGET = 40;

  /** How a search for changes ended. */
  enum Result {
    FOUND,
    /** The vendor offers no way. */
    IMPOSSIBLE,
    /** There are changes, which a full read finds at less cost, or alone. */
    NEEDS_FULL_READ
  }

  private final Copy copy;
  private final CopyManifest manifest;
  private final ChangeSet changes;
  private final CopyContext context;
  private final Restarts restarts;
  private final Call job;
  private final Set<String> caveats = new LinkedHashSet<>();
  private long requestsLeft;

  ChangeFinder(
      Copy copy,
      CopyManifest manifest,
      ChangeSet changes,
      CopyContext context,
      Restarts restarts,
      Call job) {
    this.restarts = restarts;
    this.copy = copy;
    this.manifest = manifest;
    this.changes = changes;
    this.context = context;
    this.job = job;
    this.requestsLeft = Math.max(LEAST_BUDGET, manifest.records() / manifest.pageSize() / 2);
  }

  List<String> caveats() {
    return List.copyOf(caveats);
  }

  /**
   * Reads the records whose time is after the copy's latest. Where that is close to the last
   * update, a record may have changed behind the reading, so this reaches further back.
   */
  Result readRecent(String field) {
    Instant settled = manifest.update().at().minus(OVERLAP).truncatedTo(ChronoUnit.SECONDS);
    Instant after =
        changes.latest(field).filter(latest -> latest.isBefore(settled)).orElse(settled);
    List<Condition> recent =
        List.of(
            new Condition.Comparison(
                Condition.Target.of(field), Condition.Operator.GREATER, after));
    Scan scan = open(recent);
    if (read(scan)) {
      return Result.FOUND;
    }
    return scan.pushdown().exact().containsAll(recent) ? Result.NEEDS_FULL_READ : Result.IMPOSSIBLE;
  }

  /** Makes the copy's count agree with the vendor's. That also finds a record with an old time. */
  Result reconcile(Optional<Field> key) {
    OptionalLong total = count(List.of());
    long held = changes.count();
    if (total.equals(OptionalLong.of(held))) {
      return Result.FOUND;
    }
    // A vendor that counted wrongly before the full read would be read again after every question.
    if (total.isEmpty()
        || (total.getAsLong() == manifest.read().total()
            && held == manifest.records()
            && !manifest.caveats().isEmpty())) {
      return Result.IMPOSSIBLE;
    }
    if (key.isEmpty()) {
      return Result.NEEDS_FULL_READ;
    }
    KeyRange range = KeyRange.all(key.get());
    for (int round = 0;
        round < ROUNDS && total.isPresent() && mend(range, 0, total.getAsLong());
        round++) {
      // A change during the halving can hide another. Records that keep arriving must not count.
      range = range.below(changes.highest(key.get()).orElse(Long.MAX_VALUE - 1) + 1);
      total = count(range.conditions());
      if (total.equals(OptionalLong.of(changes.count(range)))) {
        return Result.FOUND;
      }
    }
    return Result.NEEDS_FULL_READ;
  }

  /**
   * Tells whether it could be done. Each count has one bound, since two may cost a second request.
   *
   * @param before how many records the vendor has below the range
   * @param within how many it has in the range
   */
  private boolean mend(KeyRange range, long before, long within) {
    long held = changes.count(range);
    if (held == within) {
      return true;
    }
    OptionalLong middle =
        within > manifest.pageSize() ? changes.middle(range) : OptionalLong.empty();
    if (middle.isEmpty()) {
      changes.remove(range);
      return read(open(range.conditions()));
    }
    OptionalLong below = count(KeyRange.all(range.field()).below(middle.getAsLong()).conditions());
    return below.isPresent()
        && requestsLeft > 0
        && mend(range.below(middle.getAsLong()), before, below.getAsLong() - before)
        && mend(
            range.atLeast(middle.getAsLong()),
            below.getAsLong(),
            before + within - below.getAsLong());
  }

  private OptionalLong count(List<Condition> conditions) {
    requestsLeft--;
    return copy.count(conditions, context.request(job));
  }

  private Scan open(List<Condition> conditions) {
    return copy.open(conditions, restarts, context.request(job));
  }

  /** Tells whether the scan ended within the budget. */
  private boolean read(Scan scan) {
    ScanReader pages = context.reader(copy, scan, scan.starts(), manifest::pageSize, job);
    Set<Object> ids = new HashSet<>();
    while (pages.hasNext()) {
      Page page = pages.next();
      page.rows().forEach(row -> ids.add(requireNonNullElseGet(row.get(0), Object::new)));
      if (--requestsLeft < 0 || page.total().orElse(0) > (requestsLeft + 1) * manifest.pageSize()) {
        return false;
      }
      caveats.addAll(page.caveats());
      changes.put(page.rows());
    }
    caveats.addAll(scan.finish(ids.size(), pages.total(), context.request(job)));
    return true;
  }
}
