package io.recordsmcp.engine.duckdb;

import io.recordsmcp.text.SqlText;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;

/**
 * The three databases of the engine's process. None can reach the network or change its settings.
 *
 * <ul>
 *   <li>Statements run in the first, which can use no file outside the store.
 *   <li>They are parsed and bound in the second, which has no rows and can use no file at all.
 *   <li>Users' Parquet files are read in the third, where no caller's statement runs.
 * </ul>
 */
final class EmbeddedDatabase {
  private static final int MOST_IDLE_CONNECTIONS = 32;

  /**
   * What every connection shares.
   *
   * @param megabytes what DuckDB may use for all calls together
   * @param spill the folder for what does not fit in those; empty if there is none
   */
  record Settings(ZoneId zone, int megabytes, String store, String spill) {}

  /** An idle connection that has these views, and nothing else. */
  private record WithViews(List<String> views, DuckDBConnection connection) {}

  private final Settings settings;
  private final DuckDBConnection running;
  private final DuckDBConnection dry;
  private final BlockingDeque<DryRunner> idle = new LinkedBlockingDeque<>(MOST_IDLE_CONNECTIONS);
  private final Deque<WithViews> withViews = new ArrayDeque<>();
  private @Nullable DuckDBConnection files;
  private volatile long spillBytes = -1;

  EmbeddedDatabase(Settings settings) throws SQLException {
    this.settings = settings;
    String zone = "TimeZone = " + SqlText.literal(icuName(settings.zone()));
    running =
        start(
            settings.spill(),
            false,
            zone,
            "allowed_directories = [%s, %s]"
                .formatted(
                    SqlText.literal(settings.store()), SqlText.pathPattern(settings.store())),
            "allowed_configs = ['max_temp_directory_size']",
            "enable_external_access = false");
    dry = start("", false, zone, "enable_external_access = false");
    idle.add(new DryRunner(dry.duplicate()));
  }

  /** A connection that has the views which these statements make, and nothing else. */
  DuckDBConnection connect(List<String> views) throws SQLException {
    synchronized (withViews) {
      for (Iterator<WithViews> kept = withViews.iterator(); kept.hasNext(); ) {
        WithViews next = kept.next();
        if (next.views().equals(views)) {
          kept.remove();
          return next.connection();
        }
      }
    }
    DuckDBConnection connection = running.duplicate();
    try (java.sql.Statement create = connection.createStatement()) {
      for (String view : views) {
        create.execute(view);
      }
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** Keeps a connection for the next statement over the same files, which then opens none twice. */
  void keep(List<String> views, DuckDBConnection connection) throws SQLException {
    WithViews oldest;
    synchronized (withViews) {
      withViews.addFirst(new WithViews(List.copyOf(views), connection));
      oldest = withViews.size() > MOST_IDLE_CONNECTIONS ? withViews.removeLast() : null;
    }
    if (oldest != null) {
      oldest.connection().close();
    }
  }

  synchronized Connection connectToFiles() throws SQLException {
    if (files == null) {
      files = start("", true, "TimeZone = 'UTC'");
    }
    return files.duplicate();
  }

  DryRunner takeDryRunner() throws SQLException {
    DryRunner runner = idle.pollFirst();
    return runner != null ? runner : new DryRunner(dry.duplicate());
  }

  void giveBack(DryRunner runner) throws SQLException {
    if (!idle.offerFirst(runner)) {
      runner.close();
    }
  }

  void limitSpilling(long bytes) {
    if (bytes == spillBytes) {
      return;
    }
    try (Connection connection = running.duplicate();
        java.sql.Statement set = connection.createStatement()) {
      set.execute("SET GLOBAL max_temp_directory_size = '%d bytes'".formatted(bytes));
      spillBytes = bytes;
    } catch (SQLException e) {
      // Running statements may have spilled more already. They keep the limit that they had.
      if (!String.valueOf(e.getMessage()).contains("max_temp_directory_size")) {
        throw EngineException.of(e);
      }
    }
  }

  /**
   * @param streaming whether rows come as they are read. An error after the first then looks like
   *     the end of the rows, so whoever reads them must count them
   */
  private DuckDBConnection start(String spill, boolean streaming, String... own)
      throws SQLException {
    Properties options = new Properties();
    options.setProperty("autoinstall_known_extensions", "false");
    options.setProperty("autoload_known_extensions", "false");
    options.setProperty("temp_directory", spill);
    options.setProperty("memory_limit", settings.megabytes() + "MiB");
    // On one thread, the same rows always give the same order and sums.
    options.setProperty("threads", "1");
    options.setProperty(DuckDBDriver.JDBC_STREAM_RESULTS, String.valueOf(streaming));
    DuckDBConnection connection =
        (DuckDBConnection) new DuckDBDriver().connect("jdbc:duckdb:", options);
    try (java.sql.Statement setup = connection.createStatement()) {
      // ICU would take its calendar from the host's locale: Buddhist years in Thailand.
      setup.execute("SET GLOBAL Calendar = 'gregorian'");
      // The operating system keeps files in memory already, outside the cap.
      setup.execute("SET GLOBAL enable_external_file_cache = false");
      for (String setting : own) {
        setup.execute("SET GLOBAL " + setting);
      }
      setup.execute("SET GLOBAL lock_configuration = true");
    }
    return connection;
  }

  private static String icuName(ZoneId zone) {
    if (!(zone.normalized() instanceof ZoneOffset offset)) {
      return zone.getId();
    }
    // The Etc zones count westward.
    return String.format(Locale.ROOT, "Etc/GMT%+d", -offset.getTotalSeconds() / 3600);
  }
}
