package io.recordsmcp.mcp.http;

import static io.recordsmcp.testing.TestServer.column;
import static io.recordsmcp.testing.TestServer.object;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.TestRedis;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;

@Timeout(90)
final class TwoInstancesIT {
  private static final int CUSTOMERS = 180;

  @AutoClose private static TestRedis redis;
  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static HostedJar one;
  @AutoClose private static HostedJar other;

  @BeforeAll
  static void start() throws Exception {
    redis = new TestRedis();
    redis.start();
    feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(CUSTOMERS).objects());
    String yaml =
        """
        sources: {demo: {type: demo}, crm: %s}
        redis: "%s"
        tokens:
          - {name: analyst, token: analyst}
          - {name: before, token: before, calls_per_minute: 3}
          - {name: during, token: during, calls_per_minute: 3}
          - {name: after, token: after, calls_per_minute: 3}
        """
            .formatted(feishu.settings(true), redis.address());
    one = new HostedJar(yaml);
    other = new HostedJar(yaml);
  }

  @Test
  void aCursorFromOneContinuesOnTheOther() throws Exception {
    List<JsonNode> pages = new ArrayList<>();
    String cursor = "";
    do {
      String arguments =
          object("sql", "SELECT _id FROM crm.customer", "format", "json", "cursor", cursor)
              .toString();
      pages.add(Json.tryParse(inTurn(pages.size(), "analyst").call("query", arguments)));
      cursor = Json.text(pages.get(pages.size() - 1).path("cursor"));
    } while (!cursor.isEmpty());

    assertThat(pages).hasSize(4);
    assertThat(column(pages, "_id"))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, CUSTOMERS).mapToObj(row -> "" + (Crm.FIRST_ID + 3L * row)).toList());
  }

  @Test
  void aTokenGetsItsLimitOnceAndStoppingRedisFailsNoCall() throws Exception {
    assertThat(answeredOfTen("before")).isEqualTo(3);

    assertThat(metrics()).contains("records_redis_up 1");
    redis.stop();
    while (!metrics().contains("records_redis_up 0")) {
      Thread.sleep(20);
    }
    String count = object("sql", "SELECT count(*) FROM crm.customer", "fresh", true).toString();
    for (int call = 0; call < 6; call++) {
      assertThat(inTurn(call, "analyst").call("query", count)).contains("" + CUSTOMERS);
    }
    assertThat(answeredOfTen("during")).isEqualTo(6);

    redis.start();
    for (HostedJar instance : List.of(one, other)) {
      instance.awaitLog("(?s)WARN[^\n]*Redis is unavailable.*Redis is back");
      assertThat(instance.log()).doesNotContain(TestRedis.PASSWORD);
    }
    assertThat(answeredOfTen("after")).isEqualTo(3);
    assertThat(metrics()).contains("records_redis_up 1");
  }

  private static String metrics() throws Exception {
    return inTurn(0, "analyst").get("/metrics").body();
  }

  private static int answeredOfTen(String token) throws Exception {
    List<Web> instances = List.of(inTurn(0, token), inTurn(1, token));
    return (int)
        IntStream.range(0, 10)
            .mapToObj(call -> instances.get(call % 2).call("get-schema", "{\"object\":\"demo\"}"))
            .filter(answer -> answer.contains("equipment"))
            .count();
  }

  private static Web inTurn(int call, String token) throws Exception {
    return (call % 2 == 0 ? one : other).web().as(token);
  }
}
