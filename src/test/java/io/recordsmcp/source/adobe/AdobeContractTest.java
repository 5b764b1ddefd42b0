package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.RemoteSourceContractTest;
import java.util.Arrays;
import org.junit.jupiter.api.Nested;

/** The contract under each reading of Reactor's unverified behaviour. */
final class AdobeContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Quirk[] readings;

    Under(Quirk... readings) {
      this.readings = readings;
    }

    @Override
    protected Fixture startVendor() {
      Tags tags = Tags.company();
      FakeReactor reactor = new FakeReactor(tags, readings);
      return new Fixture(
          reactor, reactor.settings(), tags.expected(), Arrays.toString(readings).hashCode());
    }
  }

  @Nested
  final class ExactNamesAndUnstableTies extends Under {
    ExactNamesAndUnstableTies() {
      super(Quirk.EXACT_NAMES, Quirk.UNSTABLE_TIES, Quirk.WINDOW, Quirk.MATCH_SCORE);
    }
  }

  @Nested
  final class NamesByTermsAndNoSortOnId extends Under {
    NamesByTermsAndNoSortOnId() {
      super(Quirk.IGNORES_SORT_ON_ID, Quirk.UNSTABLE_TIES, Quirk.DELETED_SHOW, Quirk.NAMES_RULE);
    }
  }
}
