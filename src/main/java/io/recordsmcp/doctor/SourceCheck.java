package io.recordsmcp.doctor;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.View;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Checks one source: its credentials and objects, their schemas, a read, and what we assume of its
 * vendor.
 */
public final class SourceCheck {
  private static final int MOST_OBJECTS = 30;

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
    List<Sample> samples = new ArrayList<>();
    Set<String> failures = new HashSet<>();
    for (ObjectSummary object :
        objects.stream()
            .filter(listed -> !(listed.handle() instanceof View))
            .limit(MOST_OBJECTS)
            .toList()) {
      try {
        read(source.describe(object, calls.get())).ifPresent(samples::add);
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
    if (!source.isLocal() && !samples.isEmpty()) {
      new Assumptions(samples, report).check();
    }
  }

  private Optional<Sample> read(ObjectSchema schema) {
    String fields = schema.name() + ": " + Texts.count(schema.fields().size(), "field");
    if (!Sample.canList(source, schema)) {
      report.accept(Finding.ok(fields + "; its records cannot be listed, so none was read"));
      return Optional.empty();
    }
    Sample sample = new Sample(source, schema, calls);
    report.accept(
        Finding.ok(fields + ", " + Texts.count(sample.rows().size(), "record") + " read"));
    if (sample.hasCaveats()) {
      report.accept(
          Finding.note(
              schema.name()
                  + ": some answers will be marked PARTIAL; a query of its fields says why"));
    }
    return Optional.of(sample);
  }
}
