package io.recordsmcp.kit.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestClock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

final class VerdictsTest {
  private final TestClock clock = new TestClock();
  private final AtomicReference<String> file = new AtomicReference<>();

  @Test
  void aRunningServerTakesUpWhatDoctorFinds() {
    Verdicts server = new Verdicts("crm", clock, () -> Optional.ofNullable(file.get()), file::set);
    server.put("orders", Capability.TOTALS, Verdict.HOLDS);
    clock.advance(Duration.ofSeconds(1));

    new Verdicts("crm", clock, Optional::empty, file::set)
        .put("orders", Capability.TOTALS, Verdict.MISCOUNTED);
    clock.advance(Duration.ofSeconds(5));
    assertThat(server.get("orders", Capability.TOTALS)).contains(Verdict.MISCOUNTED);
  }
}
