package io.recordsmcp.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The built jar, as a command. */
public final class Jar {
  private Jar() {}

  public static List<String> command(String... arguments) {
    List<String> command = java("-jar", "target/records-mcp.jar");
    command.addAll(List.of(arguments));
    return command;
  }

  /** The same program, for tests that run before the jar is built. */
  public static List<String> fromClasses() {
    return java("-cp", System.getProperty("java.class.path"), "io.recordsmcp.cli.Main");
  }

  private static List<String> java(String... program) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of(program));
    return command;
  }

  public static String configuration(String yaml) throws IOException {
    return Files.writeString(scratchFile(".yaml"), yaml).toString();
  }

  /** Left under {@code target}, for a look after a failure. */
  public static Path scratchFile(String suffix) throws IOException {
    return Files.createTempFile(Files.createDirectories(Path.of("target", "runs")), "run", suffix);
  }

  public static long residentMegabytes(Process server) throws IOException {
    String ids =
        Stream.concat(Stream.of(server.toHandle()), server.descendants())
            .map(process -> String.valueOf(process.pid()))
            .collect(joining(","));
    Process ps = new ProcessBuilder("ps", "-o", "rss=", "-p", ids).start();
    String kilobytes = new String(ps.getInputStream().readAllBytes(), UTF_8);
    return kilobytes.lines().map(String::strip).mapToLong(Long::parseLong).sum() / 1_024;
  }
}
