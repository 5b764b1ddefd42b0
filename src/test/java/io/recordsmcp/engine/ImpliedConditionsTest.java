package io.recordsmcp.engine;

import static io.recordsmcp.testing.ExpectedTable.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

/**
 * What the statements that models write cost, on 20,000 invented flights in aPaaS and 10,000
 * Caoliao records. Each answer is checked against plain DuckDB.
 */
final class ImpliedConditionsTest {
  private static final int AIRPORTS = 600;

  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static FakeCaoliao caoliao;
  @AutoClose private static TestServer server;
  @AutoClose private static Reference reference;

  @BeforeAll
  static void start() {
    FakeObject airports =
        FakeObject.of(
            "airports",
            FakeField.of("code", "text"),
            FakeField.of("state", "text"),
            FakeField.of("runways", "bigint"));
    for (int index = 0; index < AIRPORTS; index++) {
      airports.add(index + 1, code(index), index % 200 == 7 ? "HI" : "TX", (long) index / 2);
    }
    FakeObject flights =
        FakeObject.of(
            "flights",
            FakeField.of("origin", "text"),
            FakeField.of("delay", "bigint"),
            FakeField.of("t", "dateTime"));
    for (int index = 0; index < 20_000; index++) {
      flights.add(
          index + 1,
          code(index * 7 % AIRPORTS),
          index % 11 == 0 ? null : (long) index * 31 % 997,
          Instant.parse("1996-01-01T00:00:00Z").plusSeconds(7_200L * index));
    }
    Site site = Plant.of(10_000, 0);
    feishu = new FakeFeishu(Quirks.PLAIN, List.of(airports, flights));
    caoliao = new FakeCaoliao(site);
    server =
        new TestServer(
            "sources: {air: %s, site: %s}\n%s"
                .formatted(feishu.settings(true), caoliao.settings(), TestServer.NO_ROW_CACHE));
    reference =
        new Reference(
            Map.of(
                "air",
                List.of(expected(airports), expected(flights)),
                "site",
                Plant.expected(site, Set.of())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          1 ¦ WITH f AS (SELECT * FROM air.flights) SELECT avg(delay) FROM f WHERE origin = 'SFO'
          1 ¦ SELECT sum(d) FROM (SELECT origin AS o, delay + 1 AS d FROM air.flights) WHERE o = 'SFO'
          1 ¦ SELECT * FROM (SELECT origin, count(*) FROM air.flights GROUP BY ALL) WHERE origin = 'SFO'
          1 ¦ FROM (SELECT origin, rank() OVER (PARTITION BY origin ORDER BY t) r FROM air.flights) WHERE origin = 'SFO' AND r = 2
          1 ¦ WITH f AS (FROM air.flights) SELECT max(_id) FROM f WHERE origin = 'SFO' UNION SELECT sum(_id) FROM f WHERE delay = 3
          2 ¦ SELECT count(*) FROM (SELECT origin FROM air.flights UNION ALL SELECT code FROM air.airports) WHERE origin = 'SFO'
          2 ¦ SELECT sum(delay) FROM air.flights f, air.airports a WHERE a.code = f.origin AND a.code = 'SFO'
          2 ¦ SELECT sum(delay) FROM air.airports a LEFT JOIN air.flights f ON a.code = f.origin WHERE a.code = 'SFO'
          2 ¦ SELECT sum(delay) FROM (SELECT origin AS code, delay FROM air.flights) JOIN air.airports USING (code) WHERE code = 'SFO'
          2 ¦ SELECT (SELECT sum(delay) FROM air.flights f WHERE f.origin = a.code) FROM air.airports a WHERE code = 'SFO'
          1 ¦ SELECT count(*) FROM air.flights WHERE year(t) = 1998
          1 ¦ SELECT count(*) FROM air.flights WHERE month(t) = 3 AND year(t) = 1998
          1 ¦ SELECT count(*) FROM air.flights WHERE extract(year FROM t) IN (1997, 1999)
          1 ¦ SELECT count(*) FROM air.flights WHERE strftime(t, '%Y年%m月') = '1998年03月'
          1 ¦ SELECT strftime(t, '%Y-%m') AS m, count(*) FROM air.flights WHERE m = '1998-03' GROUP BY m
          3 ¦ SELECT count(*) FROM site.records WHERE year(_submitted_at) = 2026
          3 ¦ SELECT count(*) FROM site.records WHERE year(_submitted_at) = 2026 AND month(_submitted_at) = 3
          3 ¦ SELECT count(*) FROM site.records WHERE extract(year FROM _submitted_at) = 2026 AND extract(quarter FROM _submitted_at) = 2
          3 ¦ SELECT count(*) FROM site.records WHERE strftime(_submitted_at, '%Y-%m') = '2026-03'
          3 ¦ SELECT count(*) FROM site.records WHERE _submitted_at::DATE BETWEEN '2026-03-01' AND '2026-03-20'
          """)
  void takesAtMost(int requests, String sql) {
    // The first use of a kind of condition also proves it.
    server.rows(sql);
    takeRequests();
    reference.assertSame(new Generated(sql, false), server.rows(sql));
    assertThat(takeRequests()).isBetween(1, requests);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          FROM (SELECT code, state FROM air.airports ORDER BY _id LIMIT 9) WHERE state = 'HI'
          FROM (SELECT state, row_number() OVER (ORDER BY _id) FROM air.airports) WHERE state = 'HI'
          FROM (SELECT state, count(*) FROM air.airports GROUP BY ROLLUP (state)) WHERE state IS NULL
          FROM (SELECT max(runways) AS runways FROM air.airports) WHERE runways < 9
          FROM (SELECT DISTINCT ON (runways) code, state FROM air.airports ORDER BY runways, _id) WHERE state = 'HI'
          SELECT count(*) FROM (SELECT * REPLACE (runways + 5 AS runways) FROM air.airports) WHERE runways = 5
          SELECT count(*) FROM (SELECT _id AS runways, * FROM air.airports) WHERE runways = 5 AND runways_1 = 2
          SELECT count(*) FROM (SELECT runways FROM air.airports UNION ALL SELECT '04') WHERE runways < '2'
          SELECT count(*) FROM air.airports a LEFT JOIN air.airports b ON a.code = b.code AND b.code = 'SFO'
          SELECT count(*) FROM air.airports a FULL JOIN (SELECT runways AS _id FROM air.airports) b USING (_id) WHERE _id = 0
          SELECT count(*) FROM air.airports a WHERE NOT EXISTS (FROM air.airports b WHERE a.code = b.code AND b.code = 'SFO')
          SELECT count(*) FROM air.airports a WHERE EXISTS (SELECT count(*) FROM air.airports b WHERE a.code = b.code AND b.code = 'SFO')
          WITH a AS (FROM air.airports) SELECT (SELECT count(*) FROM a), count(*) FROM a WHERE state = 'HI'
          """)
  void keepsTheRowsWhereAConditionMustNotPass(String sql) {
    reference.assertSame(new Generated(sql, false), server.rows(sql));
  }

  private static int takeRequests() {
    return feishu.takeRequests().size() + caoliao.takeRequests().size();
  }

  private static String code(int index) {
    return index == 7 ? "SFO" : "A" + index;
  }

  private static ExpectedTable expected(FakeObject object) {
    Map<String, Scalar> types =
        Map.of("text", Scalar.VARCHAR, "bigint", Scalar.BIGINT, "dateTime", Scalar.TIMESTAMPTZ);
    return new ExpectedTable(
        object.name(),
        object.fields().stream()
            .map(field -> column(field.name(), types.get(field.type())))
            .toList(),
        object.records().values().stream().map(Json.MAPPER::<ObjectNode>valueToTree).toList());
  }
}
