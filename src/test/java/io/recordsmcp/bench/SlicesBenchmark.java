package io.recordsmcp.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.testing.TestServer;
import org.junit.jupiter.api.Test;

/** Caoliao's pages of 50, in turn and in time slices. docs/performance.md explains it. */
final class SlicesBenchmark {
  private static final int RECORDS = 5_000;
  private static final int LATENCY = 200;
  private static final String SQL = "SELECT count(DISTINCT _id) FROM site.records";

  /** The source cuts no slices for so low a rate, and TestServer does not hold it to the rate. */
  private static final int RATE_FOR_ONE_LANE = 2;

  @Test
  void compare() {
    try (FakeCaoliao caoliao = new FakeCaoliao(Plant.of(RECORDS, 0))) {
      measure("One page after another", caoliao, RATE_FOR_ONE_LANE);
      measure("In slices", caoliao, 1_000);
    }
  }

  private static void measure(String way, FakeCaoliao caoliao, int rate) {
    try (TestServer server =
        new TestServer(
            "sources: {site: %s}\nlimits: {call_seconds: 600}\n%s"
                .formatted(caoliao.settings(rate), TestServer.NO_ROW_CACHE))) {
      caoliao.misbehave(FakeCaoliao.NONE);
      server.rows(SQL);
      caoliao.takeRequests();
      caoliao.misbehave((request, proper) -> proper.get().withFixedDelay(LATENCY));
      long start = System.nanoTime();
      assertThat(server.rows(SQL)).containsExactly(String.valueOf(RECORDS));
      System.out.printf(
          "| %s | %.1f s | %d |%n",
          way, (System.nanoTime() - start) / 1e9, caoliao.takeRequests().size());
    }
  }
}
