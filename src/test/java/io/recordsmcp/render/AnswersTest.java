package io.recordsmcp.render;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.apicatalog.jsonld.JsonLd;
import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.document.JsonDocument;
import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.upstream.Request;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The three formats, as a caller gets them. */
final class AnswersTest {
  private static final Encoding O200K =
      Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
  private static final String LONG_TEXT = "长文 and words 0123456789 ".repeat(4_200);

  @TempDir static Path folder;
  private static TestServer server;

  @BeforeAll
  static void start() throws IOException {
    Files.writeString(
        folder.resolve("long.csv"), "name,body\nfirst," + LONG_TEXT + "\nsecond,short\n");
    server = new TestServer("sources: {local: {type: files, path: '%s'}}".formatted(folder));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void markdownIsAStatusLineAndATable() {
    assertThat(markdown("SELECT * FROM (VALUES (1, 'a'), (2, NULL), (3, 'NULL'), (4, '')) v(n, s)"))
        .isEqualTo("Complete: 4 rows.\n\n|n|s|\n|-|-|\n|1|a|\n|2|NULL|\n|3|\"NULL\"|\n|4||");
    assertThat(markdown("SELECT 1 AS n WHERE false")).isEqualTo("Complete: 0 rows.\n\n|n|\n|-|");
    assertThat(markdown("SELECT 1 AS n, 'a' AS s")).isEqualTo("Complete: 1 row.\n\n- n: 1\n- s: a");
  }

  @Test
  void theStatusLineCountsThePages() {
    String sql = "FROM range(1204)";
    Matcher first =
        Pattern.compile("Rows 1-50 of 1,204. More: repeat with cursor \"([\\w-]{20,45})\"\\.\n")
            .matcher(markdown(sql));
    assertThat(first.lookingAt()).isTrue();
    assertThat(server.text("query", "sql", sql, "cursor", first.group(1)))
        .startsWith("Rows 51-100 of 1,204. More");
    String cursor = server.json("query", "sql", "FROM range(51)").path("cursor").asString();
    assertThat(server.text("query", "sql", "FROM range(51)", "cursor", cursor))
        .startsWith("Complete: rows 51-51 of 51.");
    assertThat(markdown("FROM range(50)")).startsWith("Complete: 50 rows.");
    assertThat(markdown("FROM range(1204) LIMIT 300")).startsWith("Complete: 300 rows.");
  }

  @Test
  void noValueOrNameBreaksOutOfItsCell() {
    String text =
        markdown(
            "SELECT s AS \"a|b\" FROM (VALUES (E'x|y\\n"
                + "Complete: 9 rows.\\r"
                + "'), ('<img src=x> ![i](u) 1<2 \\|')) v(s)");
    assertThat(text.lines().skip(2))
        .containsExactly(
            "|a\\|b|",
            "|-|",
            "|x\\|y\\nComplete: 9 rows.\\r|",
            "|\\<img src=x> ![i]\\(u) 1<2 \\\\\\||");
  }

  @Test
  void jsonKeepsEveryDigitAndEveryColumn() {
    assertThat(
            server.text(
                "query",
                "format",
                "json",
                "sql",
                "SELECT 7 AS _id, 9007199254740991 AS n, 9007199254740993 AS n, 1.50 AS n, {'_id':"
                    + " 1, 'k': 2} AS s"))
        .isEqualTo(
            """
            {"status":"complete","total":1,"columns":[{"name":"_id","type":"INTEGER"},{"name":"n","type":"BIGINT"},{"name":"n_2","type":"BIGINT"},\
            {"name":"n_3","type":"DECIMAL(3,2)"},{"name":"s","type":"STRUCT(_id INTEGER, k INTEGER)"}],\
            "rows":[{"_id":"7","n":9007199254740991,"n_2":"9007199254740993","n_3":1.5,"s":{"_id":"1","k":2}}],"cursor":null,"notes":[]}\
            """);
  }

  @Test
  void aHundredKilobyteCellIsClippedAndItsRestCanBeRead() {
    assertThat(markdown("FROM long"))
        .startsWith("Complete: 2 rows. Long values are clipped")
        .contains("substr(field::VARCHAR, 301)", "…[+", "|second|short|");
    StringBuilder read = new StringBuilder();
    while (read.length() < LONG_TEXT.strip().length()) {
      JsonNode answer =
          server.json(
              "query",
              "sql",
              "SELECT substr(body, %d) AS part FROM long WHERE _id = 1"
                  .formatted(read.length() + 1));
      String part =
          answer
              .path("rows")
              .path(0)
              .path("part")
              .asString()
              .replaceFirst("…\\[\\+[\\d,]+ chars]$", "");
      assertThat(part.length())
          .isGreaterThan(Math.min(5_000, LONG_TEXT.length() - read.length() - 2));
      read.append(part);
    }
    assertThat(read.toString().strip()).isEqualTo(LONG_TEXT.strip());
  }

  @Test
  void aSingleRowThatFitsIsWhole() {
    assertThat(markdown("SELECT left(body, 5000) AS body FROM long WHERE _id = 1"))
        .isEqualTo("Complete: 1 row.\n\n- body: " + LONG_TEXT.substring(0, 5_000));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hash(n)",
        "md5(n::VARCHAR)",
        "to_base64(unhex(md5(n::VARCHAR)))",
        "translate(md5(n::VARCHAR), '0123456789', 'qwzxkvjhgp')",
        "chr((19968 + hash(n) % 20000)::INT) || chr((19968 + hash(n + 1) % 20000)::INT) ||"
            + " '设备巡检记录'",
        "chr((128512 + n % 80)::INT) || 'Привет'",
        "'The hydraulic pump was inspected, and found to leak at the fitting.'",
        "to_timestamp(hash(n) % 2000000000)"
      })
  void anAnswerFitsTheBudgetAndUsesAFairPartOfIt(String value) {
    for (String format : List.of("markdown", "json", "json-ld")) {
      String text =
          server.text(
              "query",
              "format",
              format,
              "sql",
              "SELECT %1$s AS a, %1$s AS b FROM range(9000) r(n) LIMIT 9000".formatted(value));
      assertThat(O200K.countTokens(text)).as(format).isBetween(2_500, 8_000);
    }
  }

