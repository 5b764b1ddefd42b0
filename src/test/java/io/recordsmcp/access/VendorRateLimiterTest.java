package io.recordsmcp.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.upstream.RateLimit;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VendorRateLimiterTest {
  private static final RateLimit PER_MINUTE = new RateLimit(1_000, Duration.ofMinutes(1));
  private static final List<RateLimit> FEISHU = List.of(RateLimit.perSecond(50), PER_MINUTE);

  private final ManualClock clock = new ManualClock();
  private final VendorRateLimiter pacer = new VendorRateLimiter(new LocalBucketStore(clock));

  @Test
  void letsAWholeWindowGoAtOnceAndNoMore() {
    assertThat(burst("app", FEISHU)).isEqualTo(50);
    clock.advance(Duration.ofMillis(999));
    assertThat(burst("app", FEISHU)).isZero();
    assertThat(burst("another app", FEISHU)).isEqualTo(50);
  }

  @Test
  void usesNearlyAllOfBothWindowsAndNeverMore() {
    List<Long> sent = new ArrayList<>();
    for (long millis = 0; millis < 150_000; millis += 550) {
      for (int count = burst("app", FEISHU); count > 0; count--) {
        sent.add(millis);
      }
      clock.advance(Duration.ofMillis(550));
    }

    assertNeverMore(sent, 50, 1_000);
    assertNeverMore(sent, 1_000, 60_000);
    assertThat(sent.get(399)).isLessThan(10_000);
    assertThat(sent).hasSizeGreaterThan(2_500);
  }

  @Test
  void sourcesWithDifferentRatesShareTheirCredential() {
    assertThat(burst("app", List.of(RateLimit.perSecond(10)))).isEqualTo(10);
    assertThat(IntStream.range(0, 50).filter(attempt -> goesAtOnce("app", FEISHU))).hasSize(40);
  }

  @Test
  void aVeryHighRateIsSpreadOverItsWindow() {
    assertThat(burst("app", List.of(RateLimit.perSecond(1_000_000)))).isEqualTo(1_000);
    clock.advance(Duration.ofMillis(2));
    assertThat(burst("app", List.of(RateLimit.perSecond(1_000_000)))).isEqualTo(1_000);
  }

  @Test
  void saysHowLongToWaitWhenTheTurnIsPastTheDeadline() {
    List<RateLimit> rate = List.of(new RateLimit(1, Duration.ofMinutes(1)));
    Call call = new Call(clock, Duration.ofSeconds(45), Progress.UNHEARD);
    pacer.acquire("app", rate, call);

    assertThatThrownBy(() -> pacer.acquire("app", rate, call)).hasMessageContaining("Wait 61 s");
  }

  @Test
  void parallelLanesWaitTheirTurn() {
    VendorRateLimiter real = new VendorRateLimiter(new LocalBucketStore(Clock.systemUTC()));
    List<RateLimit> rate = List.of(new RateLimit(10, Duration.ofMillis(100)), PER_MINUTE);
    Call call = new Call(Clock.systemUTC(), Duration.ofSeconds(30), Progress.UNHEARD);
    long start = System.nanoTime();

    Workers.map(
        IntStream.range(0, 41).boxed().toList(),
        12,
        call,
        request -> {
          real.acquire("app", rate, call);
          return request;
        });

    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(400));
  }

  private static void assertNeverMore(List<Long> sent, int requests, long millis) {
    assertThat(IntStream.range(requests, sent.size()))
        .allMatch(index -> sent.get(index) - sent.get(index - requests) > millis);
  }

  private int burst(String credential, List<RateLimit> rate) {
    int count = 0;
    while (goesAtOnce(credential, rate)) {
      count++;
    }
    return count;
  }

  private boolean goesAtOnce(String credential, List<RateLimit> rate) {
    try {
      pacer.acquire(credential, rate, new Call(clock, Duration.ofNanos(1), Progress.UNHEARD));
      return true;
    } catch (RecordsException noTurn) {
      return false;
    }
  }
}
