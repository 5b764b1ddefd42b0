package io.recordsmcp.tools.argument;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

final class ArgumentsTest {
  private static final TestServer SERVER = new TestServer("sources: {demo: {type: demo}}");

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'query':'leak','limit':'2','objects':'demo.inspections','select':'notes, result'}",
        "{'query':'leak','limit':2.0,'objects':'[\\'demo.inspections\\']','select':'[\\'notes\\',\\'result\\']'}",
        "{'query':['leak'],'limit':2,'objects':['demo.inspections'],'select':['notes','result',''],'match':'ALL','format':'Markdown'}",
        "{'query':'leak','limit':2,'objects':['demo.inspections'],'select':['notes','result'],'where':null,'cursor':'','order_by':'null','fields':[],'extra':null}"
      })
  void everySpellingGivesTheSameAnswer(String arguments) {
    String plain =
        SERVER.text(
            "search",
            "query",
            "leak",
            "limit",
            2,
            "objects",
            List.of("demo.inspections"),
            "select",
            List.of("notes", "result"));
    assertThat(withoutCursor(call("search", Json.tryParse(arguments.replace('\'', '"'))).text()))
        .startsWith("Rows 1-2 of 4")
        .isEqualTo(withoutCursor(plain));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          query      ¦ {}                                   ¦ sql is required
          query      ¦ {"query":"SELECT 1"}                 ¦ This tool takes: sql
          query      ¦ {"sql":"SELECT 1","format":"csv"}    ¦ one of: markdown, json-ld, json
          query      ¦ {"sql":"SELECT 1","fresh":"perhaps"} ¦ true or false
          query      ¦ {"sql":"SELECT 1","cursor":"next"}   ¦ not a cursor
          query      ¦ {"sql":{"a":1}}                      ¦ single string
          search     ¦ {"query":"a","limit":0}              ¦ 1 or more
          search     ¦ {"query":"a","filter":"x"}           ¦ Unknown argument "filter"
          search     ¦ {"query":"*"}                        ¦ use query
          get-schema ¦ [1]                                  ¦ JSON object
          describe   ¦ {}                                   ¦ Unknown tool
          """)
  void aWrongArgumentIsNamed(String tool, String arguments, String advice) {
    RecordsService.Result result = call(tool, Json.tryParse(arguments));
    assertThat(result.error()).isPresent();
    assertThat(result.text()).contains(advice);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "' '",
        "'NULL'",
        "'None'",
        "'undefined'",
        "[]",
        "{}",
        "'[]'",
        "'{}'",
        "[null]",
        "['']",
        "['null']",
        "[['null'],'']",
        "'[null]'",
        "'[\\'null\\']'"
      })
  void everyOptionalArgumentReadsEverySpellingOfAbsent(String spelling) {
    for (RecordsService.ToolDefinition tool : SERVER.service().tools()) {
      ObjectNode plain = Json.object();
      tool.inputSchema()
          .path("required")
          .forEach(
              name ->
                  plain.put(name.asString(), name.asString().equals("sql") ? "SELECT 1" : "lathe"));
      ObjectNode spelt = plain.deepCopy();
      tool.inputSchema()
          .path("properties")
          .propertyNames()
          .forEach(
              name -> spelt.putIfAbsent(name, Json.MAPPER.readTree(spelling.replace('\'', '"'))));

      assertThat(call(tool.name(), spelt).text())
          .startsWith("Complete")
          .isEqualTo(call(tool.name(), plain).text());
    }
  }

  @Test
  void aHostsBookkeepingIsIgnoredAndAFilterOfALikeNameIsNot() {
    assertThat(
            SERVER.text(
                "search",
                "query",
                "lathe",
                "toolCallId",
                "call_1",
                "tool",
                "search",
                "sessionId",
                "s",
                "action",
                "sendMessage",
                "chatInput",
                "Find the lathe"))
        .isEqualTo(SERVER.text("search", "query", "lathe"));
    for (String filter : List.of("action", "tool", "status")) {
      assertThat(SERVER.error("search", "query", "lathe", filter, "none"))
          .startsWith("Unknown argument \"" + filter);
    }
  }

  @Test
  void anArgumentPastItsLimitIsRefused() {
    assertThat(SERVER.error("search", "query", "word ".repeat(300))).contains("1,000 characters");
    assertThat(SERVER.error("search", "query", "a", "fields", Collections.nCopies(501, "name")))
        .contains("500 items");
  }

  @Test
  void aCursorFitsOnlyItsOwnQuestionInAnyFormat() {
    String cursor = SERVER.json("query", "sql", "FROM range(99)").path("cursor").asString();
    assertThat(SERVER.text("query", "sql", "FROM\n  range(99);", "cursor", cursor))
        .startsWith("Complete: rows 51-99");
    assertThat(SERVER.error("query", "sql", "FROM range(98)", "cursor", cursor))
        .contains("other arguments");
  }

  @Test
  void randomArgumentsGetAnAnswerOrAClearError() {
    Random random = new Random(Seeds.of(11));
    List<String> values =
        List.of(
            "null",
            "true",
            "-1",
            "3",
            "1e400",
            "0.5",
            "\"\"",
            "\"leak\"",
            "\"demo\"",
            "\"name\"",
            "\"_id\"",
            "\"json\"",
            "\"full\"",
            "\"[\"",
            "\"\\\"\"",
            "\".\"",
            "\"demo.\"",
            "\"name.\"",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "\"SELECT 1\"",
            "[]",
            "[[1]]",
            "[\"a\",null]",
            "{}",
            "{\"a\":1}");
    int answered = 0;
    for (int round = 0; round < 1_500; round++) {
      RecordsService.ToolDefinition tool = SERVER.service().tools().get(random.nextInt(3));
      ObjectNode arguments = Json.object();
      for (String name : tool.inputSchema().path("properties").propertyNames()) {
        if (random.nextInt(5) == 0 || name.equals("query") || name.equals("sql")) {
          arguments.set(name, Json.tryParse(values.get(random.nextInt(values.size()))));
        }
      }
      RecordsService.Result result = call(tool.name(), arguments);
      assertThat(result.error())
          .as("%s %s: %s", tool.name(), arguments, result.text())
          .isNotEqualTo(Optional.of(SOURCE_UNAVAILABLE));
      answered += result.error().isEmpty() ? 1 : 0;
    }
    assertThat(answered).isGreaterThan(200);
  }

  private static String withoutCursor(String answer) {
    return answer.replaceFirst("cursor \"[\\w-]+\"", "");
  }

  private static RecordsService.Result call(String tool, JsonNode arguments) {
    return SERVER.service().callTool(tool, arguments, Caller.LOCAL, SERVER.newCall());
  }
}
