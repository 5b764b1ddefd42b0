package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Decides whether a scan that has ended gave every record. */
final class EndCheck {
  private static final Capability MISMATCH = Capability.of("a scan", "it is read again");

  private final VendorObject object;
  private final ScanRequest request;
  private final ScanRequest plain;
  private final Proofs proofs;
  private final Restarts restarts;
  private final Call call;

  EndCheck(VendorObject object, ScanRequest request, Restarts restarts, Call call) {
    this.restarts = restarts;
    this.object = object;
    this.request = request;
    this.plain = object.sampleRequest(request);
    this.proofs = new Proofs(object, call);
    this.call = call;
  }

  /** The caveats, if there is doubt that a plainer scan cannot remove. */
  List<String> caveats(long records, OptionalLong total) {
    String name = object.schema().name();
    if (records == 0
        && object.verdict(Capability.LISTING).equals(Optional.of(Verdict.UNTESTED))
        && !object.isListingProvedElsewhere()) {
      return List.of(
          "No record of %s was found to test the vendor's filter for it on, so it may have some."
              .formatted(name));
    }
    // A total that equals a round number of records may be the size of a page.
    boolean confirmed =
        total.equals(OptionalLong.of(records))
            && (records == 0
                || !TotalProof.isRound(records)
                || object.verdict(Capability.TOTALS).equals(Optional.of(Verdict.HOLDS)));
    if (confirmed || (records == 0 && total.isEmpty() && !object.hasFailed(Capability.TOTALS))) {
      return List.of();
    }
    boolean differs =
        total.isPresent() && total.getAsLong() != records && !object.hasFailed(Capability.TOTALS);
    long before = total.orElse(records);
    long now = differs ? recount(object.avoided()).orElse(before) : before;
    if (now != before && records >= Math.min(before, now) - Math.abs(before - now)) {
      return List.of();
    }
    if (proofs.provePaging(plain).isFailure()) {
      return List.of(
          "The vendor's pages of %s leave out records, so some may be missing.".formatted(name));
    }
    if (object.hasFailed(Capability.TOTALS)) {
      return afterDoubtedTotal(records);
    }
    if (now < records && recurs()) {
      object.record(Capability.TOTALS, Verdict.MISCOUNTED);
    }
    return now > records ? afterShortfall(records, now) : List.of();
  }

  private List<String> afterShortfall(long records, long total) {
    if (new TotalProof(object, plain, call).onFewRecords() == Verdict.MISCOUNTED) {
      object.record(Capability.TOTALS, Verdict.MISCOUNTED);
      return List.of();
    }
    restarts.onceFor("fewer records than the total");
    if (!request.order().isEmpty()) {
      throw new FeatureFailedException(VendorFeature.REQUESTED_ORDER);
    }
    if (new Fallback(object, call).giveUpNextPagingFeature(Verdict.LOSSY)) {
      throw new RestartScanException();
    }
    return shortOf(records, total);
  }

  private List<String> afterDoubtedTotal(long records) {
    if (!TotalProof.isRound(records)
        || !object.verdict(Capability.TOTALS).equals(Optional.of(Verdict.UNCONFIRMED))) {
      return List.of();
    }
    Set<VendorFeature> avoided = new HashSet<>(object.avoided());
    avoided.remove(VendorFeature.TOTALS);
    long total = recount(avoided).orElse(0);
    return total > records ? shortOf(records, total) : List.of();
  }

  /** An addition and a deletion during a scan leave the total as it was, but hardly twice. */
  private boolean recurs() {
    Capability mismatch = MISMATCH.only(request.conditions());
    boolean seen = object.verdict(mismatch).isPresent();
    object.record(mismatch, Verdict.UNTESTED);
    return seen;
  }

  private OptionalLong recount(Set<VendorFeature> avoided) {
    return object.count(request.withOrder(List.of()), avoided, call);
  }

  private List<String> shortOf(long records, long total) {
    return List.of(
        "The vendor counts %s of %s but sent %s, so some may be missing."
            .formatted(
                Texts.count(total, "record"), object.schema().name(), Texts.number(records)));
  }
}
