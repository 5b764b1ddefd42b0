package io.recordsmcp.mcp.http;

import static io.recordsmcp.testing.TestServer.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Workers;
import io.recordsmcp.mcp.Jar;
import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.FakeVendor;
import io.recordsmcp.text.Json;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
final class HostingIT {
  private static final String SCAN =
      object("sql", "SELECT count(DISTINCT _name) AS n FROM crm.customer", "fresh", true)
          .toString();

  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static FakeIssuer issuer;
  @AutoClose private static HostedJar server;
  private static String token;

  /** The first token, and its entry, are as the {@code token} command prints them. */
  @BeforeAll
  static void start() throws Exception {
    Process maker = new ProcessBuilder(Jar.command("token", "analyst")).start();
    feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(900).objects());
    issuer = new FakeIssuer();
    String[] printed = new String(maker.getInputStream().readAllBytes(), UTF_8).split("\n", 2);
    token = printed[0];
    server =
        new HostedJar(
            "sources: {demo: {type: demo}, crm: %s}\n".formatted(feishu.settings(true))
                + issuer.yaml()
                + printed[1]
                + """
                  - {name: guest, token: guest-token, sources: [demo]}
                  - {name: hasty, token: hasty-token, calls_per_minute: 1}
                  - {name: leaver, token: leaver-token}
                """);
  }

  @AfterEach
  void behave() {
    feishu.misbehave(FakeVendor.NONE);
  }

  @Test
  void aCallerFindsNoTraceOfASourceThatItWasNotGranted() throws Exception {
    Web analyst = server.web().as(token);
    String sql = "SELECT _name FROM crm.customer";
    String page = analyst.call("query", object("sql", sql, "format", "json").toString());
    String cursor = Json.tryParse(page).path("cursor").asString();
    assertThat(analyst.call("search", "{\"query\":\"zephyr\"}")).contains("Zephyr Works");
    assertThat(analyst.call("get-schema", "{\"name_contains\":\"revenue\"}")).contains("customer");
    feishu.takeAllRequests();

    for (String limited :
        List.of("guest-token", issuer.sign(FakeIssuer.claims("records:read:demo")))) {
      Web guest = server.web().as(limited);
      assertThat(guest.call("get-schema", "{}")).contains("equipment");
      assertThat(
              List.of(
                  guest.call("get-schema", "{}"),
                  guest.call("get-schema", "{\"name_contains\":\"revenue\"}"),
                  guest.call("get-schema", "{\"object\":\"crn\"}"),
                  guest.call("search", "{\"query\":\"zephyr\"}"),
                  guest.call("query", "{\"sql\":\"SELECT * FROM custommer\"}"),
                  guest.call("query", "{\"sql\":\"SELECT * FROM information_schema.tables\"}"),
                  guest.get("/metrics").body()))
          .noneMatch(String::isBlank)
          .noneMatch(answer -> answer.matches("(?s).*(crm|customer|Zephyr Works).*"));

      for (String request :
          List.of(
              Rpc.call(1, "query", object("sql", sql).toString()),
              Rpc.call(1, "query", object("sql", sql, "cursor", cursor).toString()),
              Rpc.call(1, "search", "{\"query\":\"zephyr\",\"objects\":[\"crm\"]}"),
              Rpc.call(1, "get-schema", "{\"object\":\"crm.customer\"}"),
              Rpc.request(1, "resources/read", "\"uri\":\"records://crm/customer\""),
              Rpc.request(
                  1,
                  "resources/read",
                  "\"uri\":\"records://crm/customer/" + Crm.FIRST_ID + "\""))) {
        String hidden = guest.rpc(request).toString();
        String unknown = guest.rpc(request.replace("crm", "erp")).toString();
        assertThat(hidden).containsAnyOf("\"error\"", "\"isError\":true");
        if (!request.contains("cursor")) {
          assertThat(hidden).isEqualTo(unknown.replace("erp", "crm"));
        }
      }
    }
    assertThat(feishu.takeAllRequests()).isEmpty();
  }

  @Test
  void aCallIsAuditedAndCountedAndItsTokenGoesNowhere() throws Exception {
    Web analyst = server.web().as(token);
    String sql = "SELECT _name FROM crm.invoice WHERE _name = 'INV-77'";

    assertThat(analyst.call("query", object("sql", sql).toString())).contains("INV-77");

    server.awaitLog(
        "\"caller\":\"analyst\",\"tool\":\"query\",\"objects\":\\[\"crm.invoice\"],\"rows\":1,\"ms\":\\d+");
    assertThat(server.log()).doesNotContain("INV-77", token);
    assertThat(feishu.takeAllRequests())
        .isNotEmpty()
        .noneMatch(sent -> sent.toString().contains(token));
    assertThat(analyst.get("/metrics").body())
        .contains(
            "records_calls_total{outcome=\"ok\",tool=\"query\"}",
            "records_call_duration_seconds_bucket{tool=\"query\",le=\"0.05\"}",
            "records_vendor_requests_total{source=\"crm\",status=\"200\"}",
            "records_cache_requests_total{cache=\"metadata\",result=\"miss\"}",
            "records_cache_requests_total{cache=\"rows\",result=\"miss\"}");
  }

  @Test
  void theLogSaysOnceWhyATokenWasRefusedAndNeverHoldsIt() throws Exception {
    String wrong = issuer.sign(FakeIssuer.claims("records:read").audience("account"));

    server.web().as(wrong).get("/sse");
    server.web().as(wrong).get("/sse");

    assertThat(server.log())
        .containsOnlyOnce("Refused a token: its audience is [account]")
        .doesNotContain(wrong.substring(wrong.lastIndexOf('.')));
    assertThat(server.web().get("/readyz").statusCode()).isEqualTo(200);
  }

  @Test
  void aRefusedCallCostsTheVendorNothing() throws Exception {
    Web hasty = server.web().as("hasty-token");
    hasty.call("get-schema", "{\"object\":\"demo\"}");
    feishu.takeAllRequests();

    assertThat(hasty.call("query", SCAN)).startsWith("Rate limit reached: 1 call a minute.");

    assertThat(feishu.takeAllRequests()).isEmpty();
    assertThat(hasty.get("/metrics").body())
        .contains("records_refusals_total{reason=\"rate_limited\"} 1");
  }

  @Test
  void aClientThatLeavesStopsItsScan() throws Exception {
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    CompletableFuture<Boolean> scanning = holdPagesUntil(release);
    Socket client =
        server.web().as("leaver-token").postOnSocket("localhost", Rpc.call(1, "query", SCAN));
    scanning.get();

    client.close();

    assertThat(server.awaitLog("\"caller\":\"leaver\".*")).contains("\"outcome\":\"cancelled\"");
    release.complete(true);
  }

  @Test
  void aCrowdFarBeyondTheEnginesRoomWaitsAndIsAnswered() throws Exception {
    List<CompletableFuture<String>> answers = new ArrayList<>();
    for (int subject = 0; subject < 40; subject++) {
      Web agent =
          server.web().as(issuer.sign(FakeIssuer.claims("records:read").subject("s" + subject)));
      for (int call = 0; call < 8; call++) {
        String sql =
            "SELECT %d + max(_id) AS n FROM demo.inspections WHERE _id = 1"
                .formatted(answers.size());
        answers.add(
            Workers.start(
                () -> agent.call("query", object("sql", sql, "format", "json").toString())));
      }
    }

    assertThat(
            answers.stream().map(answer -> Json.tryParse(answer.join()).at("/rows/0/n").asInt(0)))
        .containsExactlyElementsOf(IntStream.rangeClosed(1, 320).boxed().toList());
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void sigtermFinishesTheCallInFlightAndLeavesNoProcess() throws Exception {
    Web analyst = server.web().as(token);
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    CompletableFuture<Boolean> scanning = holdPagesUntil(release);
    CompletableFuture<String> answer = Workers.start(() -> analyst.call("query", SCAN));
    scanning.get();
    List<ProcessHandle> engines = server.process().descendants().toList();

    server.process().destroy();
    while (analyst.get("/healthz").statusCode() != 503) {
      Thread.sleep(10);
    }
    release.complete(true);

    assertThat(answer.get()).contains("900");
    server.process().waitFor();
    assertThat(engines).hasSize(1).allMatch(engine -> !engine.onExit().join().isAlive());
    assertThat(server.log()).doesNotContain("Exception");
  }

  /** The result completes when a page has been asked for. */
  private static CompletableFuture<Boolean> holdPagesUntil(CompletableFuture<Boolean> release) {
    CompletableFuture<Boolean> asked = new CompletableFuture<>();
    feishu.misbehave(
        (request, proper) -> {
          if (request.path().contains("batch_query")) {
            asked.complete(true);
            release.join();
          }
          return proper.get();
        });
    return asked;
  }
}
