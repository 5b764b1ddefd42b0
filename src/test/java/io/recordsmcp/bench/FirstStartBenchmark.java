package io.recordsmcp.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.mcp.Jar;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's start with an empty cache, beside its start with a full one. */
final class FirstStartBenchmark {
  private static final int ROUNDS = 3;

  @Test
  void theFirstStartTakesAtMostThreeTimesAWarmOne(@TempDir Path folder) throws Exception {
    List<Double> first = new ArrayList<>();
    List<Double> warm = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      Path cache = folder.resolve("cache" + round);
      first.add(millisToInitialize(cache));
      while (!isFull(cache)) {
        Thread.sleep(500);
      }
      warm.add(millisToInitialize(cache));
    }
    Collections.sort(first);
    Collections.sort(warm);

    System.out.printf(
        "First start %.0f ms, warm start %.0f ms%n", first.get(ROUNDS / 2), warm.get(ROUNDS / 2));
    assertThat(first.get(ROUNDS / 2)).isLessThanOrEqualTo(3 * warm.get(ROUNDS / 2));
  }

  private static double millisToInitialize(Path cache) throws IOException {
    String configuration = Jar.configuration("sources: {demo: {type: demo}}");
    try (StdioPeer server =
        new StdioPeer(
            List.of(
                "env", "XDG_CACHE_HOME=" + cache, "bin/records-mcp", "--config", configuration))) {
      return server.millisToInitialize();
    }
  }

  private static boolean isFull(Path cache) throws IOException {
    try (Stream<Path> builds = Files.list(cache.resolve("records-mcp"))) {
      return builds.anyMatch(build -> Files.exists(build.resolve("classes.jsa")));
    }
  }
}
