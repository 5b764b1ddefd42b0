package io.recordsmcp.source.files;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.source.files.format.PlainTable;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.Row;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Converts a large, plain file without reading its cells in Java. The file's top settles its layout
 * and types, and DuckDB converts all of it while checking that no row or cell would change those.
 * Whatever goes wrong, the file is left to the reader that sees every cell.
 */
record PlainConversion(Store store, FileQueries queries, TableFolder folder, FileState state) {
  private static final Logger LOG = LoggerFactory.getLogger(PlainConversion.class);

  /** Each takes a good part of the engine's memory. */
  private static final Semaphore TURNS = new Semaphore(2);

  /** The outline, saved with its conversion. Empty if the file is not plain. */
  @SuppressWarnings("try") // The lock is only held.
  Optional<TableOutline> attempt(Part part, ReadSettings settings, Call job) {
    TableFile file = state.file();
    try {
      PlainTable plain =
          state.stamp().size() > store.capacity()
              ? null
              : file.format().fromTop(file.path(), part, settings, job).orElse(null);
      if (plain == null) {
        return Optional.empty();
      }
      TURNS.acquireUninterruptibly();
      try (Lock lock = folder.lock(LocalTable.LOCK, job, () -> {})) {
        Optional<TableOutline> byAnotherProcess =
            TableOutline.saved(folder, state.stamp().toString());
        return byAnotherProcess.isPresent() ? byAnotherProcess : convert(plain, job);
      } finally {
        TURNS.release();
      }
    } catch (IOException e) {
      LOG.debug("{} is read cell by cell", file.shown(), e);
      return Optional.empty();
    }
  }

  private Optional<TableOutline> convert(PlainTable plain, Call job) throws IOException {
    TableOutline top = TableOutline.of(state.stamp().toString(), plain.top());
    TableSnapshot snapshot = new TableSnapshot("", top, state, call -> plain.top());
    List<Field> fields = snapshot.schema("", "").fields();
    CompletableFuture<OptionalLong> counting = Workers.start(() -> count(plain, job));
    List<DataFile> finished = List.of();
    try {
      folder.keepOnly(finished);
      Path written = folder.newFile();
      Object rows =
          first(
              snapshot
                  .inOrderOfFields(plain.top().bulk().orElseThrow())
                  .copyTo(written, fields, top.rowCount()));
      OptionalLong records = job.await(counting);
      if (records.isEmpty()
          || !Long.valueOf(records.getAsLong()).equals(rows)
          || !holdsNoTotal(plain, written)) {
        return Optional.empty();
      }
      state.checkUnchanged();
      DataFile converted = folder.seal(written);
      store.account(converted.bytes(), Set.of(folder));
      finished = List.of(converted);
      return Optional.of(top.convertedTo(converted, records.getAsLong()).savedIn(folder));
    } finally {
      folder.keepOnly(finished);
    }
  }

  private boolean holdsNoTotal(PlainTable plain, Path written) throws IOException {
    List<ParsedTable.Column> columns = plain.top().columns();
    String sql =
        "SELECT %s FROM (SELECT %s FROM read_parquet(%s, hive_partitioning = false))"
            .formatted(
                plain.holdsNoTotal(),
                IntStream.range(0, columns.size())
                    .mapToObj(index -> SqlText.quoted(columns.get(index).name()) + " AS v" + index)
                    .collect(joining(", ")),
                SqlText.pathPattern(written.toString()));
    return Boolean.TRUE.equals(first(sql));
  }

  private static OptionalLong count(PlainTable plain, Call job) {
    try {
      return plain.counter().records(job);
    } catch (IOException unreadable) {
      return OptionalLong.empty();
    }
  }

  private @Nullable Object first(String sql) throws IOException {
    try (FileQueries.Cursor rows = queries.open(sql)) {
      Row row = rows.next();
      return row == null ? null : row.get(0);
    }
  }
}
