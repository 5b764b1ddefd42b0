package io.recordsmcp.mcp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The built jar, as a command. */
public final class Jar {
  private Jar() {}

  public static List<String> command(String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                "target/records-mcp.jar"));
    command.addAll(List.of(arguments));
    return command;
  }

  public static String configuration(String yaml) throws IOException {
    return Files.writeString(scratchFile(".yaml"), yaml).toString();
  }

  /** Left under {@code target}, for a look after a failure. */
  public static Path scratchFile(String suffix) throws IOException {
    return Files.createTempFile(Files.createDirectories(Path.of("target", "runs")), "run", suffix);
  }
}
