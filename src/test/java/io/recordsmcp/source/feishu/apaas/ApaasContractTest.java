package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.source.RemoteSourceContractTest;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import java.util.List;
import org.junit.jupiter.api.Nested;

/**
 * The contract under each reading of Feishu's unverified behaviour, with and without native
 * metadata.
 */
final class ApaasContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Reading reading;
    private final boolean withMetadata;
    private final Crm crm = Crm.of(620);
    private final List<ExpectedTable> tables;
    private FakeFeishu feishu;

    Under(Reading reading, boolean withMetadata) {
      this.reading = reading;
      this.withMetadata = withMetadata;
      this.tables = crm.expected(withMetadata || !reading.older());
    }

    @Override
    protected String start() {
      feishu = new FakeFeishu(reading, crm.objects());
      return feishu.settings(withMetadata);
    }

    @Override
    protected List<ExpectedTable> tables() {
      return tables;
    }

    @Override
    protected String keyword() {
      return "zephyr";
    }

    @Override
    protected FakeVendor vendor() {
      return feishu;
    }

    @Override
    protected long seed() {
      return reading.hashCode();
    }
  }

  @Nested
  final class StrictWithoutMetadata extends Under {
    StrictWithoutMetadata() {
      super(Reading.PLAIN, false);
    }
  }

  @Nested
  final class LooseAndNullishWithMetadata extends Under {
    LooseAndNullishWithMetadata() {
      super(new Reading(true, true, false), true);
    }
  }

  @Nested
  final class LooseAndOlderWithoutMetadata extends Under {
    LooseAndOlderWithoutMetadata() {
      super(new Reading(true, false, true), false);
    }
  }

  @Nested
  final class NullishAndOlderWithMetadata extends Under {
    NullishAndOlderWithMetadata() {
      super(new Reading(false, true, true), true);
    }
  }
}
