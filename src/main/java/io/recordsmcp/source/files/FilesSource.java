package io.recordsmcp.source.files;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.files.TableNames.Entry;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Each table file under a path, or each sheet of it, as an object. */
final class FilesSource implements Source {
  private static final long CACHE_BYTES = 32 << 20;
  private static final long BYTES_A_NAME = 200;
  private static final long BYTES_A_COLUMN = 1_000;
  private static final int FILES_AT_ONCE = 2;

  /** The sheet that a table stands in. */
  private record CellsOf(Entry table) implements Handle {}

  private final Path path;
  private final ReadSettings settings;
  private final Store store;
  private final FileQueries queries;
  private final FileCache<List<Part>> parts;
  private final FileCache<ParsedTable> tables;
  private final FileCache<TableOutline> outlines;
  private final AtomicBoolean everListed = new AtomicBoolean();
  private final OpenReaders parked = new OpenReaders();

  FilesSource(Path path, ReadSettings settings, Store store, FileQueries queries) {
    this.store = store;
    this.queries = queries;
    this.parts =
        new FileCache<>(CACHE_BYTES, found -> found.size() * BYTES_A_NAME, store.conversions());
    this.tables =
        new FileCache<>(
            CACHE_BYTES, table -> table.columns().size() * BYTES_A_COLUMN, store.conversions());
    this.outlines =
        new FileCache<>(
            CACHE_BYTES, table -> table.columns().size() * BYTES_A_COLUMN, store.conversions());
    this.path = path;
    this.settings = settings;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    // A folder that holds the store must not open other sources' copies to its callers.
    List<TableFile> files =
        Folder.list(path, call).stream().filter(file -> !store.contains(file.path())).toList();
    Function<TableFile, List<Entry>> entries = file -> Entry.of(file, listedParts(file, call));
    // Threads pay only the first time, when the top of each file is read.
    List<List<Entry>> listed =
        everListed.getAndSet(true)
            ? files.stream().map(entries).toList()
            : Workers.map(files, FILES_AT_ONCE, call, entries);
    return TableNames.of(listed.stream().flatMap(List::stream).toList());
  }

  @Override
  public List<ObjectSummary> companions(ObjectSummary object) {
    if (!(object.handle() instanceof Entry entry) || !entry.file().format().hasCells()) {
      return List.of();
    }
    return List.of(
        new ObjectSummary(
            object.name() + TableOutline.CELLS_SUFFIX,
            "",
            object.aliases().stream().map(alias -> alias + TableOutline.CELLS_SUFFIX).toList(),
            ObjectSummary.Searched.WHEN_NAMED,
            new CellsOf(entry)));
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    boolean ofCells = object.handle() instanceof CellsOf;
    Entry entry =
        object.handle() instanceof CellsOf cells ? cells.table() : (Entry) object.handle();
    TableFile file = entry.file();
    FileState state = FileState.now(file);
    if (file.format().hasParts() && !parts(state, call).contains(entry.part())) {
      throw file.changed();
    }
    String part = (ofCells ? "cells " : "table ") + entry.part().key();
    Function<Call, ParsedTable> reading =
        reader -> ofCells ? cells(entry, part, state, reader) : analyzed(entry, state, reader);
    // Another build may read the file differently, and so has a folder of its own in the store.
    String identity =
        String.join(
            " ",
            file.path().toUri().toString(),
            part,
            object.name(),
            settings.of(file.name()).toString(),
            ReaderBuild.ID);
    TableOutline outline =
        outlines.get(
            state,
            part,
            call,
            job -> {
              TableFolder folder = store.converted(identity);
              String version = state.stamp().toString();
              return TableOutline.saved(folder, version)
                  .or(
                      () ->
                          ofCells
                              ? Optional.empty()
                              : new PlainConversion(store, queries, folder, state)
                                  .attempt(entry.part(), settings.of(file.name()), job))
                  .orElseGet(() -> TableOutline.of(version, reading.apply(job)).savedIn(folder));
            });
    return new TableSnapshot(identity, outline, state, reading).schema(object.name(), file.shown());
  }

  @Override
  public List<String> omissions(ObjectSchema object) {
    return ((TableSnapshot) object.handle()).table().omissions(object.name());
  }

  @Override
  public Optional<LocalTable> localTable(ObjectSchema object) {
    return Optional.of(((TableSnapshot) object.handle()).localTable(object.name()));
  }

  @Override
  public Scan plan(ScanRequest request) {
    return new TableScan(request, parked);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  /** A file that cannot be read is listed all the same, and describing it says why. */
  private List<Part> listedParts(TableFile file, Call call) {
    try {
      return file.format().hasParts() ? parts(FileState.now(file), call) : List.of(Part.WHOLE);
    } catch (RecordsException e) {
      if (e.endedTheCall()) {
        throw e;
      }
      return List.of(Part.WHOLE);
    }
  }

  private List<Part> parts(FileState state, Call call) {
    TableFile file = state.file();
    return parts.get(
        state, "", call, job -> file.format().parts(file.path(), settings.of(file.name()), job));
  }

  private ParsedTable cells(Entry entry, String part, FileState state, Call call) {
    return tables.get(
        state, part, call, job -> analyzed(entry, state, job).cells().orElseThrow().analyze(job));
  }

  private ParsedTable analyzed(Entry entry, FileState state, Call call) {
    TableFile file = entry.file();
    return tables.get(
        state,
        "table " + entry.part().key(),
        call,
        job ->
            file.format()
                .analyze(file.path(), entry.part(), settings.of(file.name()), queries, store, job));
  }
}
