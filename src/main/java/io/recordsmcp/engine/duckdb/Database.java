package io.recordsmcp.engine.duckdb;

import io.recordsmcp.call.Call;

public interface Database extends AutoCloseable {
  /** Work that opens its own workspaces, and can start afresh. */
  @FunctionalInterface
  interface Work<T, E extends Exception> {
    T run() throws E;
  }

  /** Starts the database if this is its first use. The workspace's work ends when the call does. */
  Workspace open(Call call);

  /** Does the work again where it may have failed for another's fault, as {@link Reruns} says. */
  <T, E extends Exception> T rerunning(Call call, Work<T, E> work) throws E;

  @Override
  void close();
}
