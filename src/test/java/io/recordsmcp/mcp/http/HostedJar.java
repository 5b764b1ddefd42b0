package io.recordsmcp.mcp.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.Jar;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code http} command in a process of its own, on a free port of loopback. */
public final class HostedJar implements AutoCloseable {
  private final Path log = Jar.scratchFile(".log");
  private final Process process;
  private String url;

  public HostedJar(String yaml) throws IOException {
    this(Jar.command(), yaml);
  }

  public HostedJar(List<String> program, String yaml) throws IOException {
    this(program, Path.of(Jar.configuration(yaml)), Map.of());
  }

  /** Does not wait, so that several can start at once. */
  public HostedJar(List<String> program, Path configuration, Map<String, String> variables)
      throws IOException {
    Stream<String> arguments =
        Stream.of("http", "--port", "0", "--config", configuration.toString());
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(program.stream(), arguments).toList());

    builder.environment().putAll(variables);
    process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  public Web web() throws IOException, InterruptedException {
    if (url == null) {
      url = awaitLog("http://127\\.0\\.0\\.1:\\d+");
    }
    return Web.at(url);
  }

  public Process process() {
    return process;
  }

  public String log() throws IOException {
    return Files.readString(log);
  }

  /** Waits for the pattern to appear in the log, and gives what it matched. */
  public String awaitLog(String pattern) throws IOException, InterruptedException {
    while (true) {
      Matcher found = Pattern.compile(pattern).matcher(log());
      if (found.find()) {
        return found.group();
      }
      assertThat(process.isAlive()).as("The server ended: %s", log()).isTrue();
      Thread.sleep(50);
    }
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
