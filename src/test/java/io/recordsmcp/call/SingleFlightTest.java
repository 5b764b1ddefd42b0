package io.recordsmcp.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

final class SingleFlightTest {
  @Test
  void aWaitingCallTakesOverFromOneThatIsCancelled() throws InterruptedException {
    SingleFlight<String, String> loads = new SingleFlight<>();
    Call leader = newCall();
    CountDownLatch leading = new CountDownLatch(1);
    CompletableFuture<String> led =
        Workers.start(
            () ->
                loads.load(
                    "key",
                    leader,
                    () -> {
                      leading.countDown();
                      return leader.await(new CompletableFuture<String>());
                    }));
    leading.await();
    CompletableFuture<String> waited =
        Workers.start(() -> loads.load("key", newCall(), () -> "the waiter's own"));
    assertThatThrownBy(() -> waited.get(100, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);

    leader.cancel();

    assertThat(waited.join()).isEqualTo("the waiter's own");
    assertThatThrownBy(led::join).hasMessageContaining("cancelled");
  }

  private static Call newCall() {
    return new Call(Clock.systemUTC(), Duration.ofSeconds(30), Progress.UNHEARD);
  }
}
