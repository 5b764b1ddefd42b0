package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.RemoteSourceContractTest;
import java.util.Arrays;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/** The contract under several readings of Caoliao's unverified behaviour. */
final class CaoliaoContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Quirk[] quirks;

    Under(Quirk... quirks) {
      this.quirks = quirks;
    }

    @Override
    protected Fixture startVendor() {
      Site site = Plant.of(190, 56);
      FakeCaoliao caoliao = new FakeCaoliao(site, quirks);
      return new Fixture(
          caoliao,
          caoliao.settings(),
          Plant.expected(site, Set.of(quirks)),
          Arrays.toString(quirks).hashCode());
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
