package io.recordsmcp.engine.copy;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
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
    long minutes = CopyThrottle.timeFor(records, scan(List.of())).plusSeconds(59).toMinutes();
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

  /** Of all copied fields, and of at least the records that meet the conditions. */
  Scan scan(List<Condition> conditions) {
    return table
        .source()
        .plan(
            new ScanRequest(
                table.schema(),
                fields(),
                conditions,
                List.of(),
                Optional.empty(),
                OptionalInt.empty(),
                true));
  }

  /** The vendor's count, if it gives one and applies the conditions exactly. */
  public OptionalLong count(List<Condition> conditions, Call call) {
    List<Field> needed =
        fields().stream()
            .filter(
                field ->
                    field.name().equals(ObjectSchema.ID)
                        || conditions.stream()
                            .anyMatch(
                                condition ->
                                    condition instanceof Condition.Leaf leaf
                                        && leaf.target().is(field.name())))
            .toList();
    Scan scan =
        table
            .source()
            .plan(
                new ScanRequest(
                    table.schema(),
                    needed,
                    conditions,
                    List.of(),
                    Optional.empty(),
                    OptionalInt.of(1),
                    true));
    if (!scan.pushdown().exact().containsAll(conditions)) {
      return OptionalLong.empty();
    }
    long total = 0;
    for (String start : scan.starts()) {
      OptionalLong part = scan.read(start, call).total();
      if (part.isEmpty()) {
        return part;
      }
      total += part.getAsLong();
    }
    return OptionalLong.of(total);
  }
}
