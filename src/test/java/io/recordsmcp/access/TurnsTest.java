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
class TurnsTest {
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
  void aFullLineRefusesUntilSomeoneLeaves() {
    CallerLines lines = new CallerLines(1);
    List<CallerLines.Place> places = new ArrayList<>();
    while (places.size() < CallerLines.LONGEST) {
      places.add(lines.join(Caller.LOCAL));
    }
    assertThatThrownBy(() -> lines.join(Caller.LOCAL)).hasMessageContaining("512 calls in flight");

    places.get(0).close();
    places.get(0).close();

    assertThat(lines.join(Caller.LOCAL).turn()).isNotDone();
    assertThat(places.get(1).turn()).isDone();
    assertThat(places.get(2).turn()).isNotDone();
  }

  /** Three calls run and three wait; another caller asks; then the first three end. */
  private CompletableFuture<Boolean> releaseBacklogOfThree(Duration slow, Duration sinceOther)
      throws InterruptedException {
    Turns turns = new Turns(3, 1, slow, clock);
    CompletableFuture<Boolean> firstEnd = new CompletableFuture<>();
    CompletableFuture<Boolean> backlogEnd = new CompletableFuture<>();
    for (int index = 0; index < 6; index++) {
      CompletableFuture<Boolean> end = index < 3 ? firstEnd : backlogEnd;
      Thread thread = new Thread(() -> turns.inTurn(Caller.LOCAL, newCall(), () -> runUntil(end)));
      thread.start();
      if (index < 3) {
        started.acquire();
      }
      while (index >= 3 && thread.getState() != Thread.State.TIMED_WAITING) {
        Thread.sleep(1);
      }
    }
    turns.inTurn(OTHER, newCall(), () -> true);
    clock.advance(sinceOther);
    firstEnd.complete(true);
    return backlogEnd;
  }

  private boolean runUntil(CompletableFuture<Boolean> end) {
    started.release();
    return end.join();
  }

  private Call newCall() {
    return new Call(clock, Duration.ofSeconds(50), Progress.UNHEARD);
  }
}
