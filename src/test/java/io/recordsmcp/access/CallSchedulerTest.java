package io.recordsmcp.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class CallSchedulerTest {
  private static final Caller OTHER = new Caller("other", Optional.empty());
  private static final Duration NEVER = Duration.ofHours(1);

  private final ManualClock clock = new ManualClock();
  private final Semaphore started = new Semaphore(0);

  @Test
  void aBacklogGivesWayWhileAnotherCallerIsAbout() throws Exception {
    CompletableFuture<Boolean> end = releaseBacklogOfThree(NEVER, Duration.ZERO);

    started.acquire();
    assertThat(started.tryAcquire(200, TimeUnit.MILLISECONDS)).isFalse();
    end.complete(true);
    assertThat(started.tryAcquire(2, 30, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void aBacklogRunsAtFullWidthOnceTheOthersHaveGone() throws Exception {
    CompletableFuture<Boolean> end = releaseBacklogOfThree(NEVER, Duration.ofSeconds(3));

    assertThat(started.tryAcquire(3, 30, TimeUnit.SECONDS)).isTrue();
    end.complete(true);
  }

  @Test
  void slowCallsDoNotHoldUpTheirBacklog() throws Exception {
    CompletableFuture<Boolean> end = releaseBacklogOfThree(Duration.ofMillis(5), Duration.ZERO);

    assertThat(started.tryAcquire(3, 30, TimeUnit.SECONDS)).isTrue();
    end.complete(true);
  }

  @Test
  void busyCallersCannotTakeEveryPlaceOnTheServer() throws Exception {
    CallScheduler scheduler =
        new CallScheduler(new CallScheduler.Concurrency(8, 1, 3, NEVER), clock);
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    for (int index = 0; index < 5; index++) {
      new Thread(() -> scheduler.schedule(Caller.LOCAL, newCall(), () -> runUntil(end))).start();
      started.acquire();
    }

    assertThatThrownBy(() -> scheduler.schedule(Caller.LOCAL, impatientCall(), () -> "ran"))
        .hasMessageContaining("The server is busy");
    assertThat(scheduler.schedule(OTHER, newCall(), () -> "ran")).isEqualTo("ran");
    end.complete(true);
  }

  @Test
  void aFullLineRefusesUntilSomeoneLeaves() {
    FifoQueues lines = new FifoQueues(1, "Wait.");
    List<FifoQueues.Ticket> places = new ArrayList<>();
    while (places.size() < FifoQueues.LONGEST) {
      places.add(lines.join("ann"));
    }
    assertThatThrownBy(() -> lines.join("ann"))
        .hasMessage("512 calls are in flight already. Wait.");

    places.get(0).close();
    places.get(0).close();

    assertThat(lines.join("ann").aheadAtJoining()).isEqualTo(511);
    places.get(1).awaitTurn(impatientCall());
    assertThatThrownBy(() -> places.get(2).awaitTurn(impatientCall()))
        .hasMessageContaining("waited its turn");
  }

  /** Three calls run and three wait; another caller asks; then the first three end. */
  private CompletableFuture<Boolean> releaseBacklogOfThree(Duration slow, Duration sinceOther)
      throws InterruptedException {
    CallScheduler scheduler =
        new CallScheduler(new CallScheduler.Concurrency(3, 1, 10, slow), clock);
    CompletableFuture<Boolean> firstEnd = new CompletableFuture<>();
    CompletableFuture<Boolean> backlogEnd = new CompletableFuture<>();
    for (int index = 0; index < 6; index++) {
      CompletableFuture<Boolean> end = index < 3 ? firstEnd : backlogEnd;
      Thread thread =
          new Thread(() -> scheduler.schedule(Caller.LOCAL, newCall(), () -> runUntil(end)));
      thread.start();
      if (index < 3) {
        started.acquire();
      }
      while (index >= 3 && thread.getState() != Thread.State.TIMED_WAITING) {
        Thread.sleep(1);
      }
    }
    scheduler.schedule(OTHER, newCall(), () -> true);
    clock.advance(sinceOther);
    firstEnd.complete(true);
    return backlogEnd;
  }

  private boolean runUntil(CompletableFuture<Boolean> end) {
    started.release();
    return end.join();
  }

  private Call impatientCall() {
    return new Call(clock, Duration.ofMillis(20), Progress.UNHEARD);
  }

  private Call newCall() {
    return new Call(clock, Duration.ofSeconds(50), Progress.UNHEARD);
  }
}
