package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ScanRequest;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds which part of a request a vendor will not do, by asking without it. A vendor that is down
 * fails the plainest request too, and so nothing is given up for an outage.
 */
final class Fallback {
  private final VendorObject object;
  private final Call call;

  Fallback(VendorObject object, Call call) {
    this.object = object;
    this.call = call;
  }

  static void rethrowUnlessRefusal(RecordsException failure) {
    if (!failure.mayBeRefusal() || failure instanceof FeatureFailedException) {
      throw failure;
    }
  }

  /** For a failure at the start of a scan. Returns whether planning again is worth it. */
  boolean afterRefusedStart(ScanRequest request) {
    ScanRequest plain =
        request.withConditions(List.of()).withOrder(List.of()).withKeywords(Optional.empty());
    Predicate<Set<VendorFeature>> answersPlainly = avoided -> answers(plain, avoided);
    if (!answers(plain, Set.copyOf(object.features()))) {
      return false;
    }
    if (!answersPlainly.test(object.avoided())) {
      return giveUpFeatures(Verdict.REFUSED, answersPlainly);
    }
    if (answers(request, object.avoided())) {
      return true;
    }
    Optional<Keywords> search = object.search(request);
    ScanRequest searching = plain.withKeywords(search);
    if (search.isPresent() && !answers(searching, object.avoided())) {
      object.record(Capability.SEARCH.only(search.get()), Verdict.REFUSED);
      return true;
    }
    List<Condition> sent =
        request.conditions().stream()
            .filter(object.scan(request).pushdown().sent()::contains)
            .toList();
    List<Condition> refused =
        sent.stream()
            .filter(
                condition ->
                    !answers(searching.withConditions(List.of(condition)), object.avoided()))
            .toList();
    if (refused.isEmpty()
        && request.order().isEmpty()
        && giveUpFeatures(Verdict.REFUSED, avoided -> answers(request, avoided))) {
      return true;
    }
    // Where each is accepted alone, it is their number or their mix with the order.
    giveUp(refused.isEmpty() ? sent : refused, request, Verdict.REFUSED);
    if (sent.isEmpty() && !request.order().isEmpty()) {
      object.record(Capability.of(request.order()).in(search), Verdict.REFUSED);
    }
    return !sent.isEmpty() || !request.order().isEmpty();
  }

  /** Gives up these very conditions. Others of their kinds have been proved. */
  void giveUp(List<Condition> conditions, ScanRequest request, Verdict verdict) {
    ScanRequest plain = object.sampleRequest(request);
    conditions.forEach(
        condition ->
            object.record(
                Capability.of(condition).in(plain.keywords()).only(ScanPlan.use(condition, plain)),
                verdict));
  }

  /**
   * Gives up as few features as make the test pass. Returns false if it fails even without all, or
   * passes with all.
   */
  boolean giveUpFeatures(Verdict verdict, Predicate<Set<VendorFeature>> test) {
    Set<VendorFeature> known = object.avoided();
    Set<VendorFeature> avoided = new HashSet<>(object.features());
    if (!passes(test, avoided)) {
      return false;
    }
    for (VendorFeature feature : object.features()) {
      if (!known.contains(feature)) {
        avoided.remove(feature);
        if (!passes(test, avoided)) {
          avoided.add(feature);
        }
      }
    }
    avoided.removeAll(known);
    avoided.forEach(feature -> object.record(Capability.of(feature), verdict));
    return !avoided.isEmpty();
  }

  /** Returns false if only the plainest paging is left. */
  boolean giveUpNextPagingFeature(Verdict verdict) {
    Set<VendorFeature> avoided = object.avoided();
    return object.features().stream()
        .filter(feature -> feature.paging() && !avoided.contains(feature))
        .findFirst()
        .map(feature -> object.record(Capability.of(feature), verdict))
        .isPresent();
  }

  private boolean answers(ScanRequest request, Set<VendorFeature> avoided) {
    return passes(
        features -> {
          Sample.read(object.scan(request, features), request.fields(), rows -> true, call);
          return true;
        },
        avoided);
  }

  private static boolean passes(Predicate<Set<VendorFeature>> test, Set<VendorFeature> avoided) {
    try {
      return test.test(Set.copyOf(avoided));
    } catch (RecordsException e) {
      if (!e.mayBeRefusal()) {
        throw e;
      }
      return false;
    }
  }
}
