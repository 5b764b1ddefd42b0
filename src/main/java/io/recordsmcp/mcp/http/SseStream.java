package io.recordsmcp.mcp.http;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpServerSession;
import io.modelcontextprotocol.spec.McpServerTransport;
import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Connection;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.mcp.server.webflux.transport.WebFluxSseServerTransportProvider;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.reactive.function.server.EntityResponse;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One client's event stream. Each has a Spring AI provider of its own, because a provider does not
 * say which request opened a session, nor when its client has left.
 */
@SuppressWarnings("removal") // The protocol has deprecated SSE, but many clients speak only that.
final class SseStream {
  /** A client that falls this many events behind is cut off. */
  private static final int MOST_UNREAD = 1_024;

  private final String id = UUID.randomUUID().toString();
  private final Caller owner;
  private final RouterFunction<?> transport;
  private final Connection connection;
  private volatile @Nullable McpServerTransport client;

  SseStream(Dispatcher dispatcher, Caller owner, String pathPrefix) {
    WebFluxSseServerTransportProvider provider =
        WebFluxSseServerTransportProvider.builder()
            .jsonMapper(IncomingMessage.STRICT_JSON)
            .basePath(pathPrefix)
            .sseEndpoint(SseEndpoint.PATH)
            .messageEndpoint(SseEndpoint.MESSAGE_PATH)
            .build();
    provider.setSessionFactory(
        opened -> {
          client = opened;
          return new Session(opened);
        });
    this.owner = owner;
    this.transport = provider.getRouterFunction();
    this.connection = new Connection(dispatcher, owner, this::send);
  }

  String id() {
    return id;
  }

  Caller owner() {
    return owner;
  }

  /** The {@code endpoint} event, then the messages. When they end, so do the calls in flight. */
  @SuppressWarnings("unchecked") // The provider's response is always of this type.
  Flux<ServerSentEvent<Object>> events(ServerRequest request) {
    return RpcPost.route(transport, request)
        .flatMapMany(opened -> ((EntityResponse<Flux<ServerSentEvent<Object>>>) opened).entity())
        .onBackpressureBuffer(MOST_UNREAD)
        .doFinally(signal -> connection.close());
  }

  Mono<ServerResponse> accept(RpcPost post) {
    return post.isBatch()
        ? Mono.fromRunnable(() -> connection.receive(post.batch()))
        : post.forwardTo(transport, Map.of());
  }

  /** Ends the stream once its calls are answered. */
  void finish(Duration timeout) throws InterruptedException {
    connection.awaitAtMost(0, timeout);
    McpServerTransport open = client;
    if (open != null) {
      open.close();
    }
  }

  private void send(JSONRPCMessage message) {
    McpServerTransport open = client;
    if (open != null) {
      open.sendMessage(message).subscribe();
    }
  }

  /** The SDK's session would hold each POST until its call ends, and ignores cancellation. */
  private final class Session extends McpServerSession {
    Session(McpServerTransport opened) {
      super(id, Duration.ZERO, opened, request -> Mono.empty(), Map.of(), Map.of());
    }

    @Override
    public Mono<Void> handle(JSONRPCMessage message) {
      return Mono.fromRunnable(
          () -> {
            RpcPost.checkEnvelope(message);
            connection.receive(new IncomingMessage.Message(message));
          });
    }
  }
}
