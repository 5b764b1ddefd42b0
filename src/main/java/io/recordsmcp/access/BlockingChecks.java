package io.recordsmcp.access;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/**
 * A few threads for a check that may wait on Redis or on the issuer's keys. A burst of requests
 * queues here, where a thread for each would take memory without bound.
 */
final class BlockingChecks {
  private static final int THREADS = 4;

  private BlockingChecks() {}

  static Executor newPool(String name) {
    return Executors.newFixedThreadPool(
        THREADS,
        task -> {
          Thread thread = new Thread(task, name);
          thread.setDaemon(true);
          return thread;
        });
  }
}
