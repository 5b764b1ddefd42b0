package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;
import io.recordsmcp.text.SqlText;
import java.sql.SQLException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Properties;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;

/**
 * DuckDB in this process, with no way to the network, its own settings, or files outside the store.
 */
final class EmbeddedDatabase implements Database {
  /**
   * What every connection shares.
   *
   * @param megabytes what DuckDB may use for all calls together
   * @param spill the folder for what does not fit in those; empty if there is none
   */
  record Settings(ZoneId zone, int megabytes, String store, String spill) {}

  private final Settings settings;
  private @Nullable DuckDBConnection root;

  EmbeddedDatabase(Settings settings) {
    this.settings = settings;
  }

  @Override
  public Workspace open(Call call) {
    try {
      return new EmbeddedWorkspace((DuckDBConnection) root().duplicate(), call);
    } catch (SQLException e) {
      throw EngineException.of(e);
    }
  }

  @Override
  public synchronized void close() {
    try {
      if (root != null) {
        root.close();
      }
    } catch (SQLException e) {
      throw EngineException.of(e);
    }
  }

  private synchronized DuckDBConnection root() throws SQLException {
    if (root == null) {
      root = connect();
    }
    return root;
  }

  private DuckDBConnection connect() throws SQLException {
    Properties options = new Properties();
    options.setProperty("autoinstall_known_extensions", "false");
    options.setProperty("autoload_known_extensions", "false");
    options.setProperty("temp_directory", settings.spill());
    options.setProperty("memory_limit", settings.megabytes() + "MiB");
    // On one thread, the same rows always give the same order and sums.
    options.setProperty("threads", "1");
    DuckDBConnection connection =
        (DuckDBConnection) new DuckDBDriver().connect("jdbc:duckdb:", options);
    try (java.sql.Statement setup = connection.createStatement()) {
      setup.execute("SET GLOBAL TimeZone = " + SqlText.literal(icuName(settings.zone())));
      // ICU would take its calendar from the host's locale: Buddhist years in Thailand.
      setup.execute("SET GLOBAL Calendar = 'gregorian'");
      // The operating system keeps the store's files in memory already, outside the cap.
      setup.execute("SET GLOBAL enable_external_file_cache = false");
      setup.execute(
          "SET GLOBAL allowed_directories = [%s, %s]"
              .formatted(SqlText.literal(settings.store()), SqlText.pathPattern(settings.store())));
      setup.execute("SET GLOBAL allowed_configs = ['max_temp_directory_size']");
      setup.execute("SET GLOBAL enable_external_access = false");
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
