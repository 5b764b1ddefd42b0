package io.recordsmcp.doctor;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.verify.Examination;
import io.recordsmcp.kit.verify.VerifiedSource;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.View;
import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Checks one source: its credentials and objects, their schemas, a read, and what we assume of its
 * vendor.
 */
public final class SourceCheck {
  private static final int MOST_OBJECTS = 30;
  private static final int MOST_FIELDS = 100;
  private static final int RECORDS = 50;

  private final Source source;
  private final Supplier<Call> calls;
  private final Consumer<Finding> report;

  /** Each step takes a new call, so that none runs out of time for another's sake. */
  public SourceCheck(Source source, Supplier<Call> calls, Consumer<Finding> report) {
    this.source = source;
    this.calls = calls;
    this.report = report;
  }

  public void run() {
    List<ObjectSummary> objects;
    try {
      objects = source.objects(calls.get());
    } catch (RecordsException e) {
      report.accept(Finding.fail("objects: " + e.getMessage()));
      return;
    }
    String extent =
        objects.size() > MOST_OBJECTS ? "; the first " + MOST_OBJECTS + " are checked" : "";
    report.accept(
        objects.isEmpty()
            ? Finding.note("no objects")
            : Finding.ok(Texts.count(objects.size(), "object") + extent));
    Optional<Examination> examination =
        source instanceof VerifiedSource vendor
            ? Optional.of(vendor.examine(calls))
            : Optional.empty();
    Set<String> failures = new HashSet<>();
    for (ObjectSummary object :
        objects.stream()
            .filter(listed -> !(listed.handle() instanceof View))
            .limit(MOST_OBJECTS)
            .toList()) {
      try {
        check(source.describe(object, calls.get()), examination);
      } catch (RecordsException e) {
        report.accept(Finding.fail(object.name() + ": " + e.getMessage()));
        if (!failures.add(e.getMessage().replaceAll("request id \\S+", ""))
            || e.code() == SOURCE_UNAVAILABLE
            || e.code() == TIMED_OUT) {
          report.accept(Finding.note("mend that first; the rest of this source was not checked"));
          return;
        }
      }
    }
  }

  private void check(ObjectSchema schema, Optional<Examination> examination) {
    String fields = schema.name() + ": " + Texts.count(schema.fields().size(), "field");
    ScanRequest request =
        new ScanRequest(
            schema,
            schema.fields().stream()
                .filter(field -> !field.has(Trait.HIDDEN))
                .limit(MOST_FIELDS)
                .toList(),
            List.of(),
            List.of(),
            Optional.empty(),
            OptionalInt.of(RECORDS),
            false);
    if (!canList(request)) {
      report.accept(Finding.ok(fields + "; its records cannot be listed, so none was read"));
      return;
    }
    List<Finding> proved =
        examination
            .map(proofs -> VendorReport.of(schema.name(), proofs.of(schema)))
            .orElse(List.of());
    Page page =
        Restarts.allowing(
            restarts -> {
              Scan scan = source.open(request, restarts, calls.get());
              return scan.read(scan.starts().get(0), calls.get());
            });
    report.accept(Finding.ok(fields + ", " + Texts.count(page.rows().size(), "record") + " read"));
    if (!page.caveats().isEmpty()) {
      report.accept(
          Finding.note(
              schema.name()
                  + ": some answers will be marked PARTIAL; a query of its fields says why"));
    }
    proved.forEach(report);
  }

  private boolean canList(ScanRequest request) {
    try {
      return !source.plan(request).starts().isEmpty();
    } catch (RecordsException needsConditions) {
      return false;
    }
  }
}
