package io.recordsmcp.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.bucket4j.Bandwidth;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import io.recordsmcp.config.Secret;
import io.recordsmcp.upstream.RateLimit;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FailoverBucketStoreTest {
  private static final Bandwidth TEN =
      Bandwidth.builder().capacity(10).refillGreedy(10, Duration.ofMinutes(1)).build();

  private final ManualClock clock = new ManualClock();
  @AutoClose private final TestRedis redis = new TestRedis();

  @AutoClose
  private final BucketStore one = new FailoverBucketStore(new Secret(redis.address()), clock);

  @AutoClose
  private final BucketStore other = new FailoverBucketStore(new Secret(redis.address()), clock);

  FailoverBucketStoreTest() throws IOException {}

  @Test
  void twoInstancesShareAVendorsWindowAndUseAllOfIt() throws IOException {
    redis.start();
    List<RateLimit> rate = List.of(new RateLimit(20, Duration.ofMinutes(1)));
    Call call = new Call(clock, Duration.ofSeconds(30), Progress.UNHEARD);

    for (int request = 0; request < 20; request++) {
      new VendorRateLimiter(request < 15 ? one : other).acquire("app", rate, call);
    }

    assertThatThrownBy(() -> new VendorRateLimiter(other).acquire("app", rate, call))
        .hasMessageContaining("no turn");
  }

  @Test
  void aBurstOnOneBucketGetsExactlyItsLimit() throws IOException {
    redis.start();
    Bandwidth limit =
        Bandwidth.builder().capacity(300).refillGreedy(300, Duration.ofMinutes(1)).build();

    assertThat(admitted(400, "burst", limit)).isEqualTo(300);
  }

  @Test
  void limitsFallBackToEachInstanceAndAreSharedAgainByThemselves() throws Exception {
    assertThat(admittedOf40("down at the start")).isEqualTo(20);

    redis.start();
    awaitSharing();
    assertThat(admittedOf40("up")).isEqualTo(10);

    redis.stop();
    assertThat(admittedOf40("stopped")).isEqualTo(20);

    redis.start();
    awaitSharing();
    assertThat(admittedOf40("back")).isEqualTo(10);
  }

  private void awaitSharing() throws InterruptedException {
    String name = "probe";
    while (one.nextTicket(name) + 1 != other.nextTicket(name)) {
      name = "probe " + System.nanoTime();
      Thread.sleep(50);
    }
  }

  private int admittedOf40(String name) {
    return admitted(40, name, TEN);
  }

  private int admitted(int atOnce, String name, Bandwidth limit) {
    List<Boolean> admitted =
        Workers.map(
            IntStream.range(0, atOnce).mapToObj(index -> index % 2 == 0 ? one : other).toList(),
            atOnce,
            new Call(clock, Duration.ofSeconds(30), Progress.UNHEARD),
            instance -> instance.use(name, limit, bucket -> bucket.tryConsume(1)));
    return Collections.frequency(admitted, true);
  }
}
