package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;

public interface Database extends AutoCloseable {
  /** Starts the database if this is its first use. The workspace's work ends when the call does. */
  Workspace open(Call call);

  @Override
  void close();
}
