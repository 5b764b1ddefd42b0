package io.recordsmcp.mcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.recordsmcp.call.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressNotifierTest {
  @Test
  void sendsFewNoticesThatOnlyGrowAndNeverPassTheirTotal() {
    AtomicLong millis = new AtomicLong();
    List<ProgressNotification> sent = new ArrayList<>();
    Progress progress =
        new ProgressNotifier(
            7,
            () -> millis.get() * 1_000_000,
            notice -> sent.add((ProgressNotification) notice.params()));

    progress.report(100, OptionalLong.of(300));
    millis.set(199);
    progress.report(200, OptionalLong.of(300));
    millis.set(500);
    progress.report(100, OptionalLong.of(300));
    progress.report(400, OptionalLong.of(300));

    assertThat(sent)
        .extracting(ProgressNotification::progress, ProgressNotification::total)
        .containsExactly(tuple(100.0, 300.0), tuple(400.0, null));
  }
}
