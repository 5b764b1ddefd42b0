package io.recordsmcp.kit.verify;

import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Digests;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/**
 * What a source is asked, once all that its vendor is known to get wrong is taken out. What has no
 * verdict yet stays in.
 *
 * @param inexact conditions that are sent, but whose totals are not trusted
 * @param untested conditions for which no record could be found to test on
 * @param reliesOnUntested whether those are sent all the same
 */
record ScanPlan(
    ScanRequest request,
    Set<VendorFeature> avoided,
    Set<Condition> inexact,
    List<Condition> untested,
    boolean reliesOnUntested) {
  private static final Capability UNTESTED_CONDITIONS =
      Capability.of("untested conditions", "they are applied here");

  /** With pushdown off, no condition, order or keyword is sent. */
  static ScanPlan of(ScanRequest wanted, VendorObject object, boolean pushdown) {
    ScanRequest request =
        wanted.withKeywords(
            wanted
                .keywords()
                .filter(
                    keywords ->
                        pushdown
                            && object
                                .verdict(Capability.SEARCH, keywords)
                                .filter(Verdict::isFailure)
                                .isEmpty()));
    ScanRequest plain = object.sampleRequest(request);
    boolean needed = object.verdict(untestedIn(wanted)).equals(Optional.of(Verdict.NEEDED));
    Set<Condition> inexact = new HashSet<>();
    List<Condition> untested = new ArrayList<>();
    BiPredicate<Condition, List<Condition>> isKept =
        (condition, parts) -> {
          List<Verdict> verdicts =
              parts.stream()
                  .flatMap(
                      part ->
                          object
                              .verdict(Capability.of(part).in(plain.keywords()), use(part, plain))
                              .stream())
                  .toList();
          if (!pushdown || verdicts.stream().anyMatch(Verdict::isFailure)) {
            return false;
          }
          if (verdicts.contains(Verdict.INEXACT)) {
            inexact.addAll(Condition.conjuncts(condition));
          }
          if (verdicts.contains(Verdict.UNTESTED)) {
            untested.add(condition);
            return needed;
          }
          return true;
        };
    List<Condition> kept = new ArrayList<>();
    List<Condition> sendable = new ArrayList<>();
    for (Condition condition : request.conditions()) {
      if (!object.sends(request, condition)) {
        kept.add(condition);
      } else if (isKept.test(condition, parts(object, request, condition))) {
        kept.add(condition);
        sendable.add(condition);
      }
    }
    List<Condition> sent =
        sendable.stream()
            .filter(object.scan(request.withConditions(kept)).pushdown().sent()::contains)
            .toList();
    Condition together = new Condition.And(sent);
    if (sent.size() > 1 && !isKept.test(together, List.of(together))) {
      kept.removeAll(sendable.subList(1, sendable.size()));
    }
    List<SortKey> order =
        pushdown && keepsOrder(object, request.order(), plain) ? request.order() : List.of();
    return new ScanPlan(
        request.withConditions(kept).withOrder(order),
        object.avoided(),
        inexact,
        untested,
        needed && !untested.isEmpty());
  }

  /**
   * The conditions whose kinds a condition relies on: its sent leaves, and itself if it has parts.
   */
  static List<Condition> parts(VendorObject object, ScanRequest request, Condition condition) {
    return Stream.concat(
            Condition.leaves(condition).filter(leaf -> object.sends(request, leaf)),
            Stream.of(condition))
        .distinct()
        .toList();
  }

  static boolean isSendable(Verdict verdict) {
    return verdict == Verdict.HOLDS || verdict == Verdict.INEXACT;
  }

  /** What tells one use of a condition from another. */
  static Object use(Condition condition, ScanRequest plain) {
    return List.of(condition, plain.keywords());
  }

  /** Under which it is kept whether this request's untested conditions are needed. */
  static Capability untestedIn(ScanRequest wanted) {
    return UNTESTED_CONDITIONS.only(wanted.conditions());
  }

  /** Marks the positions of a changed plan, which mean something else under another. */
  String positionPrefix(ScanRequest wanted) {
    if (request.equals(wanted) && avoided.isEmpty()) {
      return "";
    }
    List<Object> shape =
        List.of(
            wanted.conditions().stream().map(request.conditions()::contains).toList(),
            request.order().size(),
            request.keywords().isPresent(),
            avoided.stream().map(VendorFeature::name).sorted().toList());
    return "~"
        + Integer.toUnsignedString(Digests.fingerprint(shape.toString()), Character.MAX_RADIX)
        + "~";
  }

  private static boolean keepsOrder(VendorObject object, List<SortKey> order, ScanRequest plain) {
    return order.isEmpty()
        || (object
                .verdict(Capability.of(order).in(plain.keywords()), plain.keywords())
                .filter(verdict -> verdict != Verdict.HOLDS)
                .isEmpty()
            && !object.hasFailed(Capability.pagingOf(order)));
  }
}
