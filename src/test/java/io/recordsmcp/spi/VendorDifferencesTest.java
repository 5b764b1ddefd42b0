package io.recordsmcp.spi;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.service.RecordsService;
import io.recordsmcp.spi.RemoteSourceContractTest.Fixture;
import io.recordsmcp.testing.Difference;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.PlainQuestions;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The contract with a vendor that gets one thing wrong. For each difference, a new server is asked
 * some of the statements whose requests it concerns. Doctor runs under every fifth. {@code
 * -Ddifferences=40} asks more, and runs doctor under all.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class VendorDifferencesTest {
  private static final int ASKED = Integer.getInteger("differences", 2);

  private final Map<Generated, List<Received>> requestsOf = new LinkedHashMap<>();
  private Fixture fixture;
  private Reference reference;
  private int asked;
  private int right;
  private int examined;

  protected abstract Fixture startVendor();

  protected abstract List<Difference> differences();

  /**
   * The differences that no other request can make up for, by name, with the note that a partial
   * answer must have. How many statements meet one depends on the seed, so those are not counted.
   */
  protected Map<String, String> unavoidableNotes() {
    return Map.of();
  }

  /** What stands in FROM for an object. */
  protected String from(String object) {
    return "src." + SqlText.name(object);
  }

  @BeforeAll
  protected void askAVendorThatBehaves() {
    fixture = startVendor();
    reference = new Reference(Map.of("src", fixture.tables()));
    Statements random =
        new Statements(Seeds.of(fixture.seed()), fixture.tables(), this::from, reference);
    List<Generated> statements =
        Stream.concat(
                fixture.tables().stream()
                    .limit(ASKED > 5 ? 9 : tablesAsked())
                    .flatMap(
                        table ->
                            PlainQuestions.about(table, from(table.name()), reference).stream()),
                Stream.generate(random::next).limit(ASKED * 5L))
            .toList();
    try (TestServer server = newServer(fixture.settings())) {
      for (Generated statement : statements) {
        reference.assertSame(statement, server.rows(statement.sql()));
        requestsOf.put(statement, fixture.vendor().takeRequests());
      }
    }
  }

  /** How many of the tables it takes to meet every difference. */
  protected int tablesAsked() {
    return 1;
  }

  @TestFactory
  protected Stream<DynamicTest> noAnswerIsWrongAndCompleteAndDoctorSaysWhy() {
    return Stream.concat(
        differences().stream()
            .map(
                difference ->
                    DynamicTest.dynamicTest(difference.name(), () -> askUnder(difference))),
        Stream.of(
            DynamicTest.dynamicTest(
                "nearly all are right",
                () -> {
                  System.out.printf(
                      "%s: %d of %d answers were complete and right under %d differences%n",
                      getClass().getSimpleName(), right, asked, differences().size());
                  assertThat(right)
                      .isPositive()
                      .isGreaterThanOrEqualTo((int) Math.ceil(asked * 0.98));
                })));
  }

  @AfterAll
  protected void stop() throws Exception {
    fixture.vendor().close();
    reference.close();
  }

  private void askUnder(Difference difference) {
    List<Generated> concerned =
        new ArrayList<>(
            requestsOf.keySet().stream()
                .filter(
                    statement -> requestsOf.get(statement).stream().anyMatch(difference.concerns()))
                .toList());
    // A way of learning fields concerns only the first statement, and matters to all.
    List<Generated> statements =
        concerned.size() > 1 ? concerned : new ArrayList<>(requestsOf.keySet());
    Collections.shuffle(statements, new Random(Seeds.of(difference.name().hashCode())));
    fixture.vendor().misbehave(difference.mischief());
    try (TestServer server = newServer(difference.settings().apply(fixture.settings()))) {
      statements.stream().limit(ASKED).forEach(statement -> ask(server, statement, difference));
      if (ASKED > 2 || examined++ % 5 == 0) {
        assertThat(String.join("\n", server.differencesFound()))
            .containsPattern(difference.diagnosis());
      }
    }
  }

  private void ask(TestServer server, Generated statement, Difference difference) {
    String sql =
        statement.sql().matches(".* LIMIT \\d+( OFFSET \\d+)?")
            ? statement.sql()
            : statement.sql() + " LIMIT 50000";
    RecordsService.Result result = server.call("query", "sql", sql, "format", "json");
    JsonNode answer = Json.tryParse(result.text());
    String status = Json.text(answer.path("status"));
    if (status.equals("complete")) {
      reference.assertSame(statement, Reference.rowsOf(answer));
      asked++;
      right++;
    } else if (status.equals("partial") && unavoidableNotes().containsKey(difference.name())) {
      assertThat(answer.path("notes").toString())
          .as(sql)
          .contains(unavoidableNotes().get(difference.name()));
    } else {
      asked++;
      assertThat(result.text()).isNotBlank().doesNotContain("The server failed");
      System.out.printf(
          "Not complete under %s: %s: %s%n",
          difference.name(),
          sql,
          Texts.oneLine(
              result.error().isPresent() ? result.text() : answer.path("notes").toString(), 300));
    }
  }

  private static TestServer newServer(String settings) {
    return new TestServer(
        "sources: {src: "
            + settings
            + "}\n"
            + TestServer.NO_ROW_CACHE
            + "limits: {answer_tokens: 200000}");
  }

  /** Changes some objects of a list. Tells whether there were any. */
  protected static boolean edit(
      Iterable<JsonNode> list, Predicate<JsonNode> which, Consumer<ObjectNode> change) {
    List<JsonNode> chosen = StreamSupport.stream(list.spliterator(), false).filter(which).toList();
    chosen.forEach(node -> change.accept((ObjectNode) node));
    return !chosen.isEmpty();
  }
}
