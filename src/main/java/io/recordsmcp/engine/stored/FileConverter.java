package io.recordsmcp.engine.stored;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Job;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Converts each version of a local table to Parquet once. Where the source offers it, DuckDB reads
 * the file itself. Otherwise, or if that fails, it writes one part while the source reads the rows
 * of the next.
 */
public final class FileConverter {
  private static final Logger LOG = LoggerFactory.getLogger(FileConverter.class);
  private static final String MANIFEST = "manifest.json";
  private static final long PART_BYTES = 20 << 20;

  /** A conversion, or why there is none. */
  public sealed interface Outcome {}

  public record Converted(StoredTable table) implements Outcome {}

  public record Failed(String reason) implements Outcome {}

  record Manifest(String version, List<DataFile> parts, List<String> caveats) {}

  private record Key(TableFolder folder, String version) {}

  private final Store store;
  private final Database database;
  private final ParquetWriter writer;
  private final Semaphore turns =
      new Semaphore(Math.max(2, Runtime.getRuntime().availableProcessors() / 2));

  /** A full disk is not filled again for every statement. */
  private final Cache<Key, Failed> failures;

  public FileConverter(Store store, Database database, Clock clock) {
    this.store = store;
    this.database = database;
    this.writer = new ParquetWriter(database);
    this.failures =
        Caffeine.newBuilder()
            .maximumSize(1_000)
            .expireAfterWrite(Duration.ofMinutes(1))
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();
  }

  public TableFolder folderOf(LocalTable local) {
    return store.converted(local.identity());
  }

  /**
   * Waits while the call can, and then throws an error that says how far the conversion is.
   *
   * @param spared conversions that must not be dropped to make room
   */
  public Outcome convert(Table table, LocalTable local, Set<TableFolder> spared, Call call) {
    Key key = new Key(folderOf(local), local.version());
    Optional<Outcome> known =
        existing(key, local).or(() -> Optional.ofNullable(failures.getIfPresent(key)));
    if (known.isPresent()) {
      return known.get();
    }
    Job<Outcome> conversion =
        store.conversions().start(key, job -> convertInTurn(key, table, local, spared, job));
    return conversion
        .await(call)
        .orElseThrow(
            () ->
                new UnfinishedException(
                    "%s is being converted, so that later statements are fast: %s so far. That goes on, so repeat the call."
                        .formatted(table.name(), conversion.describe("row"))));
  }

  private static Optional<Outcome> existing(Key key, LocalTable local) {
    StoredTable described =
        new StoredTable(key.folder(), local.converted(), local.numbered(), List.of());
    if (!local.converted().isEmpty() && described.isIntact()) {
      return Optional.of(new Converted(described));
    }
    return key.folder()
        .read(MANIFEST, Manifest.class)
        .filter(manifest -> manifest.version().equals(key.version()))
        .map(
            manifest ->
                new StoredTable(
                    key.folder(), manifest.parts(), local.numbered(), manifest.caveats()))
        .filter(StoredTable::isIntact)
        .map(Converted::new);
  }

  @SuppressWarnings("try") // The lock is only held.
  private Outcome convertInTurn(
      Key key, Table table, LocalTable local, Set<TableFolder> spared, Call job) {
    job.progress().report(0, OptionalLong.of(local.rows()));
    turns.acquireUninterruptibly();
    try (Lock lock = key.folder().lock(LocalTable.LOCK, job, () -> {})) {
      Optional<Outcome> byAnotherProcess = existing(key, local);
      if (byAnotherProcess.isPresent()) {
        return byAnotherProcess.get();
      }
      List<DataFile> finished = List.of();
      try {
        key.folder().keepOnly(finished);
        Optional<DataFile> whole = writeInBulk(key.folder(), table, local, job);
        if (whole.isPresent()) {
          store.account(whole.get().bytes(), spared);
        }
        Manifest manifest =
            whole.isPresent()
                ? new Manifest(key.version(), List.of(whole.get()), List.of())
                : writeParts(key, table, local, spared, job);
        key.folder().write(MANIFEST, manifest);
        finished = manifest.parts();
        return new Converted(
            new StoredTable(key.folder(), finished, local.numbered(), manifest.caveats()));
      } finally {
        key.folder().keepOnly(finished);
      }
    } catch (IOException e) {
      Failed failed = new Failed(ParquetWriter.reason(e));
      LOG.info(
          "{} is not converted, and is read anew for each statement: {}",
          table.name(),
          failed.reason());
      LOG.debug("The conversion failed", e);
      failures.put(key, failed);
      return failed;
    } finally {
      turns.release();
    }
  }

  private Optional<DataFile> writeInBulk(
      TableFolder folder, Table table, LocalTable local, Call job) throws IOException {
    // One statement cannot be stopped when the store is full, as parts can.
    LocalTable.Bulk bulk =
        local.bulk().apply(job).filter(all -> all.bytes() <= store.capacity()).orElse(null);
    if (bulk == null) {
      return Optional.empty();
    }
    Path file = folder.newFile();
    String copy = bulk.copyTo(file, table.schema().fields(), local.rows());
    try {
      List<Row> written =
          database.rerunning(
              job,
              () -> {
                try (Workspace workspace = database.open(job)) {
                  return workspace.run(new Command.ReadFile(copy)).rows();
                }
              });
      bulk.checkUnchanged().run();
      if (written.size() == 1 && Long.valueOf(local.rows()).equals(written.get(0).get(0))) {
        return Optional.of(folder.seal(file));
      }
      LOG.debug("DuckDB counts other rows in {}, so it is converted row by row", table.name());
    } catch (EngineException e) {
      LOG.debug("DuckDB cannot read {}, so it is converted row by row", table.name(), e);
    } finally {
      Files.deleteIfExists(file);
    }
    return Optional.empty();
  }

  private Manifest writeParts(
      Key key, Table table, LocalTable local, Set<TableFolder> spared, Call job)
      throws IOException {
    List<Field> fields = table.schema().fields();
    Scan scan = table.source().plan(ScanRequest.ofAll(table.schema(), fields));
    ReadAhead pages = new ReadAhead(scan, job);
    Set<String> caveats = new LinkedHashSet<>();
    CompletableFuture<List<DataFile>> parts = CompletableFuture.completedFuture(List.of());
    StagedRows staged = StagedRows.NONE;
    try {
      while (pages.hasNext()) {
        Path file = key.folder().newFile();
        staged = staged.continued();
        try (OutputStream out = Files.newOutputStream(file)) {
          while (pages.hasNext() && staged.bytes() < PART_BYTES) {
            Page page = pages.next();
            caveats.addAll(page.caveats());
            staged = staged.append(page.rows(), fields, out);
            job.progress().report(staged.rows(), OptionalLong.of(local.rows()));
          }
        }
        List<DataFile> earlier = job.await(parts);
        String select = staged.select(file, fields);
        parts =
            Workers.start(
                () ->
                    Stream.concat(
                            earlier.stream(),
                            Stream.of(writePart(select, file, key.folder(), spared, job)))
                        .toList());
      }
      local.doubts().apply(fields).forEach(caveats::remove);
      return new Manifest(key.version(), job.await(parts), List.copyOf(caveats));
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    } finally {
      // No part may appear after the folder was tidied.
      parts.handle((written, failure) -> true).join();
    }
  }

  private DataFile writePart(
      String select, Path staged, TableFolder folder, Set<TableFolder> spared, Call job) {
    try {
      // A part is small enough to be one row group.
      DataFile part = writer.write(select, PART_BYTES, folder, job);
      Files.delete(staged);
      store.account(part.bytes(), spared);
      return part;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
