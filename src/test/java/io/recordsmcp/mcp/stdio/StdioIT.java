package io.recordsmcp.mcp.stdio;

import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

@Timeout(90)
final class StdioIT {
  private static final String DEMO = "sources: {demo: {type: demo}}\n";

  private record Run(List<JsonNode> replies, String log, String loadedClasses) {}

  @Test
  void answersTwoHundredPipelinedCallsInChineseUnderTheCLocale() throws Exception {
    String query =
        "{\"sql\":\"SELECT %d AS n, min(inspector) AS 人 FROM demo.inspections WHERE inspector ="
            + " '李伟'\",\"format\":\"json\"}";

    Run run =
        run(
            DEMO,
            IntStream.range(0, 200)
                .mapToObj(id -> call(id, "query", query.formatted(id)))
                .toList());

    assertThat(run.replies().stream().map(reply -> reply.path("id")).distinct()).hasSize(200);
    assertThat(run.replies())
        .filteredOn(reply -> !reply.at("/result/isError").asBoolean())
        .hasSizeBetween(120, 180)
        .allMatch(reply -> text(reply).contains("{\"n\":" + reply.path("id") + ",\"人\":\"李伟\"}"));
    assertThat(run.replies())
        .filteredOn(reply -> reply.at("/result/isError").asBoolean())
        .isNotEmpty()
        .allMatch(reply -> text(reply).startsWith("Rate limit reached"));
    assertThat(run.log().lines().filter(line -> line.startsWith("{\"audit\""))).hasSize(200);
    assertThat(run.log()).doesNotContain("李伟");
  }

  @Test
  void startsWithoutLoadingWhatOnlyHostingNeeds() throws Exception {
    Run run =
        run(
            DEMO + "tokens: [{name: a, token: b}]\nredis: redis://127.0.0.1:1",
            List.of(
                Rpc.request(1, "initialize", "\"protocolVersion\":\"2025-11-25\""),
                Rpc.request(2, "tools/list", "")));

    assertThat(run.replies()).hasSize(2).allMatch(reply -> reply.has("result"));
    assertThat(run.loadedClasses().lines())
        .anyMatch(line -> line.contains("io.modelcontextprotocol"))
        .filteredOn(
            line ->
                line.matches(
                    ".* (org.springframework|io.netty|io.micrometer|io.lettuce|com.nimbusds|com.networknt).*"))
        .isEmpty();
  }

  @Test
  void needsNoTemporaryFolderAndLeavesNothingAfterAKill(@TempDir Path folder) throws Exception {
    Path store = folder.resolve("a deep folder ".repeat(12).strip());
    List<String> command =
        Jar.command(
            "stdio", "--config", Jar.configuration(DEMO + "store: {path: '" + store + "'}"));
    // Nothing can be made under a file, even by root.
    command.add(1, "-Djava.io.tmpdir=" + Files.createFile(folder.resolve("file")));
    Process server =
        new ProcessBuilder(command).redirectError(Jar.scratchFile(".log").toFile()).start();
    server
        .outputWriter(UTF_8)
        .append(call(1, "query", "{\"sql\":\"SELECT 41 + 1\"}") + "\n")
        .flush();
    assertThat(server.inputReader(UTF_8).readLine()).contains("Complete", "42");

    ProcessHandle engine = server.children().findFirst().orElseThrow();
    assertThat(store.resolve("spill")).isNotEmptyDirectory();
    server.destroyForcibly();
    // Where nobody collects orphans, an ended one still counts as alive, but has no command.
    while (engine.info().command().isPresent()) {
      Thread.sleep(50);
    }
    assertThat(store.resolve("spill")).isEmptyDirectory();
  }

  private static Run run(String yaml, List<String> lines) throws Exception {
    Path log = Jar.scratchFile(".log");
    Path classes = Jar.scratchFile(".classes");
    List<String> command = Jar.command("stdio", "--config", Jar.configuration(yaml));
    command.add(1, "-Xlog:class+load:file=" + classes + "::filecount=0");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectInput(Files.write(Jar.scratchFile(".jsonl"), lines).toFile())
            .redirectError(log.toFile());
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(Files.readString(log)).isZero();
    return new Run(
        out.lines().map(Json.MAPPER::readTree).toList(),
        Files.readString(log),
        Files.readString(classes));
  }
}
