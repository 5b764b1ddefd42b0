package io.recordsmcp.bench;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Invented orders of eight fields, in a fake Feishu that costs no time of its own. */
final class Orders implements AutoCloseable {
  static final List<String> COLUMNS =
      List.of("_id", "_name", "city", "status", "amount", "units", "paid", "_createdAt");

  private static final List<String> CITIES =
      List.of("Shanghai", "Beijing", "Shenzhen", "Oslo", "Seattle", "Austin");

  private final FakeFeishu feishu;
  private final Map<String, Double> averages;
  private volatile int latency;

  /**
   * With {@code plain}, the name and status are text. Otherwise they are multilingual and an
   * option, as in most aPaaS apps.
   */
  Orders(int size, boolean plain) {
    Random random = new Random(1);
    FakeObject orders =
        FakeObject.of(
            "orders",
            FakeField.of("_name", plain ? "text" : "multilingual"),
            FakeField.of("city", "text"),
            plain
                ? FakeField.of("status", "text")
                : new FakeField(
                    "status",
                    "option",
                    false,
                    false,
                    Map.of("open", "Open", "shipped", "Shipped", "closed", "Closed"),
                    ""),
            FakeField.of("amount", "number"),
            FakeField.of("units", "number"),
            FakeField.of("paid", "boolean"),
            FakeField.of("_createdAt", "dateTime"));
    long id = 1_790_000_000_000_000L;
    for (int index = 0; index < size; index++) {
      id += 1 + random.nextInt(2_000);
      orders.add(
          id,
          "Order " + index,
          CITIES.get(random.nextInt(CITIES.size())),
          List.of("open", "shipped", "closed").get(random.nextInt(3)),
          random.nextInt(1_000_000) / 100.0,
          1.0 + random.nextInt(50),
          random.nextBoolean(),
          Crm.FIRST_CREATED.plusSeconds(index * 97L));
    }
    averages =
        orders.records().values().stream()
            .collect(
                Collectors.groupingBy(
                    order -> (String) order.get("city"),
                    Collectors.averagingDouble(order -> (Double) order.get("amount"))));
    feishu = new FakeFeishu(Quirks.PLAIN, List.of(orders));
    // The fake shares two cores with the server under test, so it works each reply out only once.
    Map<String, byte[]> replies = new ConcurrentHashMap<>();
    feishu.misbehave(
        (request, proper) -> {
          if (!request.path().endsWith("batch_query")) {
            return proper.get();
          }
          byte[] body =
              replies.computeIfAbsent(request.text(), text -> proper.get().build().getByteBody());
          return aResponse()
              .withHeader("Content-Type", "application/json")
              .withBody(body)
              .withFixedDelay(latency);
        });
  }

  FakeFeishu feishu() {
    return feishu;
  }

  void setLatency(int millis) {
    latency = millis;
  }

  void assertAverages(Map<String, Double> answered) {
    assertThat(answered.keySet()).isEqualTo(averages.keySet());
    averages.forEach(
        (city, average) ->
            assertThat(answered.get(city)).isBetween(average - 1e-6, average + 1e-6));
  }

  @Override
  public void close() {
    feishu.close();
  }
}
