package io.recordsmcp.engine;

import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.Tpch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TPC-H's 22 published answers at scale 0.01. */
final class TpchTest {
  private static final String ROOMY = "\nlimits: {answer_tokens: 200000, call_seconds: 300}";

  @Test
  void fromCsvFiles(@TempDir Path folder) throws IOException {
    Tpch.writeCsv(folder, 0.01);
    try (TestServer server =
        new TestServer("sources: {local: {type: files, path: '%s'}}".formatted(folder) + ROOMY)) {
      Tpch.NUMBERS.forEach(
          number -> Tpch.assertPublished(number, server.rows(Tpch.statement(number))));
    }
  }

  /** The largest objects are copied, and the others are read from the vendor each time. */
  @Test
  void fromApaas() {
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, Tpch.apaasObjects(0.01));
        TestServer server =
            new TestServer(
                "sources: {crm: %s}"
                        .formatted(
                            feishu
                                .settings(true)
                                .replace("namespace:", "requests_per_second: 10000, namespace:"))
                    + ROOMY)) {
      List.of("lineitem", "orders").forEach(server::sync);
      Tpch.NUMBERS.forEach(
          number -> Tpch.assertPublished(number, server.rows(Tpch.statement(number))));
    }
  }
}
