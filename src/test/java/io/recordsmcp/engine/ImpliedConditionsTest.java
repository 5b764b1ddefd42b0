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
import io.recordsmcp.source.feishu.search.FakeConnectors;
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
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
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
                Stream.concat(
                        Plant.expected(site, Set.of()).stream().limit(2),
                        Stream.of(Plant.codes(site, "name")))
                    .toList()));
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
          2 ¦ SELECT sum(delay) FROM air.flights f JOIN air.airports a ON a.code = f.origin WHERE a.state = 'HI'
          2 ¦ SELECT sum(delay) FROM air.flights WHERE origin IN (SELECT code FROM air.airports WHERE state = 'HI')
          2 ¦ SELECT sum(delay) FROM air.flights f WHERE EXISTS (FROM air.airports a WHERE a.code = f.origin AND state = 'HI')
          4 ¦ SELECT sum(delay) FROM air.flights f JOIN air.airports a ON a.code = f.origin WHERE lower(a.state) = 'hi'
          4 ¦ SELECT sum(delay) FROM air.flights f JOIN air.airports a ON a.code = f.origin WHERE lower(a.state) = 'hi' AND delay >= 0
          3 ¦ WITH top AS (SELECT code FROM air.airports ORDER BY runways DESC LIMIT 4) SELECT sum(delay) FROM top JOIN air.flights ON origin = code
          1 ¦ SELECT sum(delay) FROM (VALUES ('SFO'), ('A9')) v(code) LEFT JOIN air.flights ON origin = code
          1 ¦ SELECT count(*) FROM air.flights f JOIN air.airports a ON a.code = f.origin WHERE a.state = 'ZZ'
          2 ¦ SELECT min(delay), max(t) FROM air.flights
          1 ¦ SELECT max(delay) FROM air.flights WHERE origin = 'SFO'
          3 ¦ SELECT count(*) AS n, max(t) - min(t) > INTERVAL 1 DAY FROM air.flights WHERE delay > 5 ORDER BY count(*)
          2 ¦ SELECT origin FROM air.flights WHERE t = (SELECT max(t) FROM air.flights)
          2 ¦ SELECT max(_submitted_at) FROM site.records
          4 ¦ SELECT min(_submitted_at), max(_submitted_at) FROM site.设备巡检 WHERE _qrcode_id = 30002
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
          SELECT count(*) FROM air.airports WHERE code NOT IN (SELECT code FROM air.airports WHERE state = 'HI')
          SELECT count(*) FROM air.airports a LEFT JOIN (FROM air.airports WHERE state = 'HI') b USING (code)
          SELECT count(*) FROM air.airports WHERE code IN (SELECT 'sfo' COLLATE nocase)
          SELECT count(*) FROM air.airports JOIN (SELECT '007' AS k) ON runways = k
          SELECT count(*) FROM air.airports WHERE runways IN (SELECT 3.5 UNION SELECT 9)
          SELECT count(*) FROM air.airports a WHERE code IN (SELECT code FROM air.airports b WHERE b._id = a.runways + 1)
          SELECT count(*), max(runways) FROM air.airports WHERE state = 'HI'
          SELECT min(runways), sum(runways) FROM air.airports
          SELECT (SELECT count(*) + max(runways) FROM air.airports)
          WITH a AS (FROM air.airports) SELECT (SELECT count(*) FROM a), count(*) FROM a WHERE state = 'HI'
          """)
  void keepsTheRowsWhereAConditionMustNotPass(String sql) {
    reference.assertSame(new Generated(sql, false), server.rows(sql));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "r JOIN site.qrcodes q ON q._id = r._qrcode_id WHERE q.name = 'Machine 3'",
        "WHERE _qrcode_id = (SELECT _id FROM site.qrcodes WHERE name ILIKE 'machine 3')"
      })
  void theRecordsOfOneNamedCodeTakeTheirOwnPagesAndFiveMore(String rest) {
    long records =
        Long.parseLong(reference.rows("SELECT count(*) FROM site.records " + rest).get(0));
    takesAtMost(
        (int) Math.ceil(records / 50.0) + 5,
        "SELECT count(DISTINCT _submitted_at) FROM site.records " + rest);
  }

  @Test
  void aJoinGivesAConnectorTheIdsThatItNeeds() {
    try (FakeConnectors connectors = new FakeConnectors();
        TestServer server = new TestServer("sources: {kb: %s}".formatted(connectors.settings()))) {
      assertThat(
              server.rows(
                  "SELECT t._id FROM (VALUES (1), (2)) v(n) JOIN kb.Tickets t ON t._id = 'T-' || n"
                      + " ORDER BY n"))
          .containsExactly("T-1", "T-2");
    }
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
