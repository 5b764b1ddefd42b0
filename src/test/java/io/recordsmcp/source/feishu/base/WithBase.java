package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;

import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;

/** Starts a fake and a server for one test, and stops them after it. */
abstract class WithBase {
  private final List<AutoCloseable> started = new ArrayList<>();

  @SuppressWarnings("NullAway.Init")
  FakeBase base;

  @SuppressWarnings("NullAway.Init")
  TestServer server;

  /** A source named ops, with no row cache. */
  void start(FakeTable... tables) {
    base = new FakeBase(tables);
    started.add(base);
    connect(base.settings(), TestServer.NO_ROW_CACHE);
  }

  void connect(String settings, String more) {
    server = new TestServer("sources: {ops: " + settings + "}\n" + more);
    started.add(0, server);
  }

  String answer(String sql) {
    return server.text("query", "sql", sql);
  }

  /** The requests for a statement that was asked before, so that its proofs are done. */
  List<Received> requestsFor(String sql) {
    answer(sql);
    base.takeRequests();
    answer(sql);
    return base.takeRequests();
  }

  /** The last segments of the requests' paths. */
  static List<String> endpoints(List<Received> requests) {
    return requests.stream()
        .map(request -> request.path().replaceFirst("\\?.*", "").replaceFirst(".*/", ""))
        .toList();
  }

  /** Rows rec0, rec1 and so on, whose field n counts them. */
  static FakeTable numbers(String name, int size) {
    FakeTable table = new FakeTable("tbl" + name, name).field("n", 2, "Number", "formatter", "0");
    IntStream.range(0, size).forEach(index -> table.add("rec" + index, object("n", index)));
    return table;
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable part : started) {
      part.close();
    }
  }
}
