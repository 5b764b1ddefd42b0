package io.recordsmcp.doctor;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.doctor.Sample.Reading;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Tries what a source assumes of its vendor (operators, letter case, order, paging) against samples
 * of real records.
 */
final class Assumptions {
  private static final int SMALL_PAGE = 17;
  private static final int MOST_FIELDS_TRIED = 10;
  private static final Pattern VENDOR_REFERENCE = Pattern.compile("\\(HTTP \\d+[^()]*\\)");
  private static final String DISTRUST =
      " Answers that rely on this may be wrong: please report it.";

  private final List<Sample> samples;
  private final Consumer<Finding> report;
  private final Set<List<Object>> kindsTried = new HashSet<>();
  private boolean caseTried;

  Assumptions(List<Sample> samples, Consumer<Finding> report) {
    this.samples =
        samples.stream()
            .filter(sample -> sample.rows().size() > 1)
            .sorted(Comparator.comparingInt(sample -> -sample.rows().size()))
            .toList();
    this.report = report;
  }

  /** One field of each kind stands for all, because vendors meter requests. */
  void check() {
    if (samples.isEmpty()) {
      report.accept(Finding.note("too few records to try the vendor's operators and paging"));
      return;
    }
    attempt("paging of " + samples.get(0).name(), () -> paging(samples.get(0)));
    for (Sample sample : samples) {
      for (Field field : sample.fields()) {
        List<Probe> probes =
            field.has(Field.Trait.FILTER)
                ? Probe.of(field, sample.fields().indexOf(field), sample.rows())
                : List.of();
        List<Object> kind =
            List.of(
                field.type(),
                field.options().isEmpty(),
                field.traits(),
                field.name().equals(ObjectSchema.ID));
        if (!probes.isEmpty() && kindsTried.size() < MOST_FIELDS_TRIED && kindsTried.add(kind)) {
          checkField(sample, field, probes);
        }
      }
    }
  }

  private void checkField(Sample sample, Field field, List<Probe> probes) {
    String subject = "%s.%s (%s)".formatted(sample.name(), field.name(), field.type().sql());
    List<String> held = new ArrayList<>();
    for (Probe probe : probes) {
      attempt(subject + " with " + probe.form(), () -> filter(sample, probe, held));
    }
    SortKey key = new SortKey(field.name(), true, false);
    if (field.has(Field.Trait.SORT) && sample.plan(List.of(key)).ordered()) {
      attempt(
          "order by " + subject, () -> order(sample, key, sample.fields().indexOf(field), held));
    }
    if (!held.isEmpty()) {
      report.accept(Finding.ok(subject + " behaves as assumed: " + String.join(", ", held)));
    }
    if (!caseTried
        && field.options().isEmpty()
        && held.contains("=")
        && !field.name().equals(ObjectSchema.ID)) {
      attempt("letter case in " + subject, () -> letterCase(sample, field));
    }
  }

  private static Optional<Finding> paging(Sample sample) {
    Reading small = sample.read(List.of(), List.of(), SMALL_PAGE);
    int common = Math.min(small.ids().size(), sample.first().ids().size());
    if (common < Math.min(Sample.SIZE, sample.first().ids().size())
        || !small.ids().subList(0, common).equals(sample.first().ids().subList(0, common))) {
      return failure(
          "small pages gave other records than one large page. If none changed meanwhile, paging is"
              + " not as assumed.");
    }
    if (small.total().isPresent()
        && (small.finished()
            ? small.total().getAsLong() != small.ids().size()
            : small.total().getAsLong() < small.ids().size())) {
      return failure("the vendor's total differs from the records that it sent.");
    }
    return Optional.of(
        sample.rows().size() > SMALL_PAGE
            ? Finding.ok("small pages and the total agree with one large page")
            : Finding.note("too few records for a second page"));
  }

  private static Optional<Finding> filter(Sample sample, Probe probe, List<String> held) {
    Reading reading = sample.read(List.of(probe.condition()), List.of(), Sample.SIZE);
    boolean exact = reading.pushdown().exact().contains(probe.condition());
    if (!sample.rows().stream()
        .filter(probe.meets())
        .allMatch(row -> reading.ids().contains(row.get(0)))) {
      return failure("the vendor left out a record that matches.");
    }
    if (exact && !reading.rows().stream().allMatch(probe.meets())) {
      return failure("the vendor returned a record that does not match.");
    }
    // Otherwise the condition was not sent, or the sample cannot tell.
    if (exact || !reading.ids().equals(sample.first().ids())) {
      held.add(probe.form());
    }
    return Optional.empty();
  }

  private static Optional<Finding> order(
      Sample sample, SortKey key, int column, List<String> held) {
    List<Object> values =
        sample.read(List.of(), List.of(key), SMALL_PAGE).rows().stream()
            .flatMap(row -> Stream.ofNullable(row.get(column)))
            .toList();
    if (!values.equals(values.stream().sorted(Collections.reverseOrder(Probe::compare)).toList())) {
      return failure("the vendor's order is not that of the values.");
    }
    held.add("ORDER BY");
    return Optional.empty();
  }

  private Optional<Finding> letterCase(Sample sample, Field field) {
    int column = sample.fields().indexOf(field);
    for (Row row : sample.rows()) {
      if (row.get(column) instanceof String text && Texts.hasLetterCase(text)) {
        caseTried = true;
        String other =
            text.equals(Texts.fold(text)) ? text.toUpperCase(Locale.ROOT) : Texts.fold(text);
        Condition condition =
            new Condition.Comparison(
                Condition.Target.of(field.name()), Condition.Operator.EQUAL, other);
        Reading reading = sample.read(List.of(condition), List.of(), Sample.SIZE);
        boolean ignored = reading.ids().contains(row.get(0));
        return ignored && reading.pushdown().exact().contains(condition)
            ? failure("the vendor ignores it, which was not expected.")
            : Optional.of(
                Finding.ok(
                    "the vendor "
                        + (ignored ? "ignores" : "respects")
                        + " it, and answers are exact"));
      }
    }
    return Optional.empty();
  }

  private void attempt(String subject, Supplier<Optional<Finding>> check) {
    try {
      check
          .get()
          .ifPresent(
              finding ->
                  report.accept(new Finding(finding.severity(), subject + ": " + finding.text())));
    } catch (RecordsException e) {
      // The vendor's own words may quote the value that was sent.
      String reference =
          VENDOR_REFERENCE
              .matcher(e.getMessage())
              .results()
              .map(found -> " " + found.group())
              .reduce("", (earlier, last) -> last);
      report.accept(
          Finding.fail(
              subject
                  + ": the request failed with "
                  + e.code()
                  + reference
                  + ". Questions that use this will fail too."));
    }
  }

  private static Optional<Finding> failure(String what) {
    return Optional.of(Finding.fail(what + DISTRUST));
  }
}
