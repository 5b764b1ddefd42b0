package io.recordsmcp.engine.copy;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;

/** An object that may be copied, and the place of its copy. The copy need not exist. */
public record Copy(Table table, Copying copying, CopySettings settings, TableFolder folder) {
  /** About this many requests are few enough to ask the vendor rather than a copy. */
  public static final int FEW_REQUESTS = 10;

  /** Whether a copy holds these fields, as they are asked for. */
  public boolean covers(List<Field> wanted) {
    return lacking(wanted).isEmpty();
  }

  public List<String> lacking(List<Field> wanted) {
    Map<String, DataType> held = fields().stream().collect(toMap(Field::name, Field::type));
    return wanted.stream()
        .filter(field -> !field.type().equals(held.get(field.name())))
        .map(Field::name)
        .toList();
  }

  /** The manifest of a copy that can answer: it has today's fields, and its file is intact. */
  public Optional<CopyManifest> usable() {
    return CopyManifest.readFrom(folder)
        .filter(manifest -> hasColumns(manifest.columns()) && folder.holds(manifest.file()));
  }

  /** Whether someone has asked for it. It may be unfinished, stale or damaged. */
  public boolean isWanted() {
    return settings.mode() == CopySettings.Mode.ALWAYS
        || folder.has(CopyManifest.FILE)
        || folder.has(Draft.FILE);
  }

  /** What copying so many records takes, as in "about 510 requests and 2 minutes". */
  public String cost(long records, int pageSize) {
    long minutes = CopyThrottle.timeFor(records, planScan()).plusSeconds(59).toMinutes();
    return "about %s and %s"
        .formatted(
            Texts.count((records + pageSize - 1) / pageSize, "request"),
            Texts.count(Math.max(1, minutes), "minute"));
  }

  List<Field> fields() {
    return table.schema().fields().stream()
        .filter(field -> !copying.leftOut().contains(field.name()))
        .toList();
  }

  List<CopyManifest.Column> columns() {
    return table.schema().fields().stream()
        .map(
            field ->
                new CopyManifest.Column(
                    field.name(),
                    field.type(),
                    field.has(Field.Trait.HIDDEN),
                    !copying.leftOut().contains(field.name())))
        .toList();
  }

  /** In any order, since a source that learns its fields from records may find them in another. */
  boolean hasColumns(List<CopyManifest.Column> columns) {
    return Set.copyOf(columns).equals(Set.copyOf(columns()));
  }

  /** What a scan of everything is expected to do. */
  Scan planScan() {
    return table.source().plan(request(fields(), List.of()));
  }

  /** Of all copied fields, and of at least the records that meet the conditions. */
  Scan open(List<Condition> conditions, Restarts restarts, Call call) {
    return table.source().open(request(fields(), conditions), restarts, call);
  }

  /** The vendor's count, if it gives one and applies the conditions exactly. */
  public OptionalLong count(List<Condition> conditions, Call call) {
    List<Field> needed =
        fields().stream()
            .filter(
                field ->
                    field.name().equals(ObjectSchema.ID)
                        || conditions.stream()
                            .flatMap(Condition::leaves)
                            .anyMatch(leaf -> leaf.target().is(field.name())))
            .toList();
    ScanRequest request = request(needed, conditions).counting();
    if (!table.source().plan(request).pushdown().exact().containsAll(conditions)) {
      return OptionalLong.empty();
    }
    return Restarts.allowing(
        restarts -> {
          Scan scan = table.source().open(request, restarts, call);
          return scan.pushdown().exact().containsAll(conditions)
              ? ScanReader.count(scan, start -> scan.read(start, call))
              : OptionalLong.empty();
        });
  }

  private ScanRequest request(List<Field> fields, List<Condition> conditions) {
    return new ScanRequest(
        table.schema(), fields, conditions, List.of(), Optional.empty(), OptionalInt.empty(), true);
  }
}
