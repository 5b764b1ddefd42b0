package io.recordsmcp.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

/** The example of "Adding a source" works, and is proved like any vendor. */
final class BooksSourceTest extends FakeVendor {
  private static final String ON_A_SHELF =
      "SELECT count(*), sum(_id) FROM books WHERE shelf IN ('s1', 's2')";

  private volatile boolean readsOnlyTheFirstShelf;

  @AutoClose
  private final TestServer server =
      new TestServer(
          "sources: {shop: {type: books, api_key: k, base_url: '%s'}}".formatted(url()),
          new BooksSourceType());

  @AfterEach
  void stop() {
    close();
  }

  @Test
  void theDocsShowThisVeryCode() throws IOException {
    String code = Files.readString(Path.of("src/test/java/io/recordsmcp/kit/BooksSourceType.java"));
    assertThat(Files.readString(Path.of("docs/adding-a-source.md")))
        .contains(code.substring(code.indexOf("/**")));
  }

  @Test
  void itPagesAndFilters() {
    assertThat(server.rows(ON_A_SHELF)).containsExactly("102|12903");
    assertThat(takeRequests()).anyMatch(request -> request.body().path("shelves").size() == 2);
    assertThat(server.rows("SELECT count(DISTINCT _id) FROM books")).containsExactly("253");
  }

  @Test
  void aFilterThatLosesRecordsIsFoundOut() {
    readsOnlyTheFirstShelf = true;
    assertThat(server.rows(ON_A_SHELF)).containsExactly("102|12903");
  }

  @Override
  protected ResponseDefinitionBuilder reply(Received request) {
    List<String> shelves =
        request
            .body()
            .path("shelves")
            .valueStream()
            .limit(readsOnlyTheFirstShelf ? 1 : 99)
            .map(Json::text)
            .toList();
    List<ObjectNode> books =
        IntStream.range(0, 253)
            .mapToObj(id -> Json.object().put("_id", id).put("shelf", "s" + id % 5))
            .filter(
                book ->
                    !request.body().hasNonNull("shelves")
                        || shelves.contains(book.path("shelf").asString()))
            .toList();
    int first = (int) Json.wholeNumber(request.body().path("token")).orElse(0);
    int end = Math.min(books.size(), first + request.body().path("size").asInt());
    ObjectNode page =
        Json.object().put("total", books.size()).put("next", end < books.size() ? "" + end : "");
    page.putArray("items").addAll(books.subList(first, end));
    return json(200, page);
  }

  @Override
  protected boolean asksForData(Received request) {
    return true;
  }
}
