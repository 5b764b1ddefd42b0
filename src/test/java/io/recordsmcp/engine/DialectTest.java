package io.recordsmcp.engine;

import static io.recordsmcp.testing.TestServer.column;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** SQL as models write it, over files whose every row is in this test. */
final class DialectTest {
  @TempDir static Path folder;
  private static TestServer server;

  @BeforeAll
  static void start() throws IOException {
    Files.createDirectories(folder.resolve("a"));
    Files.createDirectories(folder.resolve("b"));
    Files.writeString(
        folder.resolve("a/pets.csv"),
        "name,kind,age,born\nRex,dog,3,2023-05-01\nTom,cat,5,2021-01-09\nBo,dog,,2026-03-08\n");
    Files.writeString(folder.resolve("a/my-notes.csv"), "rowid,current_date,名称\n2,x,甲\n1,y,乙\n");
    Files.writeString(folder.resolve("a/kinds.csv"), "kind,legs\ndog,4\nbird,2\n");
    Files.writeString(folder.resolve("b/kinds.csv"), "kind,sound\ndog,woof\n");
    server =
        new TestServer(
            "sources: {a: {type: files, path: '%s'}, b: {type: files, path: '%s'}}"
                .formatted(folder.resolve("a"), folder.resolve("b")));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          select NAME from A.PETS where AGE = 3;                                   ¦ Rex
          SELECT `name` FROM `a`.`pets` WHERE kind <> '`dog`' AND age > 4 -- it's `  ¦ Tom
          SELECT name FROM `a.pets` LIMIT 1                                        ¦ Rex
          SELECT a.pets.name FROM a.pets WHERE a.pets.age = 5                      ¦ Tom
          FROM pets SELECT name ORDER BY ALL                                       ¦ Bo;Rex;Tom
          SELECT 名称 FROM a.my_notes WHERE "current_date" = 'y'                   ¦ 乙
          SELECT 名称 FROM a."my-notes"                                            ¦ 甲;乙
          SELECT a.kinds.legs, b.kinds.sound FROM a.kinds JOIN b.kinds USING (kind) ¦ 4|woof
          SELECT name, legs FROM pets NATURAL JOIN a.kinds                         ¦ Rex|4
          SELECT kind FROM pets FULL JOIN a.kinds USING (kind) WHERE kind = 'bird' ¦ bird
          WITH pets AS (SELECT * FROM pets WHERE age > 3) SELECT name FROM pets    ¦ Tom
          SELECT -age AS age FROM pets ORDER BY age LIMIT 1                        ¦ -5
          SELECT * REPLACE (-age AS age) FROM pets ORDER BY age LIMIT 1            ¦ 2|Tom|cat|-5|2021-01-09
          SELECT p::VARCHAR LIKE '%dog%' FROM pets p LIMIT 1                       ¦ true
          SELECT #2 FROM pets LIMIT 1                                              ¦ Rex
          SELECT n FROM pets p(i, n) WHERE i = 2                                   ¦ Tom
          SELECT max(COLUMNS('age|born')) FROM pets                                ¦ 5|2026-03-08
          SELECT name.upper() FROM pets WHERE kind.upper() = 'CAT'                 ¦ TOM
          SELECT DISTINCT ON (kind) name FROM pets ORDER BY kind, born DESC        ¦ Tom;Bo
          SELECT kind, count(*) FILTER (age > 1) FROM pets GROUP BY ALL            ¦ cat|1;dog|1
          SELECT kind, sum(age) FROM pets GROUP BY ROLLUP (kind)                   ¦ cat|5;dog|3;NULL|8
          SELECT count(*) FROM pets LIMIT 1 OFFSET 1                               ¦ ~~
          SELECT count(age), count(1), count(NULL) FROM pets                       ¦ 2|3|0
          SELECT name FROM pets LIMIT 1 + 1                                        ¦ Rex;Tom
          SELECT 'z' UNION ALL SELECT 'a'                                          ¦ z;a
          SELECT * FROM (SELECT name FROM pets ORDER BY born) s, (SELECT 1)        ¦ Tom|1;Rex|1;Bo|1
          PIVOT pets ON kind IN ('dog', 'cat') USING count(*) GROUP BY born ORDER BY born LIMIT 1 ¦ 2021-01-09|0|1
          SELECT median(age), percentile_cont(0.5) WITHIN GROUP (ORDER BY age) FROM pets ¦ 4|4
          SELECT lpad(age::TEXT, 2, '0') || printf('%.1f', 1e3) FROM pets LIMIT 1  ¦ 031000.0
          SELECT unnest(string_split(name, 'o')) FROM pets WHERE age = 5           ¦ T;m
          SELECT key FROM json_each('{"k": 1}')                                    ¦ k
          SELECT count(*) FROM generate_series(DATE '2026-01-01', DATE '2026-01-31', INTERVAL 1 DAY) ¦ 31
          SELECT name FROM pets, generate_series(4, age)                           ¦ Tom;Tom
          SELECT extract(year FROM born), strftime(born, '%m'), trim(BOTH 'R' FROM name), substring(name FROM 2 FOR 1) FROM pets LIMIT 1 ¦ 2023|05|ex|e
          SELECT TIMESTAMP '2026-03-08 02:30:00', INTERVAL 2 DAY, 1 / 0, 'infinity'::DATE ¦ 2026-03-08T02:30:00|2 days|Infinity|infinity
          SELECT TIMESTAMPTZ '2026-03-08 10:30:00Z', TIMESTAMPTZ '2026-11-01 09:30:00Z' ¦ 2026-03-08T10:30:00Z|2026-11-01T09:30:00Z
          SELECT 0.1 + 0.2, 12345678901234567890123.5, 170141183460469231731687303715884105727, 1e0 / 4 ¦ 0.3|12345678901234567890123.5|170141183460469231731687303715884105727|0.25
          SELECT typeof(1e3), typeof(1.0), 1.0000000000000002e0 > 1                ¦ DOUBLE|DECIMAL(2,1)|true
          SELECT {'a': [1, NULL]}, (1, 'x'), MAP {'k': 1}                          ¦ {"a":[1,null]}|[1,"x"]|{"k":1}
          """)
  void answers(String sql, String rows) {
    assertThat(String.join(";", server.rows(sql))).isEqualTo(rows);
  }

  @Test
  void takesACodeFence() {
    assertThat(server.rows("```sql\nSELECT count(*) FROM pets;\n```")).containsExactly("3");
  }

  @Test
  void anObjectThatTwoSourcesHaveNeedsItsSource() {
    assertThat(server.error("query", "sql", "FROM kinds")).contains("a.kinds or b.kinds");
  }

  @Test
  void aCallerCannotTellThatAnotherSourceExists() {
    Caller onlyB = new Caller("b-team", Optional.of(Set.of("b")));
    Function<String, String> ask =
        sql ->
            server
                .service()
                .callTool("query", TestServer.object("sql", sql), onlyB, server.newCall())
                .text();
    assertThat(ask.apply("SELECT sound FROM kinds")).endsWith("woof");
    assertThat(ask.apply("FROM a.pets"))
        .isEqualTo(ask.apply("FROM z.pets").replace("\"z\"", "\"a\""));
    assertThat(ask.apply("FROM petz")).doesNotContain("pets");
  }

  @Test
  void theClockStandsStillBetweenPages() {
    String sql =
        "SELECT n, concat(now(), current_timestamp, current_date, today(), localtimestamp,"
            + " current_time, localtime) AS clock FROM range(60) r(n)";
    server.clock().set(Instant.parse("2031-05-05T15:59:00Z"));
    JsonNode first = server.json("query", "sql", sql);
    server.clock().advance(Duration.ofDays(1));
    JsonNode second = server.json("query", "sql", sql, "cursor", first.path("cursor").asString());
    assertThat(Set.copyOf(column(List.of(first, second), "clock")))
        .singleElement()
        .asString()
        .startsWith("2031-05-05 23:59")
        .doesNotContain("2026", "2031-05-06");
  }

  @Test
  void pagesOfTiedRowsGiveEachOnce() {
    for (String sql :
        List.of(
            "SELECT n FROM range(333) r(n) ORDER BY n % 3",
            "FROM (SELECT n FROM range(333) r(n) ORDER BY hash(n) % 3)",
            "SELECT n FROM range(333) r(n) GROUP BY n")) {
      assertThat(server.rows(sql)).as(sql).hasSize(333).doesNotHaveDuplicates();
    }
  }

  @Test
  void aFileThatChangesBetweenPagesAsksForANewStart() throws IOException {
    String numbers = IntStream.range(0, 80).mapToObj(n -> n + "\n").collect(joining());
    Files.writeString(folder.resolve("a/numbers.csv"), "n\n" + numbers);
    String cursor = server.json("query", "sql", "FROM numbers").path("cursor").asString();
    Files.writeString(folder.resolve("a/numbers.csv"), "n\n-1\n" + numbers);
    assertThat(server.error("query", "sql", "FROM numbers", "cursor", cursor))
        .contains("Start again");
  }
}
