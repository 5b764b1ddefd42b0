package io.recordsmcp.bench;

import static io.recordsmcp.testing.TestServer.object;

import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.mcp.http.Web;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import tools.jackson.databind.JsonNode;

/** One agent. Each of its questions carries a mark, so that another's answer would show. */
final class HostedLoadClient implements AutoCloseable {
  enum Outcome {
    RIGHT,
    RATE_LIMITED,
    WRONG
  }

  private static final List<String> CITIES = List.of("Oslo", "Seattle", "Austin", "上海", "北京");

  private final int number;
  private final Web web;
  private final Optional<Web.Events> stream;
  private final List<Object> customerCities;
  private final Random random;
  private int calls;

  /** Odd numbers use SSE, even ones Streamable HTTP. */
  HostedLoadClient(int number, Web web, Crm crm) throws IOException {
    this.number = number;
    this.web = web;
    this.stream = number % 2 == 1 ? Optional.of(web.openStream()) : Optional.empty();
    this.customerCities =
        crm.customers().records().values().stream().map(record -> record.get("city")).toList();
    this.random = new Random(number);
  }

  Outcome ask() throws IOException {
    if (random.nextBoolean()) {
      int last = 1 + random.nextInt(40);
      return ask("sum(_id) AS n FROM demo.inspections WHERE _id <= " + last, last * (last + 1) / 2);
    }
    String city = CITIES.get(random.nextInt(CITIES.size()));
    return ask(
        "count(DISTINCT _name) AS n FROM crm.customer WHERE city = '" + city + "'",
        Collections.frequency(customerCities, city));
  }

  private Outcome ask(String question, int expected) throws IOException {
    int id = ++calls;
    String mark = number + "-" + id;
    String sql = "SELECT '" + mark + "' AS mark, " + question;
    JsonNode reply = send(Rpc.call(id, "query", object("sql", sql, "format", "json").toString()));
    String text = Json.text(reply.at("/result/content/0/text"));
    if (text.startsWith("Rate limit reached")) {
      return Outcome.RATE_LIMITED;
    }
    JsonNode rows = Json.tryParse(text).path("rows");
    if (reply.path("id").asInt(0) == id
        && rows.equals(Json.array().add(object("mark", mark, "n", expected)))) {
      return Outcome.RIGHT;
    }
    System.err.println(sql + " got " + reply);
    return Outcome.WRONG;
  }

  private JsonNode send(String request) throws IOException {
    if (stream.isEmpty()) {
      return web.rpc(request);
    }
    stream.get().send(request);
    return stream.get().nextMessage();
  }

  @Override
  public void close() throws IOException {
    if (stream.isPresent()) {
      stream.get().close();
    }
  }
}
