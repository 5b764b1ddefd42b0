package io.recordsmcp.kit.verify;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A vendor's scan, proved as it is opened, checked on each, and confirmed at its end. */
final class VerifiedScan implements Scan {
  private final VendorObject object;
  private final ScanRequest wanted;
  private final VerifiedSource.Settings settings;
  private final ScanPlan plan;
  private final Scan scan;
  private final String prefix;
  private final PageCheck pages;

  /** Positions that no cursor can have forged. Only a failure there counts against the vendor. */
  private final Set<String> issued = ConcurrentHashMap.newKeySet();

  private final Restarts restarts;

  VerifiedScan(
      VendorObject object,
      ScanRequest wanted,
      VerifiedSource.Settings settings,
      Restarts restarts) {
    this.restarts = restarts;
    this.object = object;
    this.wanted = wanted;
    this.settings = settings;
    this.plan = ScanPlan.of(wanted, object, settings.pushdown());
    this.scan = object.scan(plan.request(), plan.avoided(), restarts);
    this.prefix = plan.positionPrefix(wanted);
    this.pages = new PageCheck(object, plan.request(), scan);
  }

  /** Plans again until a plan has passed its proofs. */
  static Scan open(
      VendorObject object,
      ScanRequest wanted,
      VerifiedSource.Settings settings,
      Restarts restarts,
      Call call) {
    return Restarts.allowing(
        ofProofs -> {
          VerifiedScan planned = new VerifiedScan(object, wanted, settings, restarts);
          if (!planned.scan.starts().isEmpty()) {
            planned.fallingBack(() -> planned.prove(call), () -> planned.afterRefusedSample(call));
          }
          return planned;
        });
  }

  @Override
  public Pushdown pushdown() {
    Pushdown promised = scan.pushdown();
    Set<Condition> exact =
        promised.exact().stream()
            .filter(condition -> !plan.inexact().contains(condition))
            .collect(toSet());
    return new Pushdown(
        promised.sent(),
        exact,
        promised.ordered() && plan.request().order().equals(wanted.order()),
        promised.indexLimit());
  }

  @Override
  public List<String> starts() {
    return marked(scan.starts());
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return scan.mostRecordsIn(time);
  }

  @Override
  public Page read(String marked, Call call) {
    if (!marked.startsWith(prefix) || (prefix.isEmpty() && marked.startsWith("~"))) {
      throw new RecordsException(
          DATA_CHANGED,
          "The vendor is now read in another way than for the last page. Start again without the"
              + " cursor.");
    }
    String position = marked.substring(prefix.length());
    boolean isStart = scan.starts().contains(position);

    if (!isStart
        && !plan.request().order().isEmpty()
        && scan.pushdown().ordered()
        && scan.pushdown().indexLimit().isEmpty()) {
      fallingBack(
          () ->
              new Proofs(object, call)
                  .proveSortedPaging(plan.request().order(), object.sampleRequest(plan.request())),
          () -> false);
      checkPlanHolds();
    }
    Page page =
        fallingBack(
            () -> {
              Page read = scan.read(position, call);
              pages.check(read, isStart, call);
              return read;
            },
            () ->
                isStart
                    ? new Fallback(object, call).afterRefusedStart(plan.request())
                    : afterRefusedPage(position, call));
    if (!scan.pushdown().indexLimit().isEmpty()
        && !(page.next().isEmpty() && page.caveats().isEmpty())) {
      // A search that is not done with one page relies on the totals too.
      fallingBack(
          () -> {
            new Proofs(object, call)
                .proveListing(object.sampleRequest(plan.request()).withKeywords(Optional.empty()));
            return true;
          },
          () -> afterRefusedSample(call));
      checkPlanHolds();
    }
    issued.addAll(page.next());
    return new Page(
        page.rows(),
        isTotalTrusted(page) ? page.total() : OptionalLong.empty(),
        marked(page.next()),
        Stream.concat(page.caveats().stream(), untestedCaveat().stream()).toList());
  }

