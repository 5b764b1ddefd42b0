package io.recordsmcp.engine.read;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.engine.copy.Copies;
import io.recordsmcp.engine.copy.Copy;
import io.recordsmcp.engine.copy.CopyManifest;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Decides, for each remote table of one statement, between the vendor and a copy. */
public final class CopyReads {

  /** A table's copy, which someone has asked for, and its manifest if it can answer. */
  private record Offer(Copy copy, Optional<CopyManifest> manifest) {}

  private final Copies copies;
  private final boolean asked;
  private final boolean fresh;

  private final int mostRecords;
  private final Optional<String> hidingView;
  private final Map<String, Optional<Offer>> offers = new ConcurrentHashMap<>();

  private final Map<String, CompletableFuture<Copies.Snapshot>> snapshots =
      new ConcurrentHashMap<>();

  /**
   * @param asked whether the caller wants a copy to be made
   * @param fresh whether the caller wants every record read now
   */
  public CopyReads(Copies copies, boolean asked, boolean fresh, int mostRecords) {
    this(copies, asked, fresh, mostRecords, Optional.empty());
  }

  private CopyReads(
      Copies copies, boolean asked, boolean fresh, int mostRecords, Optional<String> hidingView) {
    this.hidingView = hidingView;
    this.copies = copies;
    this.asked = asked;
    this.fresh = fresh;
    this.mostRecords = mostRecords;
  }

  /** For a view's own statement. Its remarks name the outermost view that hides its objects. */
  CopyReads apart(Optional<String> view) {
    return new CopyReads(copies, asked, fresh, mostRecords, hidingView.or(() -> view));
  }

  /** What each copy that was read is true of. */
  public List<String> remarks() {
    return snapshots.values().stream()
        .map(snapshot -> snapshot.join().remark(hidingView))
        .distinct()
        .sorted()
        .toList();
  }

  /**
   * Whether the vendor should not be paged through for so many matches, because a copy may do
   * better.
   */
  public boolean mayBeCheaper(TablePlan plan, long matches) {
    return isPreferred(plan)
        && !(plan.isExact(plan.planScan())
            && matches
                <= fewRecords(
                    offer(plan)
                        .flatMap(Offer::manifest)
                        .map(CopyManifest::pageSize)
                        .orElse(Integer.MAX_VALUE)));
  }

  /** The part of the call that the vendor gets for this table. */
  Call vendorCall(TablePlan plan, Call call) {
    return canAnswer(plan) ? Copies.leavingTimeForCopy(call) : call;
  }

  /** Whether the copy answers after the vendor has failed like this. */
  boolean answersAfter(TablePlan plan, RecordsException failure) {
    return canAnswer(plan) && Copies.isOutage(failure);
  }

  /** Whether the vendor gets only a few requests for this table. */
  boolean isPreferred(TablePlan plan) {
    return canAnswer(plan) || (asked && !fresh && offer(plan).isPresent());
  }

  /** Whether a scan that is too long for a call leads to a copy. */
  boolean isOffered(TablePlan plan) {
    return offer(plan).isPresent();
  }

  /** Whether it is clear without a request that the copy is the way. */
  boolean isCheaperThanAnyScan(TablePlan plan) {
    return canAnswer(plan)
        && plan.request().conditions().isEmpty()
        && offer(plan)
            .flatMap(Offer::manifest)
            .filter(manifest -> manifest.records() > fewRecords(manifest.pageSize()))
            .isPresent();
  }

  long fewRecords(int pageSize) {
    return Math.min(mostRecords, (long) Copy.FEW_REQUESTS * pageSize);
  }

  /** Every place that names an object reads one state of its copy. */
  StoredTable snapshot(TablePlan plan, Call call) {
    CompletableFuture<Copies.Snapshot> snapshot =
        snapshots.computeIfAbsent(
            plan.table().name(),
            name ->
                Workers.start(
                    () -> copies.snapshot(offer(plan).orElseThrow().copy(), fresh, call)));
    return call.await(snapshot).table();
  }

  /**
   * A sentence on what a copy would do for a scan that is too long; empty if there can be none.
   *
   * @param records of the scan, if known
   */
  String advice(TablePlan plan, OptionalLong records, int pageSize, Call call) {
    Optional<Copy> copy = copyOf(plan);
    if (copy.isEmpty()) {
      return "";
    }
    List<String> lacking = copy.get().lacking(plan.request().fields());
    if (!lacking.isEmpty()) {
      return " A copy cannot answer instead, because of what this reads of %s."
          .formatted(Texts.list(lacking, 5));
    }
    OptionalLong all =
        plan.request().conditions().isEmpty() || pageSize == 0
            ? records
            : countAll(copy.get(), call);
    String cost =
        all.isPresent() && pageSize > 0
            ? ", which takes %s once".formatted(copy.get().cost(all.getAsLong(), pageSize))
            : "";
    return " Or repeat with copy=true to keep a copy of %s on the server's disk%s."
        .formatted(plan.table().name(), cost);
  }

  private static OptionalLong countAll(Copy copy, Call call) {
    try {
      return copy.count(List.of(), call);
    } catch (RecordsException e) {
      call.checkActive();
      return OptionalLong.empty();
    }
  }

  private boolean canAnswer(TablePlan plan) {
    return !fresh && offer(plan).flatMap(Offer::manifest).isPresent();
  }

  private Optional<Offer> offer(TablePlan plan) {
    return offers.computeIfAbsent(
        plan.name(),
        name ->
            copyOf(plan)
                .filter(copy -> (asked || copy.isWanted()) && copy.covers(plan.request().fields()))
                .map(copy -> new Offer(copy, copy.usable())));
  }

  /** A search relies on the vendor's index. */
  private Optional<Copy> copyOf(TablePlan plan) {
    return plan.request().keywords().isPresent() ? Optional.empty() : copies.of(plan.table());
  }
}
