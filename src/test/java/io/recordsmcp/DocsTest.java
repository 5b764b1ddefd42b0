package io.recordsmcp;

import static io.recordsmcp.testing.Markdown.blocks;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual says what the product does. */
final class DocsTest {

  private static final Pattern LINK = Pattern.compile("]\\((?!https?:|#)([^)#]+)");

  @Test
  void everyStatementRuns() throws IOException {
    List<String> statements = new ArrayList<>();
    for (Path page : pages()) {
      statements.addAll(blocks(Files.readString(page), "sql"));
    }
    assertThat(statements).hasSizeGreaterThan(8);
    try (AllSources sources = new AllSources();
        TestServer server = new TestServer(sources.configuration())) {
      statements.forEach(
          sql ->
              assertThat(server.text("query", "sql", sql))
                  .as(sql)
                  .matches("(?s)(Complete|Rows).*"));
    }
  }

  @Test
  void theReadmeShowsTheRealAnswer() throws IOException {
    String readme = Files.readString(Path.of("README.md"));
    try (TestServer server = new TestServer("sources: {demo: {type: demo}}")) {
      assertThat(server.text("query", "sql", blocks(readme, "sql").get(0)))
          .isEqualTo(blocks(readme, "text").get(0));
    }
  }

  @Test
  void everyLinkLeadsToAFile() throws IOException {
    List<Path> targets = new ArrayList<>();
    for (Path page : pages()) {
      LINK.matcher(Files.readString(page))
          .results()
          .forEach(link -> targets.add(page.resolveSibling(link.group(1))));
    }
    assertThat(targets).isNotEmpty().allSatisfy(target -> assertThat(target).exists());
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("docs"))) {
      return Stream.concat(
              Stream.of(Path.of("README.md")),
              files.filter(file -> file.toString().endsWith(".md")))
          .toList();
    }
  }
}
