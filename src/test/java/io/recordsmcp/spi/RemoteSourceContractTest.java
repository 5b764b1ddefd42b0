package io.recordsmcp.spi;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Chaos;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a source behind HTTP must do as well. */
public abstract class RemoteSourceContractTest extends SourceContractTest {

  /** A started fake, the settings of a source that reads it, and what it holds. */
  public record Fixture(
      FakeVendor vendor, String settings, List<ExpectedTable> tables, long seed) {}

  private Fixture fixture;

  /** The fake is closed after the last test. */
  protected abstract Fixture startVendor();

  @Override
  protected final String start() {
    fixture = startVendor();
    return fixture.settings();
  }

  @Override
  protected final List<ExpectedTable> tables() {
    return fixture.tables();
  }

  @Override
  protected final long seed() {
    return fixture.seed();
  }

  @Override
  protected String keyword() {
    return "zephyr";
  }

  protected final FakeVendor vendor() {
    return fixture.vendor();
  }

  @AfterEach
  protected void behave() {
    vendor().misbehave(FakeVendor.NONE);
    vendor().takeRequests();
  }

  @AfterAll
  protected void stopVendor() {
    vendor().close();
  }

  @Test
  protected void aMisspeltFieldTakesNoRequest() {
    server.text("get-schema", "object", "src." + tables().get(0).name(), "fresh", true);
    server.text("get-schema", "fresh", true);
    vendor().takeRequests();
    assertThat(server.error("query", "sql", "SELECT _idd FROM " + first() + " t"))
        .contains("_idd", "Did you mean _id?");
    assertThat(vendor().takeRequests()).isEmpty();
  }

  @Test
  protected void aRepeatedQuestionTakesNoRequestAndStatesItsAge() {
    String sql = "SELECT max(_id) FROM " + first() + " t";
    try (TestServer caching = newServer("")) {
      assertThat(caching.text("query", "sql", sql)).doesNotContain("cached");
      vendor().takeRequests();
      assertThat(caching.text("query", "sql", sql))
          .matches("(?s)Complete: 1 row. Rows cached \\d+ s ago.*");
      assertThat(vendor().takeRequests()).isEmpty();
      assertThat(caching.text("query", "sql", sql, "fresh", true)).doesNotContain("cached");
      assertThat(vendor().takeRequests()).isNotEmpty();
    }
  }

  @Test
  protected void randomFaultsNeverGiveAWrongAnswer() {
    Statements statements = statements(seed() + 1);
    try (Chaos chaos = new Chaos(configuration(""), List.of(vendor()), reference)) {
      assertThat(
              Stream.generate(statements::next)
                  .limit(40)
                  .filter(chaos::answersExactlyOrAdmitsIt)
                  .count())
          .isGreaterThan(30);
    }
  }
}
