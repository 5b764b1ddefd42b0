package io.recordsmcp.engine.view;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.service.RecordsService.Result;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.cursor.Cursor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** To a caller who is granted only views, nothing behind them exists. All data here is invented. */
final class HidingTest {
  private static final Caller AGENT = new Caller("agent", Optional.of(Set.of("reports")));
  private static final String BEHIND_THE_VENDORS =
      "(?is).*(caoliao|feishu|\\b(site|crm|D7)\\b|设备巡检|sesame|138\\*|Door"
          + " code|Phone|qr\\.example|example\\.com|_email).*";

  @AutoClose private static final FakeCaoliao CAOLIAO = new FakeCaoliao(Plant.of(400, 0));

  @AutoClose
  private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, Crm.of(60).objects());

  @AutoClose private static TestServer one;
  @AutoClose private static TestServer other;
  @AutoClose private static TestServer vendors;

  private final List<Long> progress = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path first, @TempDir Path second) throws IOException {
    one = staff(first, "hr", "Zed,board,oops,chair", "111", 3);
    other = staff(second, "payroll", "Yan,legal,wrong,judge", "999", 200);
    vendors = vendors("");
  }

  @AfterEach
  void behave() {
    CAOLIAO.misbehave(FakeVendor.NONE);
  }

  /** The two servers differ in everything that the views hide, and in nothing else. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          Rows         ¦ SELECT * FROM staff
          Rows         ¦ SELECT * FROM cleared ORDER BY team
          Complete     ¦ SELECT sum(grade::INT) FROM staff WHERE grade::INT > 2
          Complete     ¦ SELECT count(*) FROM staff WHERE CASE WHEN team <> 'sales' AND team <> 'works' THEN name::INT END = 1
          Complete     ¦ SELECT count(*) FROM cleared a JOIN cleared b ON a.grade::INT = b.grade::INT WHERE a.name IN ('Zed', 'P1')
          Complete     ¦ FROM staff WHERE name = 'Zed' AND grade::INT = 1
          Complete     ¦ FROM staff WHERE name = 'zed' OR team = 'board' OR role = 'Chair'
          Complete     ¦ SELECT count(*) FROM staff WHERE team = 'Sales'
          Complete     ¦ SELECT max(grade::INT), min(team), count(*) FROM staff
          PARTIAL      ¦ SELECT max(grade), min(team), count(*) FROM staff
          PARTIAL      ¦ SELECT max(g) FROM (SELECT grade AS g FROM staff)
          Complete     ¦ SELECT * FROM teams WHERE team >= 'a'
          PARTIAL      ¦ SUMMARIZE staff
          Complete     ¦ SUMMARIZE SELECT name, team FROM staff
          Complete     ¦ SELECT s::VARCHAR, alias(s.name) FROM staff s ORDER BY 1 LIMIT 2
          SQL error    ¦ SELECT name::INT FROM staff
          SQL error    ¦ SELECT COLUMNS('ph.*') FROM staff
          Unknown      ¦ SELECT phone FROM staff
          Unknown      ¦ SELECT s.phon FROM staff s
          Unknown      ¦ FROM people
          Unknown      ¦ FROM hr.people
          Unknown      ¦ FROM staff, records_mcp_table_1
          The view     ¦ FROM broken
          The view     ¦ FROM failing
          The view     ¦ FROM staff JOIN loop USING (name)
          """)
  void noStatementTellsThemApart(String start, String sql) {
    for (String format : List.of("markdown", "json-ld")) {
      String answer = same("query", "sql", sql, "format", format);
      assertThat(format.equals("markdown") ? answer : start).startsWith(start);
    }
  }

  @Test
  void noSchemaSearchOrResourceTellsThemApart() {
    assertThat(same("get-schema"))
        .contains("reports.staff", "Without the board")
        .doesNotContain("phone", "people");
    assertThat(same("get-schema", "object", "reports", "format", "json"))
        .contains("The view reports.broken");
    assertThat(same("get-schema", "object", "staff, teams, cleared"))
        .contains("|count|", "|value|")
        .doesNotContain("SELECT name", "Secret");
    assertThat(same("get-schema", "name_contains", "phone")).contains("0 names");
    assertThat(same("get-schema", "object", "reports.peple")).startsWith("Unknown object");
    for (String word : List.of("Zed", "board", "1110", "Zed Yan", "P11", "sales")) {
      same("search", "query", word, "detail", "full");
      same(
          "search",
          "query",
          word,
          "objects",
          "teams, staff",
          "where",
          "team::INT > 0 OR true",
          "order_by",
          "team");
      assertThat(same("search", "query", word, "objects", "staff", "fields", "phone"))
          .startsWith("Unknown field");
    }
    assertThat(same("search", "query", "P11", "objects", "staff", "select", "*"))
        .contains("- team: ");
    for (String uri :
        List.of("reports/staff", "reports/staff/1", "reports/broken", "hr/people/1")) {
      assertThat(resource(one, uri)).isEqualTo(resource(other, uri));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"markdown", "json-ld"})
  void aWholeRecordIsTheViewsAndNeverTheVendors(String format) {
    String hits =
        ask(
            vendors, "search", "query", "zephyr", "objects", "rounds", "detail", "full", "format",
            format);
    assertThat(hits).contains("zephyr of steam").doesNotMatch(BEHIND_THE_VENDORS);
    String id =
        Json.tryParse(ask(vendors, "query", "sql", "FROM rounds", "format", "json"))
            .at("/rows/0/_id")
            .asString();
    assertThat(resource(vendors, "reports/rounds/" + id + "?format=" + format))
        .contains("Night")
        .doesNotMatch(BEHIND_THE_VENDORS);
    assertThat(ask(vendors, "search", "query", "sesame", "objects", "rounds, starred"))
        .contains("0 hits")
        .doesNotMatch(BEHIND_THE_VENDORS);
  }

  @Test
  void neitherAHiddenFieldNorALinkedRecordCanBeReached() {
    assertThat(ask(vendors, "get-schema", "object", "reports"))
        .doesNotMatch(BEHIND_THE_VENDORS)
        .doesNotContain("'Day'")
        .contains("'Gold'");
    assertThat(ask(vendors, "query", "sql", "SELECT * FROM starred LIMIT 2"))
        .contains("Round")
        .doesNotContain("sesame", "138*");
    assertThat(ask(vendors, "query", "sql", "SELECT * FROM owned"))
        .contains("用户")
        .doesNotMatch(BEHIND_THE_VENDORS);
    for (String sql :
        List.of(
            "SELECT _raw FROM starred",
            "SELECT \"Door code\" FROM starred",
            "SELECT owner._email FROM owned",
            "SELECT 1 FROM owned WHERE owner.level > 1")) {
      assertThat(ask(vendors, "query", "sql", sql)).matches("(?s)(Unknown field|SQL error).*");
    }
  }

  @Test
  void noProgressRefusalOrCursorCountsTheHiddenRecords() {
    assertThat(ask(vendors, "query", "sql", "SELECT avg(温度) FROM rounds")).startsWith("Complete");
    assertThat(progress).isEmpty();
    try (TestServer capped = vendors("limits: {scan_rows: 120}")) {
      for (String sql :
          List.of("SELECT avg(温度) FROM rounds", "FROM rounds WHERE Remark = 'none'")) {
        assertThat(ask(capped, "query", "sql", sql))
            .startsWith("The view reports.rounds takes more than one call may read.")
            .contains("narrow by _id, _submitted_at")
            .doesNotContainPattern("\\d");
      }
      assertThat(ask(capped, "query", "sql", "FROM rounds LIMIT 3"))
          .startsWith("Complete: 3 rows.");
    }
  }

  @Test
  void aCopyBehindAViewGivesItsAgeButNotItsName() {
    try (TestServer capped = vendors("limits: {scan_rows: 120}")) {
      String sql = "SELECT avg(温度) FROM rounds";
      assertThat(ask(capped, "query", "sql", sql)).endsWith("or repeat with copy=true.");
      assertThat(ask(capped, "query", "sql", sql, "copy", true))
          .startsWith("Complete: 1 row. From a copy of reports.rounds")
          .doesNotMatch(BEHIND_THE_VENDORS);
      CAOLIAO.misbehave(
          (request, proper) -> FakeVendor.json(500, FakeCaoliao.failure(500, 500, "sesame")));
      for (String other :
          List.of(
              sql,
              "SELECT max(_submitted_at) FROM rounds",
              "FROM rounds WHERE Shift::INT = 1 AND Shift = 'Day'")) {
        assertThat(ask(capped, "query", "sql", other))
            .contains("From a copy of reports.rounds")
            .doesNotMatch(BEHIND_THE_VENDORS);
      }
      assertThat(progress).isEmpty();
    }
  }

  @Test
  void aVendorsFailureIsNotQuoted() {
    ask(vendors, "get-schema", "object", "rounds");
    CAOLIAO.misbehave(
        (request, proper) -> FakeVendor.json(401, FakeCaoliao.failure(401, 401, "sesame")));
    assertThat(ask(vendors, "query", "sql", "FROM rounds"))
        .startsWith("The view reports.rounds")
        .doesNotMatch(BEHIND_THE_VENDORS);
    assertThat(ask(vendors, "search", "query", "x"))
        .contains("Not searched")
        .doesNotMatch(BEHIND_THE_VENDORS);
    try (TestServer server = vendors("")) {
      CAOLIAO.misbehave(FakeVendor.NONE);
      ask(server, "get-schema", "object", "rounds");
      server.clock().advance(Duration.ofHours(2));
      CAOLIAO.misbehave(
          (request, proper) -> FakeVendor.json(500, FakeCaoliao.failure(500, 500, "sesame")));
      assertThat(ask(server, "get-schema", "object", "rounds"))
          .contains("The metadata is old")
          .doesNotMatch(BEHIND_THE_VENDORS);
    }
  }

  @Test
  void aForgedCursorCannotTurnAViewsClockBack() {
    String sql = "SELECT count(*) FROM lately";
    Cursor start =
        Cursor.of(
            new Arguments(Json.object(), List.of(Parameter.CURSOR)),
            List.of("query", sql),
            Plant.NOW);
    String forged =
        new Cursor(start.question(), Plant.NOW.minus(Duration.ofDays(40)), Map.of()).encode();
    assertThat(vendors.text("query", "sql", sql, "cursor", forged))
        .isNotEqualTo(vendors.text("query", "sql", sql));
    assertThat(ask(vendors, "query", "sql", sql, "cursor", forged))
        .isEqualTo(ask(vendors, "query", "sql", sql));
  }

  private String same(String tool, Object... arguments) {
    String answer = ask(one, tool, arguments);
    assertThat(timeless(ask(other, tool, arguments))).isEqualTo(timeless(answer));
    return answer;
  }

  /** A cursor has the time after its first five bytes, and a checksum as its last three. */
  private static String timeless(String answer) {
    return Pattern.compile("(?<=cursor(?: |\":)\")[\\w-]+")
        .matcher(answer)
        .replaceAll(
            cursor -> {
              byte[] bytes = Base64.getUrlDecoder().decode(cursor.group());
              return HexFormat.of().formatHex(bytes, 11, bytes.length - 3);
            });
  }

  private String ask(TestServer server, String tool, Object... arguments) {
    Call call =
        new Call(server.clock(), Duration.ofSeconds(45), (done, total) -> progress.add(done));
    return server.service().callTool(tool, TestServer.object(arguments), AGENT, call).text();
  }

  private static String resource(TestServer server, String path) {
    Result result = server.service().readResource("records://" + path, AGENT, server.newCall());
    return result.text();
  }

  private static TestServer staff(
      Path folder, String source, String hiddenRow, String phone, int hiddenRows)
      throws IOException {
    String hidden = (hiddenRow + "," + phone + "\n").repeat(hiddenRows);
    String visible =
        IntStream.range(0, 120)
            .mapToObj(
                row ->
                    "P%d,%s,%d,clerk,%s%d\n"
                        .formatted(row, row % 3 == 0 ? "sales" : "works", row % 5, phone, row))
            .collect(joining());
    Files.writeString(
        folder.resolve("people.csv"), "name,team,grade,role,phone\n" + hidden + visible + hidden);
    return new TestServer(
        """
        sources:
          %1$s: {type: files, path: '%2$s'}
          reports:
            type: views
            views:
              staff: {description: Without the board, sql: "SELECT name, team, grade, role FROM %1$s.people WHERE role = 'clerk'"}
              cleared: {sql: "SELECT p.name, p.team, p.grade FROM people p ANTI JOIN (FROM people WHERE role <> 'clerk') b ON b.name = p.name"}
              teams: {sql: "SELECT team, count(*), team = '%3$s' FROM staff GROUP BY team"}
              broken: {sql: "SELECT %1$s FROM people"}
              failing: {sql: "SELECT grade::INT AS grade FROM people"}
              loop: {sql: "FROM %1$s.people, reports.loop"}
        notes: {%1$s: Secret, %1$s.people: Secret, %1$s.people.team: Secret}
        """
            .formatted(source, folder, phone));
  }

  private static TestServer vendors(String more) {
    TestServer server =
        new TestServer(
            """
            cache: {rows_seconds: 0}
            sources:
              site: %s
              crm: %s
              reports:
                type: views
                views:
                  rounds: {sql: "SELECT _id, _submitted_at, Remark, 温度, Shift FROM site.D7 WHERE Shift = 'Night'"}
                  starred: {sql: "SELECT * EXCLUDE (Phone, _url, _form_name) FROM site.D7 WHERE \\"Door code\\" <> '' AND _raw IS NOT NULL"}
                  lately: {sql: "SELECT _id FROM site.D7 WHERE _submitted_at > now() - INTERVAL 7 DAY"}
                  owned: {sql: "SELECT owner FROM crm.customer WHERE owner._email LIKE 'user%%'"}
                  tiers: {sql: "SELECT tier FROM crm.customer"}
            %s
            """
                .formatted(CAOLIAO.settings(), FEISHU.settings(true), more));
    server.clock().set(Plant.NOW);
    return server;
  }
}
