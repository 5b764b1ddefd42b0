package io.recordsmcp.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
final class FairQueueTest {
  private final CompletableFuture<String> release = new CompletableFuture<>();
  private final ManualClock clock = new ManualClock();
  private FairQueue queue;

  @Test
  void callersTakeTurnsAndKeepTheirOwnOrder() {
    queue = newQueue(8, 1, 100);
    List<String> ran = new CopyOnWriteArrayList<>();
    List<CompletableFuture<?>> calls = new ArrayList<>(List.of(hold("first", 1)));
    for (String name : List.of("a1", "a2", "a3", "b1", "b2", "c1")) {
      calls.add(queue.submit(name.substring(0, 1), 1, newCall(50_000), () -> ran.add(name)));
    }

    release.complete("");
    calls.forEach(CompletableFuture::join);

    assertThat(ran).containsExactly("a1", "b1", "c1", "a2", "b2", "a3");
  }

  @Test
  void busyCallersCannotTakeEveryPlace() {
    queue = newQueue(8, 8, 100);
    List<CompletableFuture<String>> busy =
        IntStream.range(0, 20).mapToObj(each -> hold("busy" + each % 2, 1)).toList();

    assertThat(queue.submit("other", 1, newCall(50_000), () -> "ran").join()).isEqualTo("ran");
    assertThatThrownBy(queue.submit("busy0", 1, newCall(20), () -> "ran")::join)
        .hasMessageContaining("waited its turn");
    release.complete("done");
    assertThat(busy).allMatch(call -> call.join().equals("done"));
  }

  @Test
  void aFullQueueRefusesTheCallerThatHoldsTheMost() {
    queue = newQueue(1, 1, 100);
    List<CompletableFuture<String>> kept =
        new ArrayList<>(List.of(hold("greedy", 40), hold("greedy", 30)));
    CompletableFuture<String> newest = hold("greedy", 30);

    kept.add(hold("modest", 10));

    assertThatThrownBy(newest::join).hasMessageContaining("queue is full");
    assertThatThrownBy(hold("greedy", 30)::join).hasMessageContaining("queue is full");
    release.complete("done");
    assertThat(kept).allMatch(call -> call.join().equals("done"));
    assertThat(hold("greedy", 100).join()).isEqualTo("done");
  }

  @Test
  void aCancelledCallLeavesTheQueueAtOnce() {
    queue = newQueue(1, 1, 2);
    CompletableFuture<String> running = hold("ann", 1);
    Call call = newCall(50_000);
    CompletableFuture<String> waiting = queue.submit("ann", 1, call, () -> "ran");

    call.cancel();
    CompletableFuture<String> next = hold("ann", 1);

    assertThatThrownBy(waiting::join).hasMessageContaining("cancelled");
    release.complete("done");
    assertThat(List.of(running.join(), next.join())).containsOnly("done");
  }

  @ParameterizedTest
  @CsvSource({"3600000, 0, 1", "3600000, 3, 3", "5, 0, 3"})
  void aBacklogOfQuickCallsYieldsWhileAnotherCallerIsActive(
      int slowMillis, int secondsSinceOther, int running) throws InterruptedException {
    queue =
        new FairQueue(new FairQueue.Capacity(3, 1, Duration.ofMillis(slowMillis), 48, 100), clock);
    Semaphore started = new Semaphore(0);
    CompletableFuture<String> end = new CompletableFuture<>();
    List<CompletableFuture<String>> calls = new ArrayList<>();
    for (int index = 0; index < 6; index++) {
      calls.add(
          index < 3
              ? hold("busy", 1)
              : queue.submit(
                  "busy",
                  1,
                  newCall(50_000),
                  () -> {
                    started.release();
                    return end.join();
                  }));
    }
    queue.submit("other", 1, newCall(50_000), () -> "ran").join();
    clock.advance(Duration.ofSeconds(secondsSinceOther));

    release.complete("done");

    started.acquire(running);
    assertThat(started.tryAcquire(200, TimeUnit.MILLISECONDS)).isFalse();
    end.complete("done");
    assertThat(calls).allMatch(call -> call.join().equals("done"));
  }

  private FairQueue newQueue(int perCaller, int running, long bytes) {
    return new FairQueue(
        new FairQueue.Capacity(perCaller, perCaller, Duration.ZERO, running, bytes), clock);
  }

  private CompletableFuture<String> hold(String caller, long bytes) {
    return queue.submit(caller, bytes, newCall(50_000), release::join);
  }

  private static Call newCall(long millis) {
    return new Call(Clock.systemUTC(), Duration.ofMillis(millis), Progress.UNHEARD);
  }
}
