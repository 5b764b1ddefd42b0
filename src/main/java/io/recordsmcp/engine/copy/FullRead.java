package io.recordsmcp.engine.copy;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.stored.ParquetWriter;
import io.recordsmcp.engine.stored.StagedRows;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.TableFolder;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CheckedOutputStream;

/**
 * Reads every record of an object into a new copy. Each page is on disk before it counts as read,
 * so any process can go on where another was killed. The old copy answers until the end.
 */
@SuppressWarnings("try") // Locks are only held.
final class FullRead {
  static final String LOCK = "read";
  private static final int MOST_STARTS = 8;

  private final Copy copy;
  private final TableFolder folder;
  private final CopyContext context;
  private final Call job;
  private final Restarts restarts = new Restarts();
  private volatile int pageSize;

  FullRead(Copy copy, CopyContext context, Call job) {
    this.copy = copy;
    this.folder = copy.folder();
    this.context = context;
    this.job = job;
  }

  /** No record is read if another process has replaced the manifest that was found wanting. */
  CopyManifest run(Optional<CopyManifest> wanting) throws IOException {
    Optional<CopyManifest.Read> before = wanting.map(CopyManifest::read);
    try (Lock lock = folder.lock(LOCK, job, () -> Draft.readFrom(folder).ifPresent(this::report))) {
      Optional<CopyManifest> byAnotherProcess =
          copy.usable().filter(manifest -> !before.equals(Optional.of(manifest.read())));
      return byAnotherProcess.isPresent() ? byAnotherProcess.get() : publish(readAll());
    }
  }

  private record Finished(Draft draft, long records) {}

  /** Positions that no longer lead anywhere, as after a token has expired, cost the draft. */
  private Finished readAll() throws IOException {
    context.store().account(1, Set.of()); // A full store must cost no request.
    Optional<Draft> earlier = resumable();
    for (int starts = 1; ; starts++) {
      try {
        Scan scan = copy.open(List.of(), restarts, context.request(job));
        Draft draft = readOn(earlier.isPresent() ? earlier.get() : begin(scan), scan);
        if (!isIntact(draft)) {
          throw new RecordsException(
              DATA_CHANGED,
              "The store's files keep changing while they are written. Check its disk.");
        }
        return finish(draft, scan);
      } catch (RecordsException e) {
        boolean positionsFailed =
            e.code() == DATA_CHANGED || (e.code() == INVALID_REQUEST && earlier.isPresent());
        if (!positionsFailed || starts == MOST_STARTS) {
          throw e;
        }
        earlier = Optional.empty();
      }
    }
  }

  private Optional<Draft> resumable() throws IOException {
    Optional<Draft> draft =
        Draft.readFrom(folder)
            .filter(
                found ->
                    found.staged().rows() > 0
                        && found.columns().equals(copy.columns())
                        && folder.has(Draft.ROWS));
    return draft.isPresent() && isIntact(draft.get()) ? draft : Optional.empty();
  }

  private boolean isIntact(Draft draft) throws IOException {
    return DataFile.checksum(rows(), draft.staged().bytes()).getValue() == draft.crc32c();
  }

  private Draft begin(Scan scan) throws IOException {
    Instant now = context.clock().instant();
    String revision =
        copy.copying().changes() instanceof Copying.Revision tracked
            ? tracked.current().apply(context.request(job))
            : "";
    Draft draft =
        new Draft(
            CopyManifest.FORMAT,
            copy.table().name(),
            copy.columns(),
            new CopyManifest.Read(now, -1, revision),
            scan.starts(),
            StagedRows.NONE,
            0,
            1,
            List.of());
    folder.write(Draft.FILE, draft);
    return draft;
  }

  private Draft readOn(Draft from, Scan scan) throws IOException {
    ScanReader pages = context.reader(copy, scan, from.positions(), () -> pageSize, job);
    Draft draft = from;
    try (FileChannel file =
        FileChannel.open(rows(), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      file.truncate(draft.staged().bytes()).position(draft.staged().bytes());
      CheckedOutputStream out =
          new CheckedOutputStream(
              Channels.newOutputStream(file), DataFile.checksum(rows(), draft.staged().bytes()));
      while (pages.hasNext()) {
        report(draft);
        pageSize = draft.pageSize();
        Page page = pages.next();
        StagedRows staged = draft.staged().append(page.rows(), copy.fields(), out);
        long written = staged.bytes() - draft.staged().bytes();
        draft =
            draft.after(page, pages.total(), pages.pending(), staged, out.getChecksum().getValue());
        folder.write(Draft.FILE, draft);
        context.store().account(written, Set.of());
      }
    }
    report(draft);
    return draft;
  }

  private Finished finish(Draft draft, Scan scan) {
    long records = countDifferent(draft);
    // A copy may answer when its source cannot be asked for its caveats.
    List<String> standing =
        copy.table()
            .source()
            .checkTogether(List.of(copy.table().schema()), copy.fields(), Set.of());
    return new Finished(
        draft
            .withCaveats(standing)
            .withCaveats(scan.finish(records, draft.total(), context.request(job))),
        records);
  }

  /** Of a record that several pages held, the last reading stays. */
  private CopyManifest publish(Finished read) throws IOException {
    Draft draft = read.draft();
    String select =
        """
        SELECT * EXCLUDE (%2$s) FROM (%1$s) ANTI JOIN (SELECT %2$s FROM (%1$s) WHERE _id IS NOT NULL \
        QUALIFY row_number() OVER (PARTITION BY _id ORDER BY %2$s DESC) > 1) USING (%2$s)\
        """
            .formatted(draft.staged().select(rows(), copy.fields()), StagedRows.NUMBER);
    try (Lock lock = folder.lock(CopyContext.WRITE_LOCK, job, () -> {})) {
      DataFile file =
          new ParquetWriter(context.database())
              .write(select, draft.staged().rowsAGroup(), folder, job);
      Instant at = draft.read().at();
      CopyManifest manifest =
          new CopyManifest(
              CopyManifest.FORMAT,
              draft.object(),
              copy.table().object().summary().aliases(),
              draft.columns(),
              file,
              read.records(),
              draft.pageSize(),
              draft.read(),
              new CopyManifest.Update(at, "records", "", at),
              draft.caveats());
      context.publish(copy, manifest);
      Draft.delete(folder);
      return manifest;
    }
  }

  /** Pages may overlap, and a record that came twice must not stand for one that never came. */
  private long countDifferent(Draft draft) {
    String count =
        "SELECT count(DISTINCT _id) + count(*) - count(_id) FROM (%s)"
            .formatted(draft.staged().select(rows(), copy.fields()));
    return context
        .database()
        .rerunning(
            job,
            () -> {
              try (Workspace workspace = context.database().open(job)) {
                return (Long) workspace.select(count).only();
              }
            });
  }

  private void report(Draft draft) {
    job.progress().report(draft.staged().rows(), draft.total());
  }

  private Path rows() {
    return folder.path().resolve(Draft.ROWS);
  }
}
