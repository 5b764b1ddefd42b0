package io.recordsmcp.source.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.SharedLoads;
import io.recordsmcp.source.files.format.FileLimit;
import io.recordsmcp.source.files.format.Format.Part;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.source.files.format.Table;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;

/** What is known of each file, learned once for each state of it. */
final class Studies {
  private static final long MOST_BYTES = 32 << 20;
  private static final int BYTES_A_COLUMN = 1_000;

  private record Key(TableFile file, Stamp stamp, Part part) implements Snapshot.Origin {
    @Override
    public String version() {
      return stamp.version();
    }

    @Override
    public void checkUnchanged() {
      if (!stamp.stillHolds(file.path())) {
        throw file.changed();
      }
    }

    @Override
    public RecordsException failure(Exception cause) {
      return file.failure(cause);
    }
  }

  private final ReadSettings settings;
  private final Cache<Key, List<Part>> parts = Caffeine.newBuilder().maximumSize(50_000).build();
  private final Cache<Key, Table> tables =
      Caffeine.newBuilder()
          .maximumWeight(MOST_BYTES)
          .weigher((Key key, Table table) -> weight(table))
          .build();
  private final SharedLoads<Key, List<Part>> partLoads = new SharedLoads<>();
  private final SharedLoads<Key, Table> tableLoads = new SharedLoads<>();

  Studies(ReadSettings settings) {
    this.settings = settings;
  }

  /** A file that cannot be read has one part, and {@link #snapshot} of that says why. */
  List<Part> parts(TableFile file, Call call) {
    if (!file.format().hasParts()) {
      return List.of(Part.WHOLE);
    }
    try {
      return parts(key(file, Part.WHOLE), call);
    } catch (RecordsException e) {
      if (e.endedTheCall()) {
        throw e;
      }
      return List.of(Part.WHOLE);
    }
  }

  Snapshot snapshot(TableFile file, Part part, Call call) {
    Key key = key(file, part);
    if (file.format().hasParts()
        && !parts(new Key(file, key.stamp(), Part.WHOLE), call).contains(part)) {
      throw file.changed();
    }
    Table table = tables.getIfPresent(key);
    if (table == null) {
      table = tableLoads.load(key, call, () -> learn(key, tables, () -> study(key, call)));
    }
    return new Snapshot(table, key);
  }

  private List<Part> parts(Key key, Call call) {
    List<Part> known = parts.getIfPresent(key);
    if (known != null) {
      return known;
    }
    TableFile file = key.file();
    return partLoads.load(
        key, call, () -> learn(key, parts, () -> file.format().parts(file.path(), settings, call)));
  }

  private Table study(Key key, Call call) throws IOException {
    Table table = key.file().format().study(key.file().path(), key.part(), settings, call);
    Optional<HeldRows> held = HeldRows.of(table);
    return held.isPresent() ? table.withRows(held.get()) : table;
  }

  /** Parsers meet a damaged file with any exception, and a half-written one looks damaged. */
  private static <V> V learn(Key key, Cache<Key, V> cache, Callable<V> reading) {
    V learned;
    try {
      learned = reading.call();
    } catch (RecordsException e) {
      throw e;
    } catch (Exception e) {
      key.checkUnchanged();
      throw key.failure(e);
    }
    key.checkUnchanged();
    cache
        .asMap()
        .keySet()
        .removeIf(old -> old.file().equals(key.file()) && !old.stamp().equals(key.stamp()));
    cache.put(key, learned);
    return learned;
  }

  private static Key key(TableFile file, Part part) {
    try {
      Stamp stamp = Stamp.of(file.path());
      FileLimit.BYTES.check(stamp.size());
      return new Key(file, stamp, part);
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  private static int weight(Table table) {
    long rows = table.rows() instanceof HeldRows held ? held.bytes() : 0;
    return (int) (rows + (table.columns().size() + 1L) * BYTES_A_COLUMN);
  }
}
