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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
final class FairQueueTest {
  private final CompletableFuture<String> release = new CompletableFuture<>();
  private FairQueue queue;

  @Test
  void callersTakeTurnsAndKeepTheirOwnOrder() {
    queue = new FairQueue(new FairQueue.Capacity(8, 1, 100));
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
    queue = new FairQueue(new FairQueue.Capacity(8, 8, 100));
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
    queue = new FairQueue(new FairQueue.Capacity(1, 1, 100));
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
    queue = new FairQueue(new FairQueue.Capacity(1, 1, 2));
    CompletableFuture<String> running = hold("ann", 1);
    Call call = newCall(50_000);
    CompletableFuture<String> waiting = queue.submit("ann", 1, call, () -> "ran");

    call.cancel();
    CompletableFuture<String> next = hold("ann", 1);

    assertThatThrownBy(waiting::join).hasMessageContaining("cancelled");
    release.complete("done");
    assertThat(List.of(running.join(), next.join())).containsOnly("done");
  }

  private CompletableFuture<String> hold(String caller, long bytes) {
    return queue.submit(caller, bytes, newCall(50_000), release::join);
  }

  private static Call newCall(long millis) {
    return new Call(Clock.systemUTC(), Duration.ofMillis(millis), Progress.UNHEARD);
  }
}
