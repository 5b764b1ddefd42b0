package io.recordsmcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Workers;
import io.recordsmcp.engine.GreedyStatements;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.mcp.http.Web;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.text.Json;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The real jar within a small heap, and under statements that ask for gigabytes. */
final class MemoryIT {
  private static final int RECORDS = 200_000;

  @TempDir Path folder;

  @Test
  void scansOfTwoHundredThousandRecordsOfTenFieldsFitA256MbHeap()
      throws IOException, InterruptedException {
    List<String> fields = IntStream.rangeClosed(1, 10).mapToObj(index -> "f" + index).toList();
    FakeObject wide =
        FakeObject.of(
            "wide",
            fields.stream().map(name -> FakeField.of(name, "text")).toArray(FakeField[]::new));
    long characters = 0;
    try (BufferedWriter file = Files.newBufferedWriter(folder.resolve("wide.csv"))) {
      file.write(String.join(",", fields) + "\n");
      for (int id = 1; id <= RECORDS; id++) {
        List<String> values = Collections.nCopies(fields.size(), "记录 number " + id);
        wide.add(id, values.toArray());
        file.write(String.join(",", values) + "\n");
        characters += String.join("", values).length();
      }
    }
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, List.of(wide))) {
      String configuration =
          Jar.configuration(
              "sources: {crm: %s, local: {type: files, path: '%s'}}\nlimits: {call_seconds: 300}"
                  .formatted(feishu.settings(true), folder));
      String sql =
          "SELECT count(*) AS n, sum(length(concat(%s))) AS characters FROM (FROM crm.wide UNION ALL FROM local.wide)"
              .formatted(String.join(", ", fields));
      List<String> command = Jar.command("query", sql, "--config", configuration);
      command.add(1, "-Xmx256m");
      Process query = new ProcessBuilder(command).redirectErrorStream(true).start();
      assertThat(new String(query.getInputStream().readAllBytes(), UTF_8))
          .isEqualToIgnoringNewLines(
              "Complete: 1 row.- n: " + 2 * RECORDS + "- characters: " + 2 * characters);
      assertThat(query.waitFor()).isZero();
    }
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "Only Linux enforces the child's cap")
  void greedyStatementsKeepTheHostedServerUpAndUnderAGigabyte() throws Exception {
    try (HostedJar server =
        new HostedJar(
            "sources: {demo: {type: demo}}\nstore: {megabytes: 16}\n"
                + "limits: {calls_per_minute: 100000, call_seconds: 120}")) {
      Web web = server.web();
      Function<String, String> ask =
          sql -> web.call("query", Json.object().put("sql", sql).toString());
      List<CompletableFuture<String>> greedy =
          GreedyStatements.all().stream()
              .skip(3)
              .map(sql -> Workers.start(() -> ask.apply(sql)))
              .toList();
      long peak = 0;
      while (!greedy.stream().allMatch(CompletableFuture::isDone)) {
        peak = Math.max(peak, Jar.residentMegabytes(server.process()));
        assertThat(web.get("/healthz").statusCode()).isEqualTo(200);
        assertThat(ask.apply("SELECT count(*) AS n FROM demo.equipment WHERE name LIKE '%pump%'"))
            .endsWith("- n: 3");
      }
      System.out.printf("Peak resident memory under greedy statements: %d MB%n", peak);
      assertThat(peak).isLessThan(1_000);
      assertThat(greedy)
          .allSatisfy(
              answer -> assertThat(answer.join()).contains("needs more than the engine's 320 MB"));
      server.process().children().forEach(ProcessHandle::destroyForcibly);
      assertThat(ask.apply("SELECT count(*) AS n FROM demo.equipment"))
          .as("after the engine's process was killed")
          .endsWith("- n: 16");
    }
  }
}
