package io.recordsmcp.source.caoliao;

import io.recordsmcp.source.RemoteSourceContractTest;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/** The contract under several readings of Caoliao's unverified behaviour. */
final class CaoliaoContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Site site = Plant.of(190, 56);
    private final Quirk[] quirks;
    private final List<ExpectedTable> tables;
    private FakeCaoliao caoliao;

    Under(Quirk... quirks) {
      this.quirks = quirks;
      this.tables = Plant.expected(site, Set.of(quirks));
    }

    @Override
    protected String start() {
      caoliao = new FakeCaoliao(site, quirks);
      return caoliao.settings();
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
      return caoliao;
    }

    @Override
    protected long seed() {
      return Arrays.toString(quirks).hashCode();
    }
  }

  @Nested
  final class InclusiveWithOffsets extends Under {
    InclusiveWithOffsets() {
      super(Quirk.SHUFFLED_TIES, Quirk.CASE_SENSITIVE_SEARCH);
    }
  }

  @Nested
  final class ExclusiveAndSparse extends Under {
    ExclusiveAndSparse() {
      super(
          Quirk.EXCLUSIVE_BOUNDS,
          Quirk.KEYSET_TOKENS,
          Quirk.SPARSE_REPLIES,
          Quirk.NO_CODE_IDS,
          Quirk.ERRORS_INSIDE_200);
    }
  }

  @Nested
  final class WithoutTotals extends Under {
    WithoutTotals() {
      super(Quirk.NO_TOTALS, Quirk.NO_CODE_IDS, Quirk.UNAUDITED_IS_PENDING);
    }
  }
}
