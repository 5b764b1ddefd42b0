package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tests an order: its first records are sorted, and leave out no sampled one that belongs there.
 */
final class OrderProof {
  private OrderProof() {}

  static Verdict of(
      List<SortKey> order, VendorObject object, ScanRequest plain, Sample sample, Call call) {
    if (sample.rows().size() < 2 || sample.doubtful()) {
      return Verdict.UNTESTED;
    }
    Scan scan = object.scan(plain.withOrder(order));
    Sample sorted = Sample.read(scan, plain.fields(), call);
    if (!sample.matcher().isSorted(sorted.rows(), order)) {
      return Verdict.IGNORED;
    }
    if (!sorted.includes(due(sample, sorted, order))
        || (scan.starts().size() > 1 && losesAPart(sample, sorted, order.get(0)))) {
      return Verdict.LOSSY;
    }
    if (sample.finished() || !sorted.rows().equals(sample.rows())) {
      return Verdict.HOLDS;
    }
    // The first records lie in this order anyway, so only the opposite one can show any sorting.
    List<SortKey> opposite =
        order.stream()
            .map(key -> new SortKey(key.field(), !key.descending(), key.nullsFirst()))
            .toList();
    return sample.matcher().isSorted(object.read(plain.withOrder(opposite), call).rows(), opposite)
        ? Verdict.HOLDS
        : Verdict.IGNORED;
  }

  /** The sampled records that must be among the sorted ones. */
  private static List<Row> due(Sample sample, Sample sorted, List<SortKey> order) {
    if (sorted.finished() || sorted.rows().isEmpty()) {
      return sample.rows();
    }
    // Records with and without a value may come from two starts, each of which was only begun.
    Comparator<Row> comparator = sample.matcher().order(order);
    Condition isNull = isNull(order.get(0));
    return Stream.of(isNull, new Condition.IsNull(Target.of(order.get(0).field()), true))
        .flatMap(
            part ->
                sorted.meeting(part).stream().max(comparator).stream()
                    .flatMap(
                        last ->
                            sample.meeting(part).stream()
                                .filter(row -> comparator.compare(row, last) < 0)))
        .toList();
  }

  /** For a source that reads records with and without a value apart. */
  private static boolean losesAPart(Sample sample, Sample sorted, SortKey key) {
    Condition isNull = isNull(key);
    return (sorted.meeting(isNull).isEmpty() && !sample.meeting(isNull).isEmpty())
        || (sorted.failing(isNull).isEmpty() && !sample.failing(isNull).isEmpty())
        || (sample.total().isPresent()
            && sorted.total().isPresent()
            && !sorted.total().equals(sample.total()));
  }

  private static Condition isNull(SortKey key) {
    return new Condition.IsNull(Target.of(key.field()), false);
  }
}
