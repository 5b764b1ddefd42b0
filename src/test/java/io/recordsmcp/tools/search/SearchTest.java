package io.recordsmcp.tools.search;

import static io.recordsmcp.testing.TestServer.column;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

final class SearchTest {
  @TempDir static Path folder;
  private static TestServer server;

  @BeforeAll
  static void start() throws IOException {
    Files.createDirectories(folder.resolve("a"));
    Files.writeString(
        folder.resolve("a/many.csv"),
        "name,size\n"
            + IntStream.rangeClosed(1, 9)
                .mapToObj(n -> "Pump " + n + "," + 2 * n + "\n")
                .collect(joining()));
    Files.writeString(folder.resolve("a/more.csv"), "name,size\nPump x,3\nPump y,101\n");
    Files.writeString(
        folder.resolve("notes.csv"),
        "title,body,phone\nOil,\""
            + "filler ".repeat(30)
            + "the PUMP leaks oil"
            + " filler".repeat(30)
            + "\",13800138000\n漏油,液压泵 pump 漏油,7\nnull,leaks the pump,8\n");
    server =
        new TestServer(
            "sources: {a: {type: files, path: '%s'}, b: {type: files, path: '%s'}}"
                .formatted(folder.resolve("a"), folder.resolve("notes.csv")));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 50})
  void sourcesAndTheirObjectsTakeTurnsWhateverThePageSize(int limit) {
    List<JsonNode> pages = server.pages("search", "query", "pump", "limit", limit);
    assertThat(column(pages, "_object"))
        .hasSize(14)
        .startsWith(
            "a.many", "b.notes", "a.more", "b.notes", "a.many", "b.notes", "a.more", "a.many");
    assertThat(column(pages, "_title")).doesNotHaveDuplicates();
    assertThat(pages).allMatch(page -> page.path("total").intValue() == 14);
  }

  @Test
  void aHitShowsWhereItMatched() {
    assertThat(server.text("search", "query", "\"pump leaks\""))
        .isEqualTo(
"""
Complete: 1 hit.

|_object|_id|_title|_match|
|-|-|-|-|
|b.notes|1|Oil|body: …filler filler filler filler filler the PUMP leaks oil filler filler filler filler filler…|\
""");
  }

  @ParameterizedTest
  @CsvSource({
    "leaks pump, all, , Oil;null",
    "液压 oil, any, , Oil;漏油",
    "液压 oil, all, , ''",
    "oil, all, title, Oil",
    "pump, all, TITLE, ''",
    "0138, all, , Oil",
    "38, all, , ''",
    "null, all, , null"
  })
  void matchesPartsOfValues(String query, String match, String fields, String titles) {
    assertThat(
            String.join(
                ";",
                column(
                    server.pages(
                        "search", "query", query, "match", match, "fields", fields, "objects", "b"),
                    "_title")))
        .isEqualTo(titles);
  }

  @Test
  void orderByHoldsAcrossObjectsAndPages() {
    List<JsonNode> pages =
        server.pages(
            "search",
            "query",
            "pump",
            "where",
            "WHERE size < 9 OR size > 16 -- odd",
            "order_by",
            "size DESC",
            "select",
            "size",
            "limit",
            2);
    assertThat(column(pages, "size")).containsExactly("101", "18", "8", "6", "4", "3", "2");
    assertThat(pages.get(0).path("notes").toString())
        .contains("for lack of a field that was named: b.notes");
  }

  @Test
  void fullDetailGivesWholeRecords() {
    assertThat(server.text("search", "query", "漏油 y", "match", "any", "detail", "full"))
        .isEqualTo(
"""
Complete: 2 hits.

- _object: a.more
- _id: 2
- name: Pump y
- size: 101

---

- _object: b.notes
- _id: 2
- title: 漏油
- body: 液压泵 pump 漏油
- phone: 7\
""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          objects  ¦ a.mny                        ¦ Nearest: a.many
          objects  ¦ nots                         ¦ Nearest: b.notes
          fields   ¦ bodi                         ¦ Did you mean body?
          select   ¦ siz                          ¦ Did you mean size?
          where    ¦ siz > 1                      ¦ Did you mean size?
          where    ¦ size >                       ¦ syntax error
          where    ¦ true) UNION (SELECT 1, 2, 3  ¦ plain conditions
          order_by ¦ _id LIMIT 1                  ¦ plain conditions
          """)
  void aMistakeSaysWhatToDo(String argument, String value, String advice) {
    assertThat(server.error("search", "query", "pump", argument, value)).contains(advice);
  }
}
