package io.recordsmcp.engine.duckdb;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * How {@link ChildMain} is started.
 *
 * @param java the program and its options, up to the class
 */
record ChildCommand(List<String> java, ZoneId zone, int megabytes) {
  private static final int JVM_MEGABYTES = 300;

  /** Linux counts all private memory against the data limit, and kills the highest score first. */
  private static final String CAPPED =
      "ulimit -d \"$0\" 2>/dev/null; ulimit -c 0; { echo 1000 >/proc/self/oom_score_adj; }"
          + " 2>/dev/null; exec \"$@\"";

  static ChildCommand of(ZoneId zone, int megabytes) {
    List<String> java = new ArrayList<>();
    if (Files.isExecutable(Path.of("/bin/sh"))) {
      java.addAll(
          List.of("/bin/sh", "-c", CAPPED, String.valueOf((megabytes + JVM_MEGABYTES) * 1024L)));
    }
    java.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xms16m",
            "-Xmx96m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:CompileThresholdScaling=0.1",
            "-XX:ReservedCodeCacheSize=16m",
            "-XX:-UsePerfData",
            "-XX:+SuppressFatalErrorMessage",
            "-XX:+DisplayVMOutputToStderr",
            "-Xlog:disable",
            "--enable-native-access=ALL-UNNAMED",
            "-Duser.timezone=UTC"));
    return new ChildCommand(List.copyOf(java), zone, megabytes);
  }

  /**
   * @param spill the process's own folder in the store, if that can be written
   * @param unpack where DuckDB's library may be unpacked; the process makes and deletes it
   */
  Process start(Path store, Optional<Path> spill, Path unpack) throws IOException {
    List<String> words = new ArrayList<>(java);
    words.addAll(
        List.of(
            "-Djava.io.tmpdir=" + unpack,
            ChildMain.class.getName(),
            zone.getId(),
            String.valueOf(megabytes),
            store.toString(),
            spill.map(Path::toString).orElse("")));
    ProcessBuilder builder =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    // Every malloc arena counts against the cap, and options meant for the server's JVM do not
    // fit this one.
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    builder
        .environment()
        .keySet()
        .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    return builder.start();
  }
}
