package io.recordsmcp.engine.copy;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.stored.ParquetWriter;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.StoreFullException;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Brings a copy up to date as far as the source's way of finding changes allows. */
final class CopyUpdate {
  private static final int TRIES = 8;
  private static final int ROW_GROUP_BYTES = 4 << 20;

  /** The copy as it is now, and whether it is known to lack changes. */
  record Outcome(CopyManifest manifest, boolean needsFullRead) {}

  private final Copy copy;
  private final CopyContext context;
  private final Call job;
  private final Restarts restarts = new Restarts();

  CopyUpdate(Copy copy, CopyContext context, Call job) {
    this.copy = copy;
    this.context = context;
    this.job = job;
  }

  /**
   * @param known the manifest that was found too old
   */
  @SuppressWarnings("try") // The lock is only held.
  Outcome run(CopyManifest known) throws IOException {
    Instant asked = context.clock().instant();
    try (Lock lock = copy.folder().lock(CopyContext.WRITE_LOCK, job, () -> {})) {
      Optional<CopyManifest> current = copy.usable();
      if (current.isEmpty() || current.get().update().at().isAfter(asked)) {
        return new Outcome(current.orElse(known), current.isEmpty());
      }
      for (int tries = 1; ; tries++) {
        try {
          return save(
              context
                  .database()
                  .rerunning(job, () -> update(current.get(), context.clock().instant())));
        } catch (EngineException e) {
          throw new IOException(e.getMessage(), e);
        } catch (RecordsException e) {
          if (e.code() != DATA_CHANGED || tries == TRIES) {
            throw e;
          }
        }
      }
    }
  }

  private Outcome save(Outcome outcome) throws IOException {
    context.publish(copy, outcome.manifest());
    return outcome;
  }

  private Outcome update(CopyManifest old, Instant now) throws IOException {
    Copying.Changes way = copy.copying().changes();
    if (way instanceof Copying.UpdateTime times) {
      return byTime(
          old, now, times.field(), times.rangeField(), List.of("new", "edited"), times.missed());
    }
    if (way instanceof Copying.CreationTime times) {
      return byTime(old, now, times.field(), Optional.of(times.field()), List.of("new"), "edits");
    }
    if (way instanceof Copying.Revision revision) {
      return byRevision(old, now, revision);
    }
    return byTotal(old, now);
  }

  private Outcome byRevision(CopyManifest old, Instant now, Copying.Revision revision) {
    String current = revision.current().apply(context.request(job));
    if (current.isEmpty()) {
      return byTotal(old, now);
    }
    boolean tracked =
        revision.tracks(copy.fields().stream().filter(field -> !field.has(Field.Trait.HIDDEN)));
    String missed = tracked ? "" : "computed fields and names";
    return current.equals(old.read().revision())
        ? new Outcome(old.with(new CopyManifest.Update(now, "records", missed, now)), false)
        : unchanged(old, now, true);
  }

  /** An equal total proves nothing, but the request shows that the credentials still hold. */
  private Outcome byTotal(CopyManifest old, Instant now) {
    OptionalLong total = copy.count(List.of(), context.request(job));
    return unchanged(
        old,
        now,
        total.stream()
            .anyMatch(counted -> counted != old.records() && counted != old.read().total()));
  }

  /**
   * @param kinds of record that the time finds
   */
  private Outcome byTime(
      CopyManifest old,
      Instant now,
      String time,
      Optional<String> rangeField,
      List<String> kinds,
      String missed)
      throws IOException {
    ObjectSchema schema = copy.table().schema();
    Optional<Field> key = rangeField.flatMap(schema::field);
    try (Workspace workspace = context.database().open(job)) {
      ChangeSet changes =
          new ChangeSet(
              workspace, old.in(copy.folder()), copy.fields(), key.orElse(schema.fields().get(0)));
      ChangeFinder finder = new ChangeFinder(copy, old, changes, context, restarts, job);
      ChangeFinder.Result recent = finder.readRecent(time);
      if (recent == ChangeFinder.Result.IMPOSSIBLE) {
        return byTotal(old, now);
      }
      ChangeFinder.Result deleted =
          recent == ChangeFinder.Result.FOUND ? finder.reconcile(key) : recent;
      if (deleted == ChangeFinder.Result.NEEDS_FULL_READ) {
        return unchanged(old, now, true);
      }
      CopyManifest.Update update =
          deleted == ChangeFinder.Result.FOUND
              ? new CopyManifest.Update(
                  now, String.join(", ", kinds) + " and deleted records", missed, now)
              : new CopyManifest.Update(
                  now, String.join(" and ", kinds) + " records", "deletions and " + missed, now);
      DataFile file =
          changes.differsFrom(old.records()) ? write(old, changes, workspace) : old.file();
      return new Outcome(old.with(file, changes.count(), finder.caveats()).with(update), false);
    }
  }

  private DataFile write(CopyManifest old, ChangeSet changes, Workspace workspace)
      throws IOException {
    // The old file is compressed, so far more than these bytes are held.
    long rowsAGroup = Math.max(2_048, ROW_GROUP_BYTES * old.records() / old.file().bytes());
    DataFile file = ParquetWriter.write(changes.select(), rowsAGroup, copy.folder(), workspace);
    try {
      context.store().account(file.bytes(), Set.of());
      return file;
    } catch (StoreFullException e) {
      copy.folder().delete(file.name());
      throw e;
    }
  }

  private static Outcome unchanged(CopyManifest old, Instant now, boolean needsFullRead) {
    CopyManifest.Update last = old.update();
    return new Outcome(
        old.with(new CopyManifest.Update(last.at(), last.found(), last.missed(), now)),
        needsFullRead);
  }
}
