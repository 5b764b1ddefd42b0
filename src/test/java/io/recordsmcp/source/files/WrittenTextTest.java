package io.recordsmcp.source.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Statements that treat numbers as text, or cast text to numbers. */
class WrittenTextTest {
  private static TestServer server;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("t.csv"),
        """
        item;net;day;vague;plain
        a;1.200,50;5.3.2024;1.200,50;5
        b;k.A.;-;about 5;later
        c;30,25;6.3.2024;7;7
        """);
    Files.writeString(folder.resolve("g.csv"), "shop,2023,,2024,\n,n,x,n,x\na,1,10,2,25\n");
    server =
        new TestServer(
            "sources: {src: %s}"
                .formatted(Json.object().put("type", "files").put("path", folder.toString())));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT sum(net) FROM t                                                                  | 1230.75
          SELECT sum(TRY_CAST(replace(replace(net, '.', ''), ',', '.') AS DECIMAL(38,2))) FROM t  | 1230.75
          SELECT max(try_strptime(x.day, '%d.%m.%Y'))::DATE FROM t x                              | 2024-03-06
          SELECT item FROM t WHERE net = 'k.A.'                                                   | b
          WITH c AS (FROM t) SELECT count(*) FROM c WHERE net NOT IN ('k.A.', '')                 | 2
          SELECT count(nullif(day, '-')) FROM t                                                   | 2
          SELECT item FROM t WHERE net = '30.25'                                                  | c
          SELECT n_2 + "2024_x" FROM g                                                            | 27
          """)
  void aColumnStillAnswersToItsTextAndItsShortName(String sql, String value) {
    assertThat(server.rows(sql)).containsExactly(value);
    assertThat(server.text("query", "sql", sql)).startsWith("Complete");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          TRY_CAST(vague AS DOUBLE)                                     | PARTIAL
          TRY_CAST(trim(t.vague) AS DECIMAL(38,2))                      | PARTIAL
          TRY_CAST(replace(replace(vague, '.', ''), ',', '.') AS FLOAT) | Complete
          TRY_CAST(plain AS INT)                                        | Complete
          """)
  void aCastThatDropsNumbersIsReportedInTheFirstLine(String cast, String status) {
    assertThat(server.text("query", "sql", "SELECT sum(%s) FROM t".formatted(cast)))
        .startsWith(status);
  }
}