  @Override
  public List<String> finish(long records, OptionalLong total, Call call) {
    if (object.features().isEmpty()
        || scan.starts().isEmpty()
        || !scan.pushdown().indexLimit().isEmpty()) {
      return List.of();
    }
    try {
      return fallingBack(
          () -> new EndCheck(object, plan.request(), restarts, call).caveats(records, total),
          () -> false);
    } catch (RecordsException e) {
      if (e.code() != TIMED_OUT) {
        throw e;
      }
      return List.of(
          "No time was left to confirm that the vendor sent every record of %s. Ask again."
              .formatted(object.schema().name()));
    }
  }

  private boolean prove(Call call) {
    new Proofs(object, call).proveStart(plan.request());
    ScanPlan now = ScanPlan.of(wanted, object, settings.pushdown());
    if (!now.untested().isEmpty()) {
      ScanRequest tested = now.request();
      object.prove(
          ScanPlan.untestedIn(wanted),
          call,
          () -> isTooLarge(tested, call) ? Verdict.NEEDED : Verdict.UNTESTED);
      now = ScanPlan.of(wanted, object, settings.pushdown());
    }
    if (!now.equals(plan)) {
      throw new RestartScanException();
    }
    return true;
  }

  private boolean isTooLarge(ScanRequest request, Call call) {
    long most =
        Math.min(settings.mostRecords(), object.scan(request).mostRecordsIn(call.remaining()));
    return object.sample(object.sampleRequest(plan.request()), call).total().orElse(0) > most
        && object.count(request.withOrder(List.of()), object.avoided(), call).orElse(0) > most;
  }

  private void checkPlanHolds() {
    if (!ScanPlan.of(wanted, object, settings.pushdown()).equals(plan)) {
      throw new RestartScanException();
    }
  }

  /** Turns a failure into a new plan, if the source or the diagnosis finds what to give up. */
  private <T> T fallingBack(Supplier<T> work, BooleanSupplier diagnosis) {
    try {
      return work.get();
    } catch (FeatureFailedException e) {
      object.giveUp(e, plan.request());
      checkPlanHolds();
      throw e;
    } catch (RecordsException e) {
      if (e.mayBeRefusal() && fallingBack(diagnosis)) {
        throw new RestartScanException();
      }
      throw e;
    }
  }

  private boolean fallingBack(BooleanSupplier diagnosis) {
    return fallingBack(diagnosis::getAsBoolean, () -> false);
  }

  private boolean afterRefusedSample(Call call) {
    return new Fallback(object, call).afterRefusedStart(object.sampleRequest(plan.request()));
  }

  /** Pages that are read side by side fail together, and one diagnosis does for all. */
  private synchronized boolean afterRefusedPage(String position, Call call) {
    checkPlanHolds();
    ScanRequest plain = object.sampleRequest(plan.request());
    if (plain.keywords().isPresent()
        || new Proofs(object, call).paging(plain).isFailure()
        || !issued.contains(position)) {
      return false;
    }
    try {
      scan.read(position, call);
      return true;
    } catch (RecordsException again) {
      Fallback.rethrowUnlessRefusal(again);
      if (plan.request().order().isEmpty()) {
        return new Fallback(object, call).giveUpNextPagingFeature(Verdict.REFUSED);
      }
      object.record(Capability.pagingOf(plan.request().order()), Verdict.REFUSED);
      return true;
    }
  }

  /** A whole scan's total is checked at its end. Any other may be shown, and so needs its proof. */
  private boolean isTotalTrusted(Page page) {
    boolean isProved =
        !object.features().contains(VendorFeature.TOTALS)
            || object.verdict(Capability.TOTALS).equals(Optional.of(Verdict.HOLDS));
    return pages.totalFits(page) && (isProved || (wanted.whole() && !wanted.onlyCounts()));
  }

  private Optional<String> untestedCaveat() {
    return Optional.of(plan)
        .filter(ScanPlan::reliesOnUntested)
        .map(
            relying ->
                "No record of %s was found to test the vendor's %s on, and there are too many to read without it, so matches may be missing."
                    .formatted(
                        object.schema().name(),
                        relying.untested().stream()
                            .map(condition -> Capability.of(condition).name())
                            .distinct()
                            .collect(joining(", "))));
  }

  private List<String> marked(List<String> positions) {
    return positions.stream().map(position -> prefix + position).toList();
  }
}
