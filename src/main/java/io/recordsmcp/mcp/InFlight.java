package io.recordsmcp.mcp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;

/** Counts unfinished work, so that it can be waited for. */
public final class InFlight {
  private int count;

  public synchronized void begin() {
    count++;
  }

  public synchronized void end() {
    count--;
    notifyAll();
  }

  /** False if more than {@code most} are still unfinished after the timeout. */
  public synchronized boolean awaitAtMost(int most, Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (count > most && deadline - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return count <= most;
  }
}
