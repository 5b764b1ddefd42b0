package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tests a vendor's totals against records that can be counted here. */
final class TotalProof {
  /** Records that come and go move the end, which is then asked for again. */
  private static final int MOST_TAILS = 3;

  private final VendorObject object;
  private final ScanRequest plain;
  private final Call call;

  TotalProof(VendorObject object, ScanRequest plain, Call call) {
    this.object = object;
    this.plain = plain;
    this.call = call;
  }

  /** Whether a scan that ends after this many records may have met a page's end or a cap. */
  static boolean isRound(long records) {
    return records % 10 == 0;
  }

  Verdict of(Sample sample) {
    if (sample.finished()) {
      Verdict verdict = against(sample, plain);
      return verdict.isFailure() && object.read(plain, call).rows().size() != sample.rows().size()
          ? Verdict.UNTESTED
          : verdict;
    }
    OptionalLong total = sample.total();
    for (int asked = 0; asked < MOST_TAILS; asked++) {
      Optional<Scan.Tail> tail = object.scan(plain).tail(total, call);
      if (tail.isEmpty()) {
        return total.isEmpty() ? Verdict.UNTESTED : onFewRecords(false);
      }
      if (tail.get().isConfirmed()) {
        return Verdict.HOLDS;
      }
      if (tail.get().offset() == Scan.Tail.offsetFor(tail.get().total())) {
        // An offset may be what fails.
        return tail.get().records() > 0 || onFewRecords() == Verdict.MISCOUNTED
            ? Verdict.MISCOUNTED
            : Verdict.UNCONFIRMED;
      }
      total = OptionalLong.of(tail.get().total());
    }
    return Verdict.UNTESTED;
  }

  /** Compares a count with its records, under a condition that few records meet. */
  Verdict onFewRecords() {
    return onFewRecords(true);
  }

  /** Reading without totals takes a request more, which pays once they are in doubt. */
  private Verdict onFewRecords(boolean inDoubt) {
    List<Field> fields =
        object.schema().fields().stream()
            .filter(
                field ->
                    field.name().equals(ObjectSchema.ID)
                        || (field.has(Trait.FILTER)
                            && field.has(Trait.SYSTEM)
                            && field.has(Trait.SORT)))
            .toList();
    ScanRequest request =
        fields.size() == 1 ? plain.withFields(fields) : object.sampleRequest(fields);
    Sample sample = object.sample(request, call);
    if (sample.rows().isEmpty()) {
      return Verdict.UNTESTED;
    }
    for (Condition condition : narrowConditions(sample)) {
      ScanRequest narrow = request.withConditions(List.of(condition));
      if (!object.hasFailed(Capability.of(condition))
          && object.scan(narrow).pushdown().exact().contains(condition)) {
        try {
          Supplier<Sample> reading =
              () ->
                  Sample.read(
                      object.scan(
                          narrow,
                          inDoubt ? object.avoidedAnd(VendorFeature.TOTALS) : object.avoided()),
                      fields,
                      rows -> rows.size() > sample.rows().size(),
                      call);
          Sample few = reading.get();
          if (few.finished() && !few.rows().isEmpty() && few.failing(condition).isEmpty()) {
            Verdict verdict = against(few, narrow);
            if (!verdict.isFailure()) {
              return verdict;
            }
            // Records that were added between the two requests say nothing against the count.
            return reading.get().rows().size() == few.rows().size()
                ? Verdict.MISCOUNTED
                : Verdict.UNTESTED;
          }
        } catch (RecordsException e) {
          Fallback.rethrowUnlessRefusal(e);
        }
      }
    }
    return Verdict.UNTESTED;
  }

  /** A range that holds the first records and no others, where they lie in order; else one id. */
  private static List<Condition> narrowConditions(Sample sample) {
    RowMatcher matcher = sample.matcher();
    Row middle = sample.rows().get(sample.rows().size() * 2 / 3);
    List<Condition> conditions = new ArrayList<>();
    for (Field field : sample.fields()) {
      Target target = Target.of(field.name());
      Object value = matcher.value(target, middle);
      for (boolean descending : List.of(false, true)) {
        if (value != null
            && field.has(Trait.SORT)
            && matcher.isSorted(
                sample.rows(), List.of(new SortKey(field.name(), descending, false)))) {
          conditions.add(
              new Comparison(
                  target, descending ? Operator.GREATER_OR_EQUAL : Operator.LESS_OR_EQUAL, value));
        }
      }
    }
    Stream.ofNullable(middle.get(0))
        .forEach(
            id -> conditions.add(new Comparison(Target.of(ObjectSchema.ID), Operator.EQUAL, id)));
    return conditions;
  }

  /** All records of this request are in hand. */
  private Verdict against(Sample whole, ScanRequest request) {
    int records = whole.rows().size();
    OptionalLong counted =
        records == 0 ? whole.total() : object.count(request, object.avoided(), call);
    OptionalLong total = counted.isPresent() ? counted : whole.total();
    if (total.orElse(records) == records) {
      return records == 0 || counted.isEmpty() ? Verdict.UNTESTED : Verdict.HOLDS;
    }
    return total.getAsLong() > records && isRound(records)
        ? Verdict.UNCONFIRMED
        : Verdict.MISCOUNTED;
  }
}
