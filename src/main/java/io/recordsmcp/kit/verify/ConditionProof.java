package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Tests a kind of condition on records in hand. A sample holds the first records of a scan, so the
 * same scan under a condition must begin with those of them that meet it.
 */
final class ConditionProof {
  private final VendorObject object;
  private final ScanRequest plain;
  private final Call call;

  /** The plain request is that of the samples. */
  ConditionProof(VendorObject object, ScanRequest plain, Call call) {
    this.object = object;
    this.plain = plain;
    this.call = call;
  }

  Verdict of(Condition condition, Sample sample) {
    Optional<Condition> probe = probes(sample).like(simplest(condition));
    if (probe.isEmpty()) {
      return onOtherRecords(condition, sample);
    }
    // Where values are withheld or unreadable, nobody knows which records should match.
    Verdict verdict = sample.doubtful() ? Verdict.UNTESTED : test(probe.get(), sample);
    return verdict == Verdict.IGNORED && excludesFromAfar(probe.get(), sample)
        ? Verdict.HOLDS
        : verdict;
  }

  /** A source may widen a bound that it does not call exact, so that all records near it pass. */
  private boolean excludesFromAfar(Condition probe, Sample sample) {
    return probe instanceof Condition.Comparison bound
        && !isExact(bound)
        && probes(sample)
            .farFromAll(bound)
            .filter(far -> !object.read(request(far), call).includes(sample.rows()))
            .isPresent();
  }

  /** Whether the vendor gives every record of the sample that meets this very condition. */
  boolean keepsMatches(Condition condition, Sample sample) {
    return narrowed(condition, sample).includes(sample.meeting(condition));
  }

  private Verdict test(Condition probe, Sample sample) {
    Sample found = narrowed(probe, sample);
    List<Row> failing = sample.failing(probe);
    if (!found.includes(sample.meeting(probe))) {
      return Verdict.LOSSY;
    }
    if (hasStrays(probe, found) || (!failing.isEmpty() && found.includes(failing))) {
      return Verdict.IGNORED;
    }
    boolean counted = found.total().isPresent() && sample.total().isPresent();
    long excluded = counted ? sample.total().getAsLong() - found.total().getAsLong() : 0;
    if (failing.isEmpty()) {
      return excluded > 0 ? Verdict.HOLDS : excludesAny(probe, sample);
    }
    return counted && isExact(probe) && excluded < failing.size() ? Verdict.INEXACT : Verdict.HOLDS;
  }

  /** The sample has no value to test with, so the vendor is asked for records that have one. */
  private Verdict onOtherRecords(Condition condition, Sample sample) {
    Condition finder =
        condition instanceof Leaf leaf
                && !(leaf instanceof Condition.IsNull)
                && object.sends(plain, new Condition.IsNull(leaf.target(), true))
            ? new Condition.IsNull(leaf.target(), true)
            : condition;
    Sample found = object.read(request(finder), call);
    if (found.meeting(finder).isEmpty() || found.doubtful()) {
      return finder.equals(condition) && hasStrays(finder, found)
          ? Verdict.IGNORED
          : Verdict.UNTESTED;
    }
    if (!finder.equals(condition)) {
      return probes(found)
          .like(condition)
          .map(probe -> test(probe, found))
          .orElse(Verdict.UNTESTED);
    }
    if (hasStrays(condition, found)) {
      return Verdict.IGNORED;
    }
    if (!found.includes(sample.rows())) {
      return Verdict.HOLDS;
    }
    // A source may fill in from the filter what replies leave out, so matching rows prove nothing.
    return excludesAny(condition, found) == Verdict.HOLDS ? Verdict.HOLDS : Verdict.IGNORED;
  }

  /** Every record in hand meets the probe, so it takes another to show that the vendor filters. */
  private Verdict excludesAny(Condition probe, Sample sample) {
    if (probe instanceof Condition.IsNull isNull) {
      Condition opposite = new Condition.IsNull(isNull.target(), !isNull.negated());
      boolean allMatch =
          sample.finished()
              || (object.sends(plain, opposite)
                  && object.read(request(opposite), call).rows().isEmpty());
      return allMatch ? Verdict.HOLDS : Verdict.INEXACT;
    }
    if (!(probe instanceof Leaf leaf)) {
      return sample.finished() ? Verdict.HOLDS : Verdict.INEXACT;
    }
    List<String> options =
        plain
            .object()
            .field(leaf.target().field())
            .filter(field -> leaf.target().members().isEmpty())
            .map(Field::options)
            .orElse(List.of());
    return probes(sample)
        .metByNone(leaf, options)
        .map(
            other ->
                object.read(request(other), call).includes(sample.rows())
                    ? Verdict.IGNORED
                    : Verdict.HOLDS)
        .orElse(Verdict.INEXACT);
  }

  /** Two parts show as much as many, and fewer records meet all of two alternatives. */
  private Condition simplest(Condition condition) {
    if (condition instanceof Condition.Or or) {
      return new Condition.Or(
          or.parts().stream()
              .sorted(Comparator.comparing(Leaf.class::isInstance))
              .limit(2)
              .map(this::simplest)
              .toList());
    }
    return condition instanceof Condition.And and
        ? new Condition.And(
            and.parts().stream()
                .filter(part -> object.sends(plain, part))
                .limit(2)
                .map(this::simplest)
                .toList())
        : condition;
  }

  private Sample narrowed(Condition condition, Sample sample) {
    List<Row> expected = sample.meeting(condition);
    Scan scan = object.scan(request(condition));
    int share = scan.starts().size() > 1 ? sample.rows().size() : 2 * sample.rows().size();
    return Sample.read(
        scan,
        plain.fields(),
        rows -> Sample.includes(rows, expected) || rows.size() >= share,
        call);
  }

  private boolean hasStrays(Condition condition, Sample found) {
    return isExact(condition) && !found.doubtful() && !found.failing(condition).isEmpty();
  }

  private boolean isExact(Condition condition) {
    return object
        .scan(request(condition))
        .pushdown()
        .exact()
        .containsAll(Condition.conjuncts(condition));
  }

  private Probes probes(Sample sample) {
    return new Probes(sample, probe -> object.sends(plain, probe));
  }

  private ScanRequest request(Condition condition) {
    return plain.withConditions(Condition.conjuncts(condition));
  }
}