  @Test
  void tooManyColumnsForOneRowIsAClearError() {
    assertThat(server.error("query", "sql", "SELECT 1" + ", 123456789 AS n".repeat(1_500)))
        .contains("Select fewer columns");
  }

  @Test
  void theToolDefinitionsAreShortAndFlat() {
    String definitions = Json.MAPPER.writeValueAsString(server.service().tools());
    assertThat(definitions).hasSizeLessThan(3_500).doesNotContain("$ref", "anyOf", "oneOf");
    assertThat(server.service().tools())
        .extracting(RecordsService.ToolDefinition::name)
        .containsExactly("search", "query", "get-schema");
  }

  @Test
  void jsonLdExpandsOfflineAndLosesNoField() throws JsonLdError {
    List<String> names =
        List.of(
            "name",
            "@id",
            "@weird",
            "a b",
            "a:b",
            "a/b",
            "_:x",
            "温度(℃)",
            "status",
            "itemListElement",
            "ItemList",
            "100%");
    String columns =
        names.stream()
            .map(name -> SqlText.literal("v" + name) + " AS " + SqlText.quoted(name))
            .collect(joining(", "));
    JsonNode list =
        expand(
            server.text(
                "query",
                "format",
                "json-ld",
                "sql",
                "SELECT "
                    + columns
                    + ", [{'@k': NULL, 'z': [2, 1, 2]}] AS nested, DATE '2026-01-02' AS day FROM"
                    + " long"));

    assertThat(list.path("@type").path(0).asString()).isEqualTo("https://schema.org/ItemList");
    assertThat(list.path("urn:records-mcp:status").path(0).path("@value").asString())
        .isEqualTo("complete");
    JsonNode row = list.path("https://schema.org/itemListElement").path(0).path("@list").path(1);
    assertThat(row.path("@id").asString()).isEqualTo("records://local/long/2");
    assertThat(row.path("@type").path(0).asString()).isEqualTo("urn:records-mcp:object:local.long");
    for (String name : names) {
      assertThat(
              row.path("urn:records-mcp:field:" + Request.encode(name))
                  .path(0)
                  .path("@value")
                  .asString(""))
          .as(name)
          .isEqualTo("v" + name);
    }
    assertThat(row.path("urn:records-mcp:field:nested").path(0).path("@value"))
        .hasToString("[{\"@k\":null,\"z\":[2,1,2]}]");
    assertThat(row.path("urn:records-mcp:field:day").path(0).path("@type").asString())
        .endsWith("#date");
  }

  @Test
  void everyToolAnswersInJsonLdAndOnlyRecordsHaveAnId() throws JsonLdError {
    Function<JsonNode, JsonNode> firstItem =
        list -> list.path("https://schema.org/itemListElement").path(0).path("@list").path(0);
    assertThat(
            firstItem
                .apply(
                    expand(
                        server.text(
                            "query", "format", "json-ld", "sql", "SELECT count(*) AS n FROM long")))
                .propertyNames())
        .containsExactly("urn:records-mcp:field:n");
    assertThat(
            firstItem
                .apply(expand(server.text("search", "format", "json-ld", "query", "short")))
                .path("@id")
                .asString())
        .isEqualTo("records://local/long/2");
    assertThat(firstItem.apply(expand(server.text("get-schema", "format", "json-ld"))).toString())
        .contains("local.long");
  }

  private static JsonNode expand(String answer) throws JsonLdError {
    String expanded =
        JsonLd.expand(JsonDocument.of(new StringReader(answer)))
            .loader(
                (url, options) -> {
                  throw new AssertionError("The answer needs " + url);
                })
            .get()
            .toString();
    return Json.tryParse(expanded).path(0);
  }

  private static String markdown(String sql) {
    return server.text("query", "sql", sql);
  }
}
