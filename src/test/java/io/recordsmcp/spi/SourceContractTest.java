package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static io.recordsmcp.testing.TestServer.column;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.render.RecordUri;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.JsonNode;

/** What every source must do. A subclass supplies a source named {@code src} and what it holds. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class SourceContractTest {
  private static final int GENERATED_STATEMENTS = Integer.getInteger("statements", 40);
  private static final String ROOMY = "limits: {answer_tokens: 200000}\n";

  protected TestServer server;
  protected Reference reference;
  private String settings;

  /**
   * Starts the fake or writes the files, and returns the source's settings as a YAML flow mapping.
   */
  protected abstract String start() throws Exception;

  /** The first has more than 120 rows, and more than a vendor's page. */
  protected abstract List<ExpectedTable> tables();

  /**
   * A word that is in a text column of a few rows of the first table, and in no column that the
   * table leaves out.
   */
  protected abstract String keyword();

  /** What stands in FROM for an object, for a vendor that cannot list one without conditions. */
  protected String from(String object) {
    return "src." + SqlText.name(object);
  }

  protected long seed() {
    return 1;
  }

  @BeforeAll
  protected void startServer() throws Exception {
    settings = start();
    server = newServer(NO_ROW_CACHE + ROOMY);
    reference = new Reference(Map.of("src", tables()));
  }

  @AfterAll
  protected void stopServer() throws Exception {
    server.close();
    reference.close();
  }

  protected String configuration(String more) {
    return "sources: {src: " + settings + "}\n" + more;
  }

  protected TestServer newServer(String more) {
    return new TestServer(configuration(more));
  }

  protected String first() {
    return from(tables().get(0).name());
  }

  protected Statements statements(long seed) {
    return new Statements(seed, tables(), this::from, reference);
  }

  protected void assertAnswersAsReference(TestServer asked, String sql) {
    reference.assertSame(new Generated(sql, sql.contains("ORDER BY")), asked.rows(sql));
  }

  @Test
  protected void listsAndDescribesItsObjects() {
    List<String> objects = column(server.pages("get-schema"), "object");
    for (ExpectedTable table : tables()) {
      assertThat(objects).contains("src." + SqlText.name(table.name()));
      List<String> fields =
          Reference.rowsOf(server.json("get-schema", "object", "src." + table.name()));
      for (DataType.Member expected : table.columns()) {
        String type = expected.type() instanceof DataType.Scalar ? expected.type().sql() : "";
        assertThat(fields)
            .anyMatch(
                field -> field.startsWith(SqlText.name(expected.name()) + "|" + type),
                expected.toString());
      }
    }
  }

  @Test
  protected void everyExampleInItsSchemasRuns() {
    for (String object : column(server.pages("get-schema"), "object")) {
      List<String> examples =
          server
              .json("get-schema", "object", object)
              .path("notes")
              .valueStream()
              .map(JsonNode::asString)
              .filter(note -> note.startsWith("Example: "))
              .toList();
      assertThat(examples).as(object).isNotEmpty();
      examples.forEach(
          example ->
              assertThat(server.text("query", "sql", example.substring("Example: ".length())))
                  .matches("(?s)(Complete|Rows).*"));
    }
  }

  @Test
  protected void givesEveryValueOfEveryRow() {
    tables().forEach(table -> assertAnswersAsReference(server, everyValue(table).sql()));
  }

  protected Generated everyValue(ExpectedTable table) {
    String columns =
        table.columns().stream()
            .map(column -> comparable(SqlText.name(column.name()), column.type()))
            .collect(joining(", "));
    return new Generated("SELECT " + columns + " FROM " + from(table.name()) + " t", false);
  }

  @Test
  protected void generatedStatementsGiveTheRowsOfPlainDuckDb() {
    Statements statements = statements(Seeds.of(seed()));
    try (TestServer caching = newServer(ROOMY)) {
      for (int count = 0; count < GENERATED_STATEMENTS; count++) {
        Generated statement = statements.next();
        reference.assertSame(statement, (count % 3 == 0 ? caching : server).rows(statement.sql()));
      }
    }
  }

  @Test
  protected void aCursorGoesOnAtAnotherInstance() {
    String sql = "SELECT _id FROM " + first() + " t";
    JsonNode page = server.json("query", "sql", sql);
    assertThat(page.path("status").asString()).isEqualTo("more");
    try (TestServer other = newServer("")) {
      JsonNode next = other.json("query", "sql", sql, "cursor", page.path("cursor").asString());
      assertThat(column(List.of(page, next), "_id")).hasSize(100).doesNotHaveDuplicates();
    }
  }

  @Test
  protected void aLimitWithoutOrderGivesThatManyMatches() {
    String sql = "SELECT _id FROM " + first() + " t";
    assertThat(server.rows(sql + " LIMIT 7"))
        .hasSize(7)
        .doesNotHaveDuplicates()
        .isSubsetOf(reference.rows(sql));
  }

  @Test
  protected void zeroRowsAreACompleteAnswer() {
    assertThat(server.text("query", "sql", "SELECT _id FROM " + first() + " t WHERE _id IS NULL"))
        .startsWith("Complete: 0 rows.");
    assertThat(server.rows("SELECT count(*) FROM " + first() + " t WHERE _id IS NULL"))
        .containsExactly("0");
  }

  @Test
  protected void aTableOfExactlyTheCapIsWholeAndOneMoreIsRefused() {
    int size = tables().get(0).rows().size();
    String sql = "SELECT count(DISTINCT _id) FROM " + first() + " t";
    try (TestServer enough = newServer("limits: {scan_rows: " + size + "}");
        TestServer oneShort = newServer("limits: {scan_rows: " + (size - 1) + "}")) {
      assertThat(enough.rows(sql)).containsExactly(String.valueOf(size));
      assertThat(oneShort.error("query", "sql", sql)).contains("would give a wrong answer");
    }
  }

  @Test
  protected void aScanPastTheCapIsPartialAndItsCursorsReachEveryMatch() {
    String sql = "SELECT _id FROM " + first() + " t WHERE hash(_id) % 11 = 0";
    try (TestServer capped =
        newServer("limits: {scan_rows: " + (tables().get(0).rows().size() / 3 + 1) + "}")) {

      assertThat(capped.pages("query", "sql", sql))
          .anyMatch(page -> page.path("status").asString().equals("partial"));
      assertAnswersAsReference(capped, sql);
    }
  }

  @Test
  protected void searchFindsEachRecordThatHoldsTheKeywordOnce() {
    ExpectedTable table = tables().get(0);
    List<String> expected =
        table.rows().stream()
            .filter(row -> Texts.fold(row.toString()).contains(Texts.fold(keyword())))
            .map(row -> row.path("_id").asString())
            .toList();
    assertThat(expected).hasSizeGreaterThan(3);
    List<String> objects = List.of("src." + table.name());
    assertThat(
            column(
                server.pages("search", "query", keyword(), "objects", objects, "limit", 3), "_id"))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            column(
                server.pages(
                    "search", "query", keyword() + " zzyzx", "objects", objects, "match", "any"),
                "_id"))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            column(
                server.pages("search", "query", keyword() + " zzyzx", "objects", objects), "_id"))
        .isEmpty();
    String notTheFirst = "_id <> " + SqlText.literal(expected.get(0));
    assertThat(
            column(
                server.pages(
                    "search", "query", keyword(), "objects", objects, "where", notTheFirst),
                "_id"))
        .containsExactlyInAnyOrderElementsOf(expected.subList(1, expected.size()));
  }

  @Test
  protected void aRecordIsAResource() {
    ExpectedTable table = tables().get(0);
    String id = table.rows().get(2).path("_id").asString();
    RecordsService.Result record =
        server.resource(new RecordUri("src", table.name(), id).toString());
    assertThat(record.text()).startsWith("Complete: 1 record.").contains("_id: " + id);
    assertThat(server.resource(new RecordUri("src", table.name(), "987654321").toString()).error())
        .contains(NOT_FOUND);
  }

  private static String comparable(String path, DataType type) {
    if (type instanceof DataType.Struct struct) {
      return struct.members().stream()
          .map(member -> comparable(path + "." + SqlText.name(member.name()), member.type()))
          .collect(joining(", "));
    }
    return type instanceof DataType.ListOf || type == DataType.Scalar.JSON
        ? "t." + path + "::VARCHAR"
        : "t." + path;
  }
}
