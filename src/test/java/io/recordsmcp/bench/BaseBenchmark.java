package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.object;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.base.FakeBase;
import io.recordsmcp.source.feishu.base.Projects;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Tokens and requests beside lark-mcp's Base tools. docs/sources/feishu-base.md explains it. */
final class BaseBenchmark {
  private static final String SEARCH = "bitable.v1.appTableRecord.search";

  @TempDir Path folder;
  private final StringBuilder report =
      new StringBuilder(
          "\n"
              + "| Work | Tokens, lark-mcp | Tokens, records-mcp | Ratio | Requests, lark-mcp |"
              + " Requests, first time | Requests, again | Target |\n"
              + "|---|---|---|---|---|---|---|---|\n");

  @Test
  void compare() throws IOException {
    try (FakeBase base = new Projects(20_000).serve();
        StdioPeer lark = new StdioPeer(ComparisonBenchmark.lark(base.url(), SEARCH));
        StdioPeer ours = new StdioPeer(ours(base))) {
      ours.call("get-schema", object("object", "ops.tasks"));
      System.out.println("Requests for the schema: " + base.takeRequests().size());

      String page = search(lark, object(), 50, "");
      assertThat(Json.tryParse(page).path("items")).hasSize(50);
      assertThat(
              row(
                  "A page of 50 rows, 10 fields",
                  page,
                  "SELECT * FROM ops.tasks LIMIT 50",
                  0.4,
                  base,
                  ours))
          .startsWith("Complete: 50 rows.");

      String names =
          "SELECT * REPLACE (owner._name AS owner, project[1]._name AS project) FROM ops.tasks"
              + " LIMIT 50";
      assertThat(
              row(
                  "That page with names for persons and links",
                  search(lark, object(), 50, ""),
                  names,
                  0.4,
                  base,
                  ours))
          .startsWith("Complete: 50 rows.");

      JsonNode open =
          object(
              "conjunction",
              "and",
              "conditions",
              List.of(object("field_name", "status", "operator", "is", "value", List.of("Open"))));
      String counted =
          search(lark, object("field_names", List.of("status"), "filter", open), 1, "");
      assertThat(
              row(
                  "A filtered count",
                  counted,
                  "SELECT count(*) FROM ops.tasks WHERE status = 'Open'",
                  Double.NaN,
                  base,
                  ours))
          .endsWith(": " + Json.tryParse(counted).path("total"));

      List<JsonNode> records = new ArrayList<>();
      String all = everyPage(lark, records);
      String averages =
          row(
              "An average per group",
              all,
              "SELECT status, round(avg(hours), 4) FROM ops.tasks GROUP BY status",
              0.001,
              base,
              ours);
      records.stream()
          .filter(record -> record.has("hours") && record.has("status"))
          .collect(
              groupingBy(
                  record -> record.path("status").asString(),
                  Collectors.averagingDouble(record -> record.path("hours").asDouble())))
          .forEach(
              (status, average) ->
                  assertThat(averages)
                      .contains("|%s|%s|".formatted(status, Math.round(average * 1e4) / 1e4)));
    }
    System.out.println(report);
  }

  /**
   * Adds a line for what lark-mcp has just been asked, and gives our answer to the same question.
   */
  private String row(
      String work, String theirs, String sql, double target, FakeBase base, StdioPeer ours)
      throws IOException {
    int theirRequests = base.takeRequests().size();
    String answer = ours.call("query", object("sql", sql));
    int first = base.takeRequests().size();
    ours.call("query", object("sql", sql));
    int theirTokens = ComparisonBenchmark.tokens(theirs);
    int ourTokens = ComparisonBenchmark.tokens(answer);
    double ratio = (double) ourTokens / theirTokens;
    report.append(
        "| %s | %,d | %,d | %.2g× | %d | %d | %d | %s |\n"
            .formatted(
                work,
                theirTokens,
                ourTokens,
                ratio,
                theirRequests,
                first,
                base.takeRequests().size(),
                Double.isNaN(target) ? "" : target + (ratio <= target ? "×, met" : "×, MISSED")));
    return answer;
  }

  /**
   * Only the two fields that the question needs, in the largest pages, as a careful model would.
   */
  private static String everyPage(StdioPeer lark, List<JsonNode> records) throws IOException {
    StringBuilder text = new StringBuilder();
    String token = "";
    do {
      String reply = search(lark, object("field_names", List.of("status", "hours")), 500, token);
      text.append(reply);
      JsonNode page = Json.tryParse(reply);
      page.path("items").forEach(record -> records.add(record.path("fields")));
      token = Json.text(page.path("page_token"));
    } while (!token.isEmpty());
    return text.toString();
  }

  private static String search(StdioPeer lark, JsonNode body, int pageSize, String token)
      throws IOException {
    ObjectNode paging = object("page_size", pageSize);
    return lark.call(
        SEARCH.replace('.', '_'),
        object(
            "path",
            object("app_token", FakeBase.TOKEN, "table_id", "tblTasks"),
            "params",
            token.isEmpty() ? paging : paging.put("page_token", token),
            "data",
            body));
  }

  private List<String> ours(FakeBase base) throws IOException {
    String yaml =
        "timezone: Asia/Shanghai\nstore: {path: store}\nsources: {ops: %s}\n%s"
            .formatted(base.settings(), TestServer.NO_ROW_CACHE);
    return List.of(
        "bin/records-mcp",
        "--config",
        Files.writeString(folder.resolve("config.yaml"), yaml).toString());
  }
}
