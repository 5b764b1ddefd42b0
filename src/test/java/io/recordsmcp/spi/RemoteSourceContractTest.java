package io.recordsmcp.spi;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Chaos;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a source behind HTTP must do as well. */
public abstract class RemoteSourceContractTest extends SourceContractTest {

  /** A started fake, the settings of a source that reads it, and what it holds. */
  public record Fixture(
      FakeVendor vendor, String settings, List<ExpectedTable> tables, long seed) {}

  /** Hidden fields, and members of linked records. */
  private static final Pattern LEFT_OUT_OF_COPIES =
      Pattern.compile("_qrcode_(template|category)_id|rule_ids?|\\._email");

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
      assertThat(caching.text("query", "sql", sql))
          .startsWith("Complete: 1 row.")
          .doesNotContain("cached");
      vendor().takeRequests();
      assertThat(caching.text("query", "sql", sql))
          .matches("(?s)Complete: 1 row. Rows cached \\d+ s ago.*");
      assertThat(vendor().takeRequests()).isEmpty();
      assertThat(caching.text("query", "sql", sql, "fresh", true))
          .startsWith("Complete: 1 row.")
          .doesNotContain("cached");
      assertThat(vendor().takeRequests()).isNotEmpty();
    }
  }

  @Test
  protected void randomFaultsNeverGiveAWrongAnswer() {
    Statements statements = statements(Seeds.of(seed() + 1));
    try (Chaos chaos = new Chaos(configuration(""), List.of(vendor()), reference)) {
      assertThat(
              Stream.generate(statements::next)
                  .limit(40)
                  .filter(chaos::answersExactlyOrAdmitsIt)
                  .count())
          .isGreaterThan(30);
    }
  }

  @Test
  protected void aCopyGivesEveryValueAndTheRowsOfPlainDuckDbWhileTheVendorIsDown() {
    try (TestServer copying = newServer("limits: {answer_tokens: 200000}")) {
      tables()
          .forEach(
              table ->
                  assertThat(copying.sync("src." + table.name())).as(table.name()).isPresent());
      vendor().misbehave((request, proper) -> aResponse().withStatus(503));
      assertThat(copying.text("query", "sql", "SELECT count(*) FROM " + first()))
          .startsWith("Complete: 1 row. From a copy of src.");
      Statements statements = statements(Seeds.of(seed() + 2));
      Predicate<Statements.Generated> answerable =
          statement -> !LEFT_OUT_OF_COPIES.matcher(statement.sql()).find();
      Stream.concat(
              tables().stream().map(this::everyValue).filter(answerable),
              Stream.generate(statements::next).filter(answerable).limit(15))
          .forEach(statement -> reference.assertSame(statement, copying.rows(statement.sql())));
    }
  }
}
