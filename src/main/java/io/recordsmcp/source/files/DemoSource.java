package io.recordsmcp.source.files;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.format.Content;
import io.recordsmcp.source.files.format.DelimitedText;
import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.View;
import java.io.IOException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;

/** The CSV files that the jar carries in {@code demo/}. */
final class DemoSource implements Source {
  private static final List<ObjectSummary> OBJECTS =
      List.of(
          ObjectSummary.of(
              "equipment",
              "",
              new Sample(
                  "Every machine that is not retired is due one inspection a month.",
                  "SELECT site, count(*), sum(price) FROM {table} GROUP BY site")),
          ObjectSummary.of(
              "inspections",
              "",
              new Sample(
                  "October to December 2026. equipment_code is equipment.code.",
                  "SELECT e.name, i.inspected_at, i.notes FROM {table} i JOIN {source}.equipment e"
                      + " ON e.code = i.equipment_code WHERE i.result = 'fail'")),
          new View(
                  """
                  SELECT m.month::DATE AS month, e.code, e.name, e.site
                  FROM equipment e, (SELECT DISTINCT date_trunc('month', inspected_at) AS month FROM inspections) m
                  WHERE e.status <> 'retired' AND NOT EXISTS (
                    SELECT 1 FROM inspections i WHERE i.equipment_code = e.code AND date_trunc('month', i.inspected_at) = m.month)
                  """,
                  "Each month in which a machine was due an inspection and had none")
              .named("missed_inspections"));

  private record Sample(String note, String example) implements Handle, TableSnapshot.Origin {
    @Override
    public String version() {
      return "demo";
    }

    @Override
    public void checkUnchanged() {}

    @Override
    public RecordsException failure(Exception cause) {
      return new RecordsException(
          ErrorCode.SOURCE_REFUSED, "The demo's data is damaged. Build the server again.");
    }
  }

  private final ReadSettings settings;
  private final Map<String, ObjectSchema> schemas = new ConcurrentHashMap<>();
  private final OpenReaders parked = new OpenReaders();

  DemoSource(ZoneId zone) {
    Conventions conventions =
        new Conventions(zone, Optional.empty(), Optional.empty(), Conventions.Hint.NONE);
    settings = new ReadSettings(conventions, Optional.empty(), OptionalInt.of(1));
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return OBJECTS;
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return schemas.computeIfAbsent(
        object.name(), name -> load(name, (Sample) object.handle(), call));
  }

  @Override
  public Scan plan(ScanRequest request) {
    return new TableScan(request, parked);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public List<String> notes() {
    return List.of(
        "Invented sample data. Add a source to the configuration to ask about real records.");
  }

  private ObjectSchema load(String name, Sample sample, Call call) {
    Content content =
        () -> requireNonNull(DemoSource.class.getResourceAsStream("/demo/" + name + ".csv"));
    try {
      ParsedTable table = DelimitedText.analyze(content, ',', settings, call);
      TableSnapshot snapshot =
          new TableSnapshot(name, TableOutline.of(name, table), sample, later -> table);
      ObjectSchema schema = snapshot.schema(name, name);
      return new ObjectSchema(
          name,
          "",
          schema.fields(),
          schema.titleField(),
          List.of(sample.note()),
          List.of(sample.example()),
          snapshot);
    } catch (IOException e) {
      throw sample.failure(e);
    }
  }
}
