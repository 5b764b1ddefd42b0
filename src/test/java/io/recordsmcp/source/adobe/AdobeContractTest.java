package io.recordsmcp.source.adobe;

import io.recordsmcp.source.RemoteSourceContractTest;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Nested;

/** The contract under each reading of Reactor's unverified behaviour. */
final class AdobeContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Tags tags = Tags.company();
    private final List<ExpectedTable> tables = tags.expected();
    private final Reading[] readings;
    private FakeReactor reactor;

    Under(Reading... readings) {
      this.readings = readings;
    }

    @Override
    protected String start() {
      reactor = new FakeReactor(tags, readings);
      return reactor.settings();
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
      return reactor;
    }

    @Override
    protected long seed() {
      return Arrays.toString(readings).hashCode();
    }
  }

  @Nested
  final class ExactNamesAndUnstableTies extends Under {
    ExactNamesAndUnstableTies() {
      super(Reading.EXACT_NAMES, Reading.UNSTABLE_TIES, Reading.WINDOW, Reading.MATCH_SCORE);
    }
  }

  @Nested
  final class NamesByTermsAndNoSortOnId extends Under {
    NamesByTermsAndNoSortOnId() {
      super(
          Reading.IGNORES_SORT_ON_ID,
          Reading.UNSTABLE_TIES,
          Reading.DELETED_SHOW,
          Reading.NAMES_RULE);
    }
  }
}
