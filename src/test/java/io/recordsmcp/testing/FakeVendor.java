package io.recordsmcp.testing;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.Fault;
import com.github.tomakehurst.wiremock.http.Request;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A WireMock server on loopback whose replies a subclass works out from each request. */
public abstract class FakeVendor implements AutoCloseable {
  /** A request that arrived. The path has its query; header names are in lower case. */
  public record Received(String method, String path, Map<String, String> headers, String text) {
    public JsonNode body() {
      return Json.tryParse(text);
    }

    public String header(String name) {
      return headers.getOrDefault(name, "");
    }
  }

  /**
   * Stands between a request and the vendor's proper reply, which it may ask for, change or
   * replace.
   */
  @FunctionalInterface
  public interface Mischief {
    ResponseDefinitionBuilder apply(Received request, Supplier<ResponseDefinitionBuilder> proper);
  }

  public static final Mischief NONE = (request, proper) -> proper.get();

  private final WireMockServer server;
  private final Queue<Received> received = new ConcurrentLinkedQueue<>();
  private volatile Mischief mischief = NONE;

  protected FakeVendor() {
    server =
        new WireMockServer(
            options()
                .bindAddress("127.0.0.1")
                .dynamicPort()
                .disableRequestJournal()
                .gzipDisabled(true)
                .http2PlainDisabled(true)
                .containerThreads(64)
                .extensions(new Replies()));
    server.start();
    server.stubFor(any(anyUrl()).willReturn(aResponse()));
  }

  protected abstract ResponseDefinitionBuilder reply(Received request);

  /** Whether this asks for records, rather than for a token. */
  protected abstract boolean asksForData(Received request);

  /** Passing faults that only this vendor has. */
  protected List<Mischief> ownFaults() {
    return List.of();
  }

  /** How it refuses a parameter. */
  public ResponseDefinitionBuilder refusal() {
    return json(400, Json.object().put("message", "bad request"));
  }

  /** The proper reply to a request with another body. */
  public ResponseDefinitionBuilder replyTo(Received request, JsonNode body) {
    return reply(
        new Received(request.method(), request.path(), request.headers(), body.toString()));
  }

  public String url() {
    return "http://127.0.0.1:" + server.port();
  }

  public void misbehave(Mischief newMischief) {
    mischief = newMischief;
  }

  /** The requests for data since the last call of this. */
  public List<Received> takeRequests() {
    return takeAllRequests().stream().filter(this::asksForData).toList();
  }

  public List<Received> takeAllRequests() {
    return Stream.generate(received::poll).takeWhile(Objects::nonNull).toList();
  }

  /** Every passing fault but a stall, which is slow to wait out. */
  public List<Mischief> faults() {
    List<Mischief> common =
        List.of(
            (request, proper) -> aResponse().withStatus(429).withHeader("Retry-After", "0"),
            (request, proper) -> json(500, Json.object().put("message", "internal error")),
            (request, proper) ->
                aResponse().withStatus(502).withBody("<html><h1>502 Bad Gateway</h1></html>"),
            (request, proper) -> aResponse().withBody("<html>Please wait</html>"),
            (request, proper) -> {
              String whole = proper.get().build().getBody();
              return aResponse().withBody(whole.substring(0, whole.length() / 2));
            },
            (request, proper) -> aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER),
            (request, proper) -> aResponse().withFault(Fault.EMPTY_RESPONSE),
            (request, proper) -> aResponse().withFault(Fault.MALFORMED_RESPONSE_CHUNK));
    return Stream.concat(common.stream(), ownFaults().stream()).toList();
  }

  public static ResponseDefinitionBuilder json(int status, JsonNode body) {
    return aResponse()
        .withStatus(status)
        .withHeader("Content-Type", "application/json; charset=utf-8")
        .withBody(body.toString());
  }

  /** The proper reply, with its JSON changed. */
  public static ResponseDefinitionBuilder edited(
      Supplier<ResponseDefinitionBuilder> proper, Consumer<ObjectNode> edit) {
    ResponseDefinition reply = proper.get().build();
    ObjectNode body = (ObjectNode) Json.tryParse(reply.getBody());
    edit.accept(body);
    return json(reply.getStatus(), body);
  }

  @Override
  public void close() {
    server.stop();
  }

  private final class Replies implements ResponseDefinitionTransformerV2 {
    @Override
    public ResponseDefinition transform(ServeEvent event) {
      Request sent = event.getRequest();
      Map<String, String> headers = new HashMap<>();
      sent.getHeaders()
          .all()
          .forEach(header -> headers.put(Texts.fold(header.key()), header.firstValue()));
      Received request =
          new Received(
              sent.getMethod().getName(),
              sent.getUrl(),
              headers,
              new String(sent.getBody(), UTF_8));
      received.add(request);
      if (asksForData(request)) {
        RequestCounts.add();
      }
      return mischief.apply(request, () -> reply(request)).build();
    }

    @Override
    public String getName() {
      return "fake-vendor";
    }
  }
}
