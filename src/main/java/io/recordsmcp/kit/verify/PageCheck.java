package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.Optional;

/** Checks a page against what its scan promised. */
final class PageCheck {
  private final VendorObject object;
  private final ScanRequest request;
  private final Scan scan;

  PageCheck(VendorObject object, ScanRequest request, Scan scan) {
    this.object = object;
    this.request = request;
    this.scan = scan;
  }

  /** Throws if the page shows that the plan does not hold. */
  void check(Page page, boolean isStart, Call call) {
    // Caveats mean that some values are not the vendor's, and the answer will say so.
    if (!page.caveats().isEmpty()) {
      return;
    }
    RowMatcher matcher = new RowMatcher(request.fields());
    Pushdown pushdown = scan.pushdown();
    List<Condition> ignored =
        pushdown.exact().stream()
            .filter(
                condition -> !page.rows().stream().allMatch(row -> matcher.meets(condition, row)))
            .toList();
    if (!ignored.isEmpty()) {
      Optional<Keywords> search = object.search(request);
      ignored.forEach(
          condition -> object.record(Capability.of(condition).in(search), Verdict.IGNORED));
      throw new RestartScanException();
    }
    if (pushdown.ordered()
        && !request.order().isEmpty()
        && !matcher.isSorted(page.rows(), request.order())) {
      throw new FeatureFailedException(VendorFeature.REQUESTED_ORDER);
    }
    if (isStart && scan.starts().size() == 1 && !pushdown.sent().isEmpty()) {
      checkAgainstSample(page, call);
    }
  }

  /** A count must come with a record, unless it is zero. */
  boolean totalFits(Page page) {
    long total = page.total().orElse(0);
    return total >= page.rows().size()
        && (!request.onlyCounts() || total == 0 || !page.rows().isEmpty());
  }

  /** A kind of condition was proved with one value, and may still fail with another. */
  private void checkAgainstSample(Page page, Call call) {
    ScanRequest plain = object.sampleRequest(request);
    List<Condition> sent =
        request.conditions().stream().filter(scan.pushdown().sent()::contains).toList();
    Condition all = new Condition.And(sent);
    List<Row> due =
        object
            .sampleInHand(plain)
            .filter(sample -> !sample.doubtful())
            .map(sample -> sample.meeting(all))
            .orElse(List.of());
    boolean tooFew =
        request.onlyCounts()
            ? page.total().orElse(due.size()) < due.size()
            : page.next().isEmpty()
                && sent.equals(request.conditions())
                && !Sample.includes(page.rows(), due);
    if (tooFew
        && !new ConditionProof(object, plain, call)
            .keepsMatches(all, object.newSample(plain, call))) {
      new Fallback(object, call).giveUp(sent, request, Verdict.LOSSY);
      throw new RestartScanException();
    }
  }
}
