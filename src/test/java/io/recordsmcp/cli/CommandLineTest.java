package io.recordsmcp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class CommandLineTest {
  @TempDir Path home;

  @Test
  void withNoConfigurationTheDemoAnswersAndSaysWhatItIs() {
    assertThat(run("get-schema").out()).contains("demo.equipment", "sample data");
    assertThat(run("query", "SELECT code FROM demo.equipment LIMIT 1"))
        .isEqualTo(new Run(0, "Complete: 1 row.\n\n- code: EQ-101\n", ""));
  }

  @Test
  void theAuditLineOfAFailedCallNamesItsObjects() {
    String call =
        Rpc.call(1, "query", "{\"sql\":\"SELECT nope FROM demo.inspections, demo.equipment\"}");

    assertThat(Run.withInput(call, home, Map.of()).err())
        .contains("\"objects\":[\"demo.equipment\",\"demo.inspections\"]", "not_found");
  }

  @Test
  void toolArgumentsAreFlags() {
    Run run =
        run(
            "search",
            "oil",
            "leak",
            "--select=result",
            "--select",
            "minutes",
            "--order-by",
            "minutes DESC",
            "--limit",
            "1",
            "--format",
            "json");
    assertThat(Json.tryParse(run.out()).path("rows").path(0).propertyNames())
        .containsExactly("_object", "_id", "result", "minutes", "_match");
    assertThat(run("get-schema", "--fresh", "--name_contains", "price").out())
        .contains("|demo.equipment|price|");
    assertThat(run("query", "-- a comment\nSELECT 1").status()).isZero();
  }

  @Test
  void everyExampleInTheHelpRuns() {
    List<String> examples =
        run("--help").out().lines().filter(line -> line.startsWith("  records-mcp ")).toList();
    assertThat(examples).hasSize(3);
    for (String example : examples) {
      String[] words =
          Pattern.compile("\"([^\"]*)\"|\\S+")
              .matcher(example)
              .results()
              .skip(1)
              .map(word -> Objects.requireNonNullElse(word.group(1), word.group()))
              .toArray(String[]::new);
      assertThat(run(words).status()).as(example).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "query;SELECT nope, 1, nope",
    "query, 2, needs its SQL",
    "query;SELECT;1, 2, in quotes",
    "qurey;x, 2, Did you mean query?",
    "query;x;--fromat;json, 2, Did you mean --format?",
    "search;x;--limit, 2, needs a value",
    "get-schema;--config;none.yaml, 2, does not exist"
  })
  void aMistakeGoesToStderrWithItsStatus(String words, int status, String advice) {
    Run run = run(words.split(";", -1));
    assertThat(run.status()).isEqualTo(status);
    assertThat(run.err()).contains(advice);
    assertThat(run.out()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          limts: {}                                          ¦ limts: unknown key. Did you mean limits?
          limits: {scan_row: 5}                              ¦ limits.scan_row: unknown key. Did you mean scan_rows?
          limits: {scan_rows: many}                          ¦ limits.scan_rows: expected a whole number
          limits: {call_seconds: 0}                          ¦ limits.call_seconds: expected a whole number from 1
          limits: 5                                          ¦ limits: expected keys with values
          timezone: Asia/Shanghi                             ¦ Did you mean Asia/Shanghai?
          timezone: '+05:30'                                 ¦ Name the region
          sources: {a: {type: file}}                         ¦ sources.a.type: unknown type file. Did you mean files?
          sources: {a.b: {type: demo}}                       ¦ sources.a.b: a source's name
          sources: {a: {type: demo}, a: {type: demo}}        ¦ the key a stands twice
          sources: {a: {type: files, path: '${NOWHERE}'}}    ¦ sources.a.path: the environment variable NOWHERE is not set
          sources: {a: {type: feishu-apaas, app_secrt: hunter2}} ¦ sources.a.app_secrt: unknown key. Did you mean app_secret?
          sources: {a: {type: feishu-apaas, app_id: x, app_secret: hunter2, base_url: 'ftp://127.0.0.1'}} ¦ sources.a.base_url: expected an address
          sources: {a: {type: feishu-apaas, app_id: x, app_secret: hunter2, namespace: n, base_url: 'http://127.0.0.1:1'}} ¦ sources.a.objects: Feishu's gateway cannot list
          sources: {a: {app_secret: "hunter2}}               ¦ not valid YAML near line 1
          """)
  void aWrongConfigurationStopsStartUpWithItsPath(String yaml, String advice) throws IOException {
    Run run = run("stdio", "--config", Files.writeString(home.resolve("c.yaml"), yaml).toString());
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(advice).doesNotContain("hunter2");
  }

  @Test
  void theFlagComesBeforeTheVariableAndThatBeforeTheUsualFile() throws IOException {
    Path usual = Files.createDirectories(home.resolve(".config/records-mcp"));
    Files.writeString(usual.resolve("t.csv"), "n\n1\n");
    Files.writeString(
        usual.resolve("config.yaml"),
        "\uFEFFsources:\n  usual:\n    type: files\n    path: ./t.csv\n");
    Map<String, String> variable =
        Map.of(
            "RECORDS_MCP_CONFIG",
            Files.writeString(home.resolve("v.yaml"), "sources: {variable: {type: demo}}")
                .toString());
    String flag =
        Files.writeString(home.resolve("f.yaml"), "sources: {flag: {type: demo}}").toString();
    assertThat(run("get-schema").out()).contains("usual.t");
    assertThat(Run.of(home, variable, "get-schema").out()).contains("variable.equipment");
    assertThat(Run.of(home, variable, "--config", flag, "get-schema").out())
        .contains("flag.equipment");
  }

  @ParameterizedTest
  @CsvSource({
    "UTC, 00:00:00Z",
    "+08:00, 08:00:00+08:00",
    "UTC-3, 21:00:00-03:00",
    "Asia/Kolkata, 05:30:00+05:30"
  })
  void theEngineAndTheAnswerAgreeOnTheZone(String zone, String time) throws IOException {
    String file = Files.writeString(home.resolve("c.yaml"), "timezone: '" + zone + "'").toString();
    assertThat(
            run(
                    "query",
                    "SELECT to_timestamp(0) AS t, strftime(t, '%H:%M:%S') AS s",
                    "--config",
                    file)
                .out())
        .contains("T" + time, "- s: " + time.substring(0, 8));
  }

  @ParameterizedTest
  @CsvSource({"'timezone: GMT+05:30', UTC", "'', GMT+05:30"})
  void anOffsetThatTheEngineCannotKeepIsRefused(String yaml, ZoneId hostZone) {
    assertThatThrownBy(
            () -> Configuration.read(ConfigurationFile.parse(yaml, Map.of(), home), hostZone))
        .hasMessageStartingWith("timezone: the offset +05:30 is not whole hours.");
  }

  @Test
  void aVariableAddsAFolderAndBlankOnesAddNothing() throws IOException {
    Files.writeString(home.resolve("t.csv"), "n\n1\n");
    Map<String, String> variables =
        Map.of(
            "RECORDS_MCP_FILES", home.toString(), "RECORDS_MCP_CONFIG", "", "CAOLIAO_API_KEY", "");
    assertThat(Run.of(home, variables, "get-schema").out())
        .startsWith("Complete: 1 object.")
        .contains("local.t");
  }

  @Test
  void feishusVariablesAddASourceAndATerminalSeesProgress() {
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(1_200).objects())) {
      Map<String, String> variables =
          Map.of(
              "FEISHU_APP_ID",
              FakeGateway.APP_ID,
              "FEISHU_APP_SECRET",
              FakeGateway.APP_SECRET,
              "FEISHU_BASE_URL",
              feishu.url(),
              "FEISHU_NAMESPACE",
              FakeFeishu.NAMESPACE,
              "FEISHU_OBJECTS",
              "customer, invoice",
              "TERM",
              "xterm");
      Run run =
          Run.of(home, variables, "query", "SELECT count(DISTINCT _id) AS n FROM feishu.customer");
      assertThat(run.out()).endsWith("- n: 1200\n");
      assertThat(run.err()).contains("\rRead 500 of 1,200 records").endsWith("\r");
    }
  }

  private Run run(String... words) {
    return Run.of(home, Map.of(), words);
  }
}
