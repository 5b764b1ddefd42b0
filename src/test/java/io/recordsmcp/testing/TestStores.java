package io.recordsmcp.testing;

import io.recordsmcp.call.Call;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.StoreSettings;
import io.recordsmcp.engine.duckdb.ChildDatabase;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.FileCursor;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Stores under {@code target}, so that no test writes to the real cache folder. */
public final class TestStores {
  public static final Path PARENT = Path.of("target", "stores").toAbsolutePath();

  private static final Map<List<Object>, Database> SHARED = new ConcurrentHashMap<>();

  private TestStores() {}

  /** A path that no store has had. */
  public static Path newPath() {
    return PARENT.resolve(UUID.randomUUID().toString());
  }

  public static Store empty() {
    return new Store(new StoreSettings(newPath(), 4_096), Clock.systemUTC());
  }

  /**
   * Starting the engine's process takes a second, so servers with the usual store share one. It
   * ends with this JVM.
   */
  public static Database database(Configuration configuration, Store store) {
    ZoneId zone = configuration.zone();
    int megabytes = configuration.limits().engineMegabytes();
    if (!configuration.store().path().startsWith(PARENT)
        || configuration.store().megabytes() != 4_096) {
      return new ChildDatabase(zone, megabytes, store);
    }
    Database shared = shared(zone, megabytes);
    return new Database() {
      @Override
      public Workspace open(Call call) {
        return shared.open(call);
      }

      @Override
      public <T, E extends Exception> T rerunning(Call call, Work<T, E> work) throws E {
        return shared.rerunning(call, work);
      }

      @Override
      public void close() {}
    };
  }

  /** For a source that is used without a server. */
  public static FileQueries fileQueries() {
    return sql -> new FileCursor(shared(TestServer.ZONE, 320), Clock.systemUTC(), sql);
  }

  private static Database shared(ZoneId zone, int megabytes) {
    return SHARED.computeIfAbsent(
        List.of(zone, megabytes),
        first ->
            new ChildDatabase(
                zone, megabytes, new Store(new StoreSettings(PARENT, 4_096), Clock.systemUTC())));
  }

  /** The files of a store whose names end like this. */
  public static List<Path> files(Path store, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(store)) {
      return all.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }
}
