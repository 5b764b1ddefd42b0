package io.recordsmcp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class DoctorViewsTest {
  @Test
  void aWrongViewAndANoteOnNothingAreNamed(@TempDir Path home) throws IOException {
    Path file =
        Files.writeString(
            home.resolve("config.yaml"),
            """
            sources:
              demo: {type: demo}
              reports:
                type: views
                views: {a: {sql: FROM b}, b: {sql: FROM a}, c: {sql: SELECT cod FROM equipment}, d: {sql: SELECT code FROM equipment}}
            notes: {demo.equipment: Machines, demo.equipment.price: In CNY, demo.equipment.prize: In USD}
            """);
    Run run = Run.of(home, Map.of(), "doctor", "--config", file.toString());
    assertThat(run.out())
        .contains(
            "reports.a reads reports.b reads reports.a",
            "FAIL  In the view reports.c",
            "d: a view of 2 fields",
            "3 checks failed")
        .containsOnlyOnce("notes: ")
        .contains("notes: demo.equipment.prize");
    assertThat(run.status()).isOne();
  }
}
