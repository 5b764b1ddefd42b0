package io.recordsmcp.engine.copy;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.store.Store;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Stands in for a vendor that is down before this process has learned its fields. A copy's manifest
 * gives those, and every request fails as the vendor did, so that the copy answers.
 */
public final class OfflineSource implements Source, Scan {
  private final RecordsException outage;
  private final Set<String> leftOut;

  private OfflineSource(RecordsException outage, Set<String> leftOut) {
    this.outage = outage;
    this.leftOut = leftOut;
  }

  /**
   * Describes an object by the catalog, or else by its copy. With a copy to fall back on, the
   * vendor gets only a part of the call's time.
   *
   * @param sourceName empty if the statement does not say
   */
  public static Table describe(
      String sourceName,
      String object,
      Function<Catalog, Table> live,
      Catalog catalog,
      Copies copies,
      Call call) {
    Store store = copies.store();
    List<NamedSource> named =
        sourceName.isEmpty() ? catalog.sources() : catalog.source(sourceName).stream().toList();
    if (named.stream().allMatch(source -> source.copies().isEmpty()) || store.copies().isEmpty()) {
      return live.apply(catalog);
    }
    try {
      return live.apply(catalog.within(Copies.leavingTimeForCopy(call)));
    } catch (RecordsException e) {
      // Without its source, a name might also be that of an object that has no copy.
      if (Copies.isOutage(e) && named.size() == 1) {
        for (StoredCopy copy : StoredCopy.allIn(store)) {
          if (copy.isCalled(object) && copy.source(named, copies).isPresent()) {
            return table(named.get(0), copy.objectName(), copy.manifest().orElseThrow(), e);
          }
        }
      }
      if (e.code() != TIMED_OUT) {
        throw e;
      }
      return live.apply(catalog);
    }
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    throw outage;
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    throw outage;
  }

  @Override
  public Scan plan(ScanRequest request) {
    return this;
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return Optional.of(new Copying(new Copying.Untracked(), leftOut));
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    throw outage;
  }

  private static Table table(
      NamedSource source, String name, CopyManifest manifest, RecordsException outage) {
    List<Field> fields =
        manifest.columns().stream()
            .map(
                column ->
                    column.hidden()
                        ? Field.of(column.name(), column.type(), Field.Trait.HIDDEN)
                        : Field.of(column.name(), column.type()))
            .toList();
    Set<String> leftOut =
        manifest.columns().stream()
            .filter(column -> !column.copied())
            .map(CopyManifest.Column::name)
            .collect(toSet());
    return new Table(
        new ObjectRef(
            source.with(new OfflineSource(outage, leftOut)),
            ObjectSummary.of(name, "", Handle.NONE)),
        new ObjectSchema(name, "", fields, "", List.of(), List.of(), Handle.NONE));
  }
}
