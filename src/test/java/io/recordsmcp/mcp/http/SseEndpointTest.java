package io.recordsmcp.mcp.http;

import static io.recordsmcp.mcp.Rpc.call;
import static io.recordsmcp.mcp.Rpc.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.mcp.http.Web.Events;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(60)
class SseEndpointTest {
  private static final String TOKENS = "tokens: [{name: ann, token: a}, {name: bob, token: b}]";

  @RegisterExtension final EchoHost host = new EchoHost();

  @Test
  void sendsHeartbeatsProgressAndAnswers() throws Exception {
    try (Events stream = host.start("").openStream()) {
      assertThat(stream.next(":")).isEqualTo("heartbeat");

      assertThat(stream.send(Rpc.callWithProgress(1, "scan"))).isEqualTo(202);

      assertThat(stream.nextMessage().at("/params/progress").asInt()).isEqualTo(500);
      assertThat(text(stream.nextMessage())).isEqualTo("scanned");
    }
  }

  @Test
  void theMessageUrlCarriesThePrefixWhetherOrNotTheProxyStripsIt() throws Exception {
    Web web = host.start("http: {public_url: 'https://mcp.test/team/records'}");

    try (Events stripped = web.openStream();
        Events kept = Web.at(web.url() + "/team/records").openStream()) {
      assertThat(stripped.endpoint()).startsWith("/team/records/message?sessionId=");
      web.post(stripped.endpoint().replace("/team/records", ""), call(1, "echo", "{\"a\":1}"));
      web.post(kept.endpoint(), call(1, "echo", "{\"b\":2}"));

      assertThat(text(stripped.nextMessage())).isEqualTo("{\"a\":1}");
      assertThat(text(kept.nextMessage())).isEqualTo("{\"b\":2}");
    }
  }

  @Test
  void aStreamBelongsToTheTokenThatOpenedIt() throws Exception {
    Web web = host.start(TOKENS);
    String whoami = call(1, "whoami", "{}");

    try (Events stream = web.as("a").openStream()) {
      assertThat(web.post(stream.endpoint(), whoami).statusCode()).isEqualTo(401);
      assertThat(web.as("b").post(stream.endpoint(), whoami).statusCode()).isEqualTo(403);
      assertThat(web.as("a").post("/message", whoami).statusCode()).isEqualTo(400);
      assertThat(stream.send("{")).isEqualTo(400);
      stream.send(call(2, "whoami", "{}"));

      assertThat(stream.next("data:")).contains("\"id\":2", "ann *");
    }
  }

  @Test
  void leavingCancelsTheCallsAndFreesTheTokensPlace() throws Exception {
    Web web = host.start(TOKENS);
    Events leaving = web.as("a").openStream();
    Events staying = web.as("a").openStream();
    assertThatThrownBy(web.as("a")::openStream).hasMessage("HTTP 429");
    web.as("b").openStream().close();
    leaving.send(call(1, "hold", "{}"));
    assertThat(host.service.nextEvent()).isEqualTo("held");

    leaving.close();

    assertThat(host.service.nextEvent()).isEqualTo("CANCELLED");
    while (leaving.send(Rpc.cancel(1)) != 404) {
      Thread.sleep(10);
    }
    web.as("a").openStream().close();
    assertThat(staying.send(Rpc.cancel(1))).isEqualTo(202);
    staying.close();
  }

  @Test
  void cancellingStopsOnlyThatStreamsCall() throws Exception {
    Web web = host.start("");
    try (Events mine = web.openStream();
        Events theirs = web.openStream()) {
      mine.send(call(1, "hold", "{}"));
      theirs.send(call(1, "hold", "{}"));
      host.service.nextEvent();
      host.service.nextEvent();

      mine.send(Rpc.cancel(1));
      assertThat(host.service.nextEvent()).isEqualTo("CANCELLED");
      host.service.release();

      assertThat(text(theirs.nextMessage())).isEqualTo("released");
    }
  }

  @Test
  void answersABatchInOneEventAndRefusesAWrongEnvelope() throws Exception {
    try (Events stream = host.start("").openStream()) {
      stream.send(Rpc.request(0, "initialize", "\"protocolVersion\":\"2025-03-26\""));
      stream.nextMessage();

      assertThat(stream.send(call(1, "echo", "{}").replace("2.0", "1.0"))).isEqualTo(400);
      assertThat(stream.send("[" + call(2, "echo", "{}") + "," + call(3, "echo", "{}") + "]"))
          .isEqualTo(202);
      assertThat(stream.nextMessage().findValuesAsString("id")).containsExactly("2", "3");
    }
  }
}
