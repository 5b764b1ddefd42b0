package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs the proofs that a request needs and that have no verdict yet. */
final class Proofs {
  private final VendorObject object;
  private final Fallback fallback;
  private final Call call;

  Proofs(VendorObject object, Call call) {
    this.object = object;
    this.fallback = new Fallback(object, call);
    this.call = call;
  }

  /** All that the first page of this request relies on. */
  void proveStart(ScanRequest request) {
    ScanRequest plain = object.sampleRequest(request);
    // One search goes to every object, so there a listing that was proved for another will do.
    if (plain.keywords().isEmpty() || !object.isListingProvedElsewhere()) {
      proveListing(plain.withKeywords(Optional.empty()));
    }
    if (plain.keywords().isPresent()
        && proveSearch(plain.withKeywords(Optional.empty())).isFailure()) {
      return;
    }
    Pushdown pushdown = object.scan(request).pushdown();
    List<Condition> proved = new ArrayList<>();
    for (Condition condition : request.conditions()) {
      if (pushdown.sent().contains(condition)
          && ScanPlan.parts(object, request, condition).stream()
              .map(part -> proveCondition(part, plain))
              .allMatch(ScanPlan::isSendable)) {
        proved.add(condition);
      }
    }
    if (proved.size() > 1) {
      proveCondition(new Condition.And(proved), plain);
    }
    if (pushdown.ordered() && !request.order().isEmpty()) {
      proveOrder(request.order(), plain);
    }
  }

  /** That a plain scan gives records, and that its total counts them. */
  void proveListing(ScanRequest plain) {
    if (object.features().isEmpty()) {
      return;
    }
    object.prove(Capability.LISTING, call, () -> listing(plain));
    if (object.features().contains(VendorFeature.TOTALS)) {
      object.prove(
          Capability.TOTALS, call, () -> confirmed(plain, new TotalProof(object, plain, call)::of));
    }
  }

  Verdict proveSearch(ScanRequest plain) {
    return object.prove(
        Capability.SEARCH,
        object.schema().name(),
        call,
        () -> orRefused(() -> SearchProof.of(object, call), plain));
  }

  Verdict proveCondition(Condition condition, ScanRequest plain) {
    ConditionProof proof = new ConditionProof(object, plain, call);
    return object.prove(
        Capability.of(condition).in(plain.keywords()),
        ScanPlan.use(condition, plain),
        call,
        () -> confirmed(plain, sample -> proof.of(condition, sample)));
  }

  Verdict proveOrder(List<SortKey> order, ScanRequest plain) {
    return object.prove(
        Capability.of(order).in(plain.keywords()),
        plain.keywords(),
        call,
        () -> confirmed(plain, sample -> OrderProof.of(order, object, plain, sample, call)));
  }

  Verdict proveSortedPaging(List<SortKey> order, ScanRequest plain) {
    return object.prove(
        Capability.pagingOf(order),
        call,
        () ->
            confirmed(
                plain,
                sample -> PagingProof.of(object, plain.withOrder(order), object.avoided(), call)));
  }

  /** Gives up whichever features stand in the way. It fails only if paging fails without all. */
  Verdict provePaging(ScanRequest plain) {
    return object.prove(Capability.PAGING, call, () -> paging(plain));
  }

  Verdict paging(ScanRequest plain) {
    Verdict verdict =
        confirmed(plain, sample -> PagingProof.of(object, plain, object.avoided(), call));
    if (verdict.isFailure()
        && fallback.giveUpFeatures(
            verdict, avoided -> !PagingProof.of(object, plain, avoided, call).isFailure())) {
      throw new RestartScanException();
    }
    return verdict;
  }

  private Verdict listing(ScanRequest plain) {
    Sample sample = object.newSample(plain, call);
    if (!sample.rows().isEmpty()) {
      object.testFeatures(sample, call);
      if (object.avoided().isEmpty()) {
        object.recordListingForOthers();
      }
      return Verdict.HOLDS;
    }
    if (object.isListingProvedElsewhere()) {
      return Verdict.HOLDS;
    }
    Function<Set<VendorFeature>, Sample> without =
        avoided -> Sample.read(object.scan(plain, avoided), plain.fields(), call);
    Sample plainest = without.apply(Set.copyOf(object.features()));
    if (!plainest.rows().isEmpty()
        && fallback.giveUpFeatures(
            Verdict.LOSSY, avoided -> !without.apply(avoided).rows().isEmpty())) {
      object.newSample(plain, call);
      throw new RestartScanException();
    }
    return plainest.finished() || !plainest.rows().isEmpty() ? Verdict.HOLDS : Verdict.UNTESTED;
  }

  /** Records may have changed since the sample, so what speaks against a capability must recur. */
  private Verdict confirmed(ScanRequest plain, Function<Sample, Verdict> proof) {
    Optional<Sample> earlier = object.sampleInHand(plain);
    Sample sample = earlier.orElseGet(() -> object.newSample(plain, call));
    Verdict first = attempt(() -> proof.apply(sample));
    if (!first.isFailure() && first != Verdict.INEXACT) {
      return first;
    }
    // If this fails too, the vendor is down or refuses everything, and there is no verdict.
    Sample fresh = object.newSample(plain, call);
    return attempt(() -> proof.apply(fresh));
  }

  private Verdict orRefused(Supplier<Verdict> proof, ScanRequest control) {
    Verdict verdict = attempt(proof);
    if (verdict == Verdict.REFUSED) {
      object.read(control, call);
      return attempt(proof);
    }
    return verdict;
  }

  private static Verdict attempt(Supplier<Verdict> proof) {
    try {
      return proof.get();
    } catch (FeatureFailedException e) {
      if (e.feature().equals(VendorFeature.REQUESTED_ORDER)) {
        return Verdict.IGNORED;
      }
      throw e;
    } catch (RecordsException e) {
      Fallback.rethrowUnlessRefusal(e);
      return Verdict.REFUSED;
    }
  }
}
