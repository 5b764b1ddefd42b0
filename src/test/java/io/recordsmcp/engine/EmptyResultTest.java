package io.recordsmcp.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When nothing matches, the answer says why if it can. */
final class EmptyResultTest {
  @AutoClose
  private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, Crm.of(60).objects());

  @AutoClose private static final FakeCaoliao CAOLIAO = new FakeCaoliao(Plant.of(80, 0));
  @AutoClose private static TestServer server;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("trips.csv"),
        IntStream.range(0, 30)
            .mapToObj(row -> "Town " + row + ",1\n")
            .collect(joining("", "city,seats\nChicago,2\nZürich,3\n", "")));
    server =
        new TestServer(
            """
            sources:
              local: {type: files, path: '%s'}
              crm: %s
              site: %s
              reports: {type: views, views: {shared: {sql: SELECT city AS town FROM trips WHERE seats > 1}}}
            """
                    .formatted(folder, FEISHU.settings(false), CAOLIAO.settings())
                + TestServer.NO_ROW_CACHE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          SELECT count(*) FROM trips WHERE city = 'chicago'                 ¦ there is 'Chicago'.
          SELECT sum(seats) FROM (FROM trips) WHERE city IN ('Zurich', 'x') ¦ there is 'Zürich'.
          FROM trips WHERE city = 'Chicgao'                                 ¦ there is 'Chicago'.
          FROM trips WHERE city LIKE '%CHI%'                                ¦ there is 'Chicago'.
          FROM shared WHERE town = 'Paris'                                  ¦ They have 'Chicago', 'Zürich'.
          SELECT count(*) FROM site.D7 WHERE Shift = 'late'                 ¦ They have 'Day', 'Night'.
          FROM crm.customer WHERE tier = 'gold'                             ¦ there is 'Gold'.
          FROM crm.customer WHERE list_contains(tags, 'Export')             ¦ there is 'export'.
          SELECT count(*) FROM crm.customer WHERE city = 'seattle'          ¦ ILIKE ignores it.
          """)
  void aTextThatNoRowHasIsNamed(String sql, String ending) {
    assertThat(server.text("query", "sql", sql)).startsWith("Complete").endsWith(ending);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "city = 'Chicago' AND seats = 9",
        "city = 'Paris'",
        "city = 'Town 99'",
        "city <> 'chicago' AND false"
      })
  void nothingIsSaidWhereTheRowsShowNoMistake(String condition) {
    assertThat(server.json("query", "sql", "FROM trips WHERE " + condition).path("notes"))
        .isEmpty();
  }

  @Test
  void aSearchSaysWhenAnyWordWouldFindSomething() {
    assertThat(server.text("search", "query", "chicago zürich", "objects", "local"))
        .contains("0 hits", "match: any finds records in local.trips.");
    assertThat(server.text("search", "query", "paris lyon", "objects", "local"))
        .doesNotContain("any");
  }
}
