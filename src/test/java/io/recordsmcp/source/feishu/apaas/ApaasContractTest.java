package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.RemoteSourceContractTest;
import org.junit.jupiter.api.Nested;

/**
 * The contract under each reading of Feishu's unverified behaviour, with and without native
 * metadata.
 */
final class ApaasContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Quirks quirks;
    private final boolean withMetadata;

    Under(Quirks quirks, boolean withMetadata) {
      this.quirks = quirks;
      this.withMetadata = withMetadata;
    }

    @Override
    protected Fixture startVendor() {
      Crm crm = Crm.of(620);
      FakeFeishu feishu = new FakeFeishu(quirks, crm.objects());
      return new Fixture(
          feishu,
          feishu.settings(withMetadata),
          crm.expected(withMetadata || !quirks.older()),
          quirks.hashCode());
    }
  }

  @Nested
  final class StrictWithoutMetadata extends Under {
    StrictWithoutMetadata() {
      super(Quirks.PLAIN, false);
    }
  }

  @Nested
  final class LooseAndNullishWithMetadata extends Under {
    LooseAndNullishWithMetadata() {
      super(new Quirks(true, true, false), true);
    }
  }

  @Nested
  final class LooseAndOlderWithoutMetadata extends Under {
    LooseAndOlderWithoutMetadata() {
      super(new Quirks(true, false, true), false);
    }
  }

  @Nested
  final class NullishAndOlderWithMetadata extends Under {
    NullishAndOlderWithMetadata() {
      super(new Quirks(false, true, true), true);
    }
  }
}
