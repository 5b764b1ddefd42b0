package io.recordsmcp.source;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.tools.RecordsService;
import io.recordsmcp.upstream.Patience;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What a source behind HTTP must do as well. */
public abstract class RemoteSourceContractTest extends SourceContractTest {
  private static final Duration STALL = Duration.ofMillis(500);

  /** The fake that {@link #start} started. It is closed after the last test. */
  protected abstract FakeVendor vendor();

  protected int callsWithFaults() {
    return 250;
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
    Random random = new Random(7);
    List<FakeVendor.Mischief> faults = vendor().faults();
    vendor()
        .misbehave(
            (request, proper) -> {
              int roll = random.nextInt(1_000);
              if (roll == 0) {
                return proper.get().withFixedDelay((int) STALL.toMillis() * 2);
              }
              return roll < 200
                  ? faults.get(roll % faults.size()).apply(request, proper)
                  : proper.get();
            });
    Statements statements = statements(seed() + 1);
    int answered = 0;
    Patience patience = new Patience(5, Duration.ofMillis(1), STALL, Duration.ZERO);
    try (TestServer shaken =
        new TestServer(
            configuration(NO_ROW_CACHE + "limits: {answer_tokens: 200000}"), patience, Map.of())) {
      for (int call = 0; call < callsWithFaults(); call++) {
        Generated generated = statements.next();
        Generated statement =
            generated.sql().matches(".* LIMIT \\d+( OFFSET \\d+)?")
                ? generated
                : new Generated(generated.sql() + " LIMIT 50000", generated.ordered());
        RecordsService.Result result =
            shaken.call("query", "sql", statement.sql(), "format", "json");
        JsonNode answer = Json.tryParse(result.text());
        if (result.error().isEmpty() && answer.path("status").asString().equals("complete")) {
          assertSameRows(statement, Reference.rowsOf(answer));
          answered++;
        } else if (result.error().isPresent()) {
          assertThat(result.text())
              .as(statement.sql())
              .contains("src")
              .doesNotContain("The server failed", "Exception");
        }
      }
    }
    assertThat(answered)
        .as("calls that outlasted the faults")
        .isGreaterThan(callsWithFaults() * 8 / 10);
  }
}
