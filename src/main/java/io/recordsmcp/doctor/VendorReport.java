package io.recordsmcp.doctor;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.kit.verify.Examination;
import io.recordsmcp.kit.verify.Verdict;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Words what the proofs found for one object. */
final class VendorReport {
  private VendorReport() {}

  static List<Finding> of(String object, Examination.Report report) {
    List<Finding> findings = new ArrayList<>();
    report
        .verdicts()
        .forEach(
            (field, verdicts) -> {
              String subject = field.isEmpty() ? object : object + "." + field;
              Function<Predicate<Verdict>, String> names =
                  kind ->
                      verdicts.entrySet().stream()
                          .filter(entry -> kind.test(entry.getValue()))
                          .map(entry -> withoutField(entry.getKey().name(), field))
                          .collect(joining(", "));
              Optional.of(names.apply(verdict -> verdict == Verdict.HOLDS))
                  .filter(held -> !held.isEmpty())
                  .ifPresent(
                      held -> findings.add(Finding.ok(subject + " behaves as assumed: " + held)));
              verdicts.forEach(
                  (capability, verdict) -> {
                    if (verdict.isFailure()) {
                      findings.add(
                          Finding.differs(
                              "%s: %s %s, so %s."
                                  .formatted(
                                      object,
                                      capability.name(),
                                      verdict.finding(),
                                      capability.instead())));
                    }
                  });
              Optional.of(names.apply(verdict -> verdict != Verdict.HOLDS && !verdict.isFailure()))
                  .filter(open -> !open.isEmpty())
                  .ifPresent(
                      open ->
                          findings.add(
                              Finding.note(
                                  subject
                                      + ": the records at hand cannot confirm "
                                      + open
                                      + ", so answers do not rest on it")));
            });
    report
        .differences()
        .forEach(difference -> findings.add(Finding.differs(object + ": " + difference)));
    if (!report.complete()) {
      findings.add(
          Finding.note(
              "%s: not every field was tried, since this source has had its %s proofs. A question proves what it needs itself"
                  .formatted(object, Texts.number(Examination.MOST_PROOFS))));
    }
    return findings;
  }

  private static String withoutField(String capability, String field) {
    return field.isEmpty()
        ? capability
        : capability.replaceFirst("(^|(?<= ))" + Pattern.quote(field) + "( |$)", "").strip();
  }
}
