package io.recordsmcp.source.adobe;

import io.recordsmcp.testing.TestServer;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** The real service with one source, {@code tags}, over a fake Reactor. */
record Served(FakeReactor reactor, TestServer server) implements AutoCloseable {
  static Served of(Tags tags, Quirk... readings) {
    FakeReactor reactor = new FakeReactor(tags, readings);
    return new Served(
        reactor,
        new TestServer(
            "sources: {tags: %s}\nlimits: {answer_tokens: 200000}\n%s"
                .formatted(reactor.settings(), TestServer.NO_ROW_CACHE)));
  }

  /** Asks once beforehand, so that the requests of the next time hold no proofs. */
  void prove(String sql) {
    server.call("query", "sql", sql);
    reactor.takeRequests();
  }

  /** The {@code data} of each search since requests were last taken. */
  List<JsonNode> searches() {
    return reactor.takeRequests().stream().map(request -> request.body().path("data")).toList();
  }

  /** The statement that get-schema shows for an object. */
  String example(String object) {
    return server
        .json("get-schema", "object", "tags." + object)
        .path("notes")
        .valueStream()
        .map(JsonNode::asString)
        .filter(note -> note.startsWith("Example: "))
        .map(note -> note.substring("Example: ".length()))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public void close() {
    server.close();
    reactor.close();
  }
}
