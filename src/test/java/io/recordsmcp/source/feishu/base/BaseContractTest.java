package io.recordsmcp.source.feishu.base;

import io.recordsmcp.spi.RemoteSourceContractTest;
import org.junit.jupiter.api.Nested;

/** The contract under each reading of what Base's documents leave open. */
final class BaseContractTest {
  private abstract static class Under extends RemoteSourceContractTest {
    private final Readings readings;

    Under(Readings readings) {
      this.readings = readings;
    }

    @Override
    protected Fixture startVendor() {
      Projects projects = new Projects(560);
      FakeBase base = projects.serve(readings);
      return new Fixture(base, base.settings(), projects.expected(true), readings.loose() ? 1 : 5);
    }
  }

  @Nested
  final class Strict extends Under {
    Strict() {
      super(Readings.STRICT);
    }
  }

  @Nested
  final class Loose extends Under {
    Loose() {
      super(Readings.LOOSE);
    }
  }
}
