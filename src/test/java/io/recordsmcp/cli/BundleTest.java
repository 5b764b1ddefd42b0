package io.recordsmcp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server as a desktop host starts it: with the variables of the bundle's manifest. */
final class BundleTest {
  private static final Pattern FIELD = Pattern.compile("\\$\\{user_config\\.(\\w+)}");

  @TempDir Path home;
  private String folder;

  @BeforeEach
  void makeFolder() throws IOException {
    folder = Files.createDirectory(home.resolve("tables")).toString();
    Files.writeString(Path.of(folder, "t.csv"), "n\n1\n");
  }

  @Test
  void anEmptyFormGivesTheDemo() throws IOException {
    assertThat(schema(Map.of())).startsWith("Complete").contains("demo.equipment");
  }

  @Test
  void theFormAddsToTheFileEvenUnderATakenName() throws IOException {
    assertThat(
            schema(
                Map.of("files", folder, "configuration", file("sources: {local: {type: demo}}"))))
        .startsWith("Complete")
        .contains("local.equipment", "local_2.t");
  }

  @Test
  void aFieldThatTheFileUsesAddsNoSecondSource() throws IOException {
    assertThat(
            schema(
                Map.of(
                    "files",
                    folder,
                    "configuration",
                    file("sources: {mine: {type: files, path: '${RECORDS_MCP_FILES}'}}"))))
        .startsWith("Complete: 1 object")
        .contains("mine.t");
  }

  @Test
  void aMovedFolderOrAHalfFilledVendorDisablesOnlyThatSource() throws IOException {
    String answer =
        schema(
            Map.of(
                "files",
                folder,
                "adobe_client_secret",
                "hunter2",
                "configuration",
                file("sources: {old: {type: files, path: moved}}")));

    assertThat(answer).contains("local.t").doesNotContain("hunter2");
    assertThat(answer.lines().findFirst().orElseThrow())
        .startsWith("PARTIAL")
        .contains("sources.old.path: there is no", "sources.adobe.client_id: a value is required");
  }

  @Test
  void outsideTheBundleTheFileAloneCountsAndMustBeRight() throws IOException {
    Map<String, String> variable = Map.of("RECORDS_MCP_FILES", folder);

    assertThat(
            Run.of(home, variable, "get-schema", "--config", file("sources: {a: {type: demo}}"))
                .out())
        .contains("a.equipment")
        .doesNotContain("local.t");
    assertThat(
            Run.of(
                    home,
                    variable,
                    "get-schema",
                    "--config",
                    file("sources: {a: {type: files, path: moved}}"))
                .status())
        .isEqualTo(2);
  }

  private String file(String yaml) throws IOException {
    return Files.writeString(home.resolve("config.yaml"), yaml).toString();
  }

  private String schema(Map<String, String> form) throws IOException {
    Map<String, String> variables = new HashMap<>();
    Json.tryParse(Files.readString(Path.of("src/mcpb/manifest.json")))
        .at("/server/mcp_config/env")
        .forEachEntry(
            (name, value) ->
                variables.put(
                    name,
                    FIELD
                        .matcher(value.asString())
                        .replaceAll(
                            field ->
                                Matcher.quoteReplacement(form.getOrDefault(field.group(1), "")))));
    // These are never reached, but no test may point at a vendor.
    variables.put(
        "REACTOR_BASE_URL", form.containsKey("adobe_client_secret") ? "http://127.0.0.1:1" : "");
    variables.put("ADOBE_IMS_TOKEN_URL", variables.get("REACTOR_BASE_URL"));
    return Run.of(home, variables, "get-schema").out();
  }
}
