package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;
import java.time.ZoneId;

public interface Database extends AutoCloseable {
  /**
   * What every connection shares.
   *
   * @param megabytes what DuckDB may use for all calls together
   */
  record Settings(ZoneId zone, int megabytes) {}

  /** Starts the database if this is its first use. The workspace's work ends when the call does. */
  Workspace open(Call call);

  @Override
  void close();
}
