package io.recordsmcp.mcp.http;

import static java.util.Objects.requireNonNull;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.server.McpStatelessServerHandler;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import java.util.Map;
import org.springframework.ai.mcp.server.webflux.transport.WebFluxStatelessServerTransport;
import org.springframework.web.reactive.function.server.EntityResponse;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/**
 * Streamable HTTP that keeps no state, so any instance can answer any request. Spring AI's
 * transport parses each message, in every revision, and hands it to its {@link Exchange}.
 */
final class StreamableEndpoint {
  static final String PATH = "/mcp";

  private static final String EXCHANGE = "records-mcp.exchange";

  private final Dispatcher dispatcher;
  private final EventStreams events;
  private final RouterFunction<?> transport;

  StreamableEndpoint(Dispatcher dispatcher, EventStreams events) {
    WebFluxStatelessServerTransport spring =
        WebFluxStatelessServerTransport.builder()
            .jsonMapper(IncomingMessage.STRICT_JSON)
            .messageEndpoint(PATH)
            .contextExtractor(request -> McpTransportContext.create(request.attributes()))
            .build();
    spring.setMcpHandler(new Handler());
    this.dispatcher = dispatcher;
    this.events = events;
    this.transport = spring.getRouterFunction();
  }

  Mono<ServerResponse> post(ServerRequest request, Caller caller) {
    return RpcPost.read(request)
        .flatMap(
            post -> {
              Exchange exchange = new Exchange(dispatcher, post, caller);
              return exchange.respond(
                  post.isBatch() ? exchange.answerBatch() : answer(post, exchange), events);
            });
  }

  private Mono<String> answer(RpcPost post, Exchange exchange) {
    return post.forwardTo(transport, Map.of(EXCHANGE, exchange))
        .ofType(EntityResponse.class)
        .map(response -> (String) response.entity());
  }

  private static final class Handler implements McpStatelessServerHandler {
    @Override
    public Mono<JSONRPCResponse> handleRequest(
        McpTransportContext context, JSONRPCRequest request) {
      return Mono.defer(() -> exchange(context).answer(request));
    }

    @Override
    public Mono<Void> handleNotification(McpTransportContext context, JSONRPCNotification notice) {
      return Mono.fromRunnable(() -> exchange(context).accept(notice));
    }

    private static Exchange exchange(McpTransportContext context) {
      return (Exchange) requireNonNull(context.get(EXCHANGE));
    }
  }
}
