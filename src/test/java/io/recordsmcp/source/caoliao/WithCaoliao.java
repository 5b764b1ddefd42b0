package io.recordsmcp.source.caoliao;

import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;

import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.JsonNode;

/** One fake for a test class, and for each test a new server whose source {@code site} reads it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithCaoliao {
  static final Site.Form NOTES =
      new Site.Form(1, "notes", "D1", 0, List.of(Site.Question.of(11, "Text", "text")));
  static final Site.Code GATE = new Site.Code(1, "Gate", 1, 1);
  static final long NOON = Instant.parse("2026-03-02T04:00:00Z").getEpochSecond();

  final FakeCaoliao caoliao = new FakeCaoliao(Site.of(List.of(), List.of(), List.of()));
  TestServer server;

  /** Starts anew, at {@link Plant#NOW}. */
  Site serve(Site site, Quirk... quirks) {
    return serve(site, "site: " + caoliao.settings(), NO_ROW_CACHE, quirks);
  }

  Site serve(Site site, String sources, String more, Quirk... quirks) {
    stopServer();
    caoliao.hold(site, quirks);
    server = new TestServer("sources: {" + sources + "}\n" + more);
    server.clock().set(Plant.NOW);
    return site;
  }

  /** Loads these objects' metadata, so that later requests are all for rows. */
  void describe(String... objects) {
    Stream.of(objects).forEach(object -> server.text("get-schema", "object", "site." + object));
    caoliao.takeRequests();
  }

  /** Asks once beforehand, so that the requests of the next time hold no proofs. */
  void prove(String... statements) {
    Stream.of(statements).forEach(sql -> server.call("query", "sql", sql));
    caoliao.takeRequests();
  }

  List<JsonNode> sent() {
    return caoliao.takeRequests().stream().map(Received::body).toList();
  }

  /** A note at each of these seconds, with ids from 1. */
  static Site notes(LongStream seconds) {
    long[] times = seconds.toArray();
    return Site.of(
        List.of(NOTES),
        List.of(GATE),
        IntStream.range(0, times.length).mapToObj(index -> note(index + 1, times[index])).toList());
  }

  static Site.Entry note(long id, long second) {
    return Site.Entry.of(id, second, NOTES, GATE, Json.MAPPER.stringNode("Note " + id));
  }

  static List<String> ids(Stream<Site.Entry> entries) {
    return entries.map(entry -> String.valueOf(entry.id())).toList();
  }

  @AfterEach
  void stopServer() {
    caoliao.misbehave(FakeVendor.NONE);
    caoliao.takeRequests();
    if (server != null) {
      server.close();
      server = null;
    }
  }

  @AfterAll
  void stopFake() {
    caoliao.close();
  }
}
