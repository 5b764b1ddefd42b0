package io.recordsmcp.mcp.http;

import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.HEADER_MISMATCH;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.INTERNAL_ERROR;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.INVALID_PARAMS;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.METHOD_NOT_FOUND;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.LATEST_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_READ;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_TOOLS_CALL;
import static io.modelcontextprotocol.spec.McpSchema.METHOD_INITIALIZE;
import static io.recordsmcp.mcp.Dispatcher.CLASSIC_REVISIONS;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.server.McpStatelessServerHandler;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Progress;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.Params;
import io.recordsmcp.mcp.RequestContext;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.ai.mcp.server.webflux.transport.WebFluxStatelessServerTransport;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/**
 * Streamable HTTP without sessions, so any instance can answer any request. Spring AI's transport
 * serves the classic revisions. It can neither stream progress nor speak 2026-07-28, so those
 * answers are written here.
 */
final class StreamableEndpoint {
  static final String PATH = "/mcp";

  private final Dispatcher dispatcher;
  private final EventStreams events;
  private final WebFluxStatelessServerTransport classic;

  StreamableEndpoint(Dispatcher dispatcher, EventStreams events) {
    this.dispatcher = dispatcher;
    this.events = events;
    this.classic =
        WebFluxStatelessServerTransport.builder()
            .jsonMapper(Dispatcher.JSON)
            .messageEndpoint(PATH)
            .contextExtractor(
                request ->
                    (McpTransportContext) request.attribute(McpTransportContext.KEY).orElseThrow())
            .build();
    classic.setMcpHandler(new Handler(dispatcher));
  }

  Mono<ServerResponse> post(ServerRequest request, Caller caller) {
    return RpcPost.read(request)
        .flatMap(post -> answer(post, caller))
        .switchIfEmpty(Mono.defer(() -> ServerResponse.accepted().build()));
  }

  private Mono<ServerResponse> answer(RpcPost post, Caller caller) {
    RequestContext exchange = new RequestContext(caller, Progress.UNHEARD);
    if (post.message() instanceof JSONRPCRequest request) {
      ServerRequest.Headers headers = post.request().headers();
      Optional<JSONRPCError> mistake = headerMistake(headers, request);
      if (mistake.isPresent()) {
        return withModernStatus(JSONRPCResponse.error(request.id(), mistake.get()));
      }
      if (wantsProgress(headers, request)) {
        return events.respond(
            dispatcher.answerWithProgress(request, caller).map(StreamableEndpoint::event));
      }
      if (Dispatcher.isModern(request)) {
        return dispatcher.answer(request, exchange).flatMap(StreamableEndpoint::withModernStatus);
      }
    }
    return post.forwardTo(
        classic.getRouterFunction(), Map.of(McpTransportContext.KEY, exchange.toContext()));
  }

  private static Optional<JSONRPCError> headerMistake(
      ServerRequest.Headers headers, JSONRPCRequest request) {
    if (Dispatcher.isModern(request)) {
      return ModernHeaders.mismatch(headers, request)
          .map(reason -> new JSONRPCError(HEADER_MISMATCH, reason));
    }
    return Optional.ofNullable(headers.firstHeader(MCP_PROTOCOL_VERSION))
        .filter(named -> !CLASSIC_REVISIONS.contains(named))
        // A client may propose any revision here, and is offered one of ours.
        .filter(named -> !request.method().equals(METHOD_INITIALIZE))
        .map(StreamableEndpoint::unfitRevision);
  }

  private static JSONRPCError unfitRevision(String named) {
    if (named.equals(LATEST_PROTOCOL_VERSION)) {
      return new JSONRPCError(
          INVALID_PARAMS, "In revision " + named + ", params._meta must name the revision too.");
    }
    List<String> supported =
        Stream.concat(CLASSIC_REVISIONS.stream(), Stream.of(LATEST_PROTOCOL_VERSION)).toList();
    return new JSONRPCError(
        UNSUPPORTED_PROTOCOL_VERSION,
        "Unsupported protocol version",
        Map.of("supported", supported, "requested", Texts.oneLine(named, 40)));
  }

  private static boolean wantsProgress(ServerRequest.Headers headers, JSONRPCRequest request) {
    return Params.progressToken(request).isPresent()
        && List.of(METHOD_TOOLS_CALL, METHOD_RESOURCES_READ).contains(request.method())
        && headers.header(HttpHeaders.ACCEPT).stream()
            .anyMatch(accepted -> accepted.contains(MediaType.TEXT_EVENT_STREAM_VALUE));
  }

  private static ServerSentEvent<Object> event(JSONRPCMessage message) {
    return ServerSentEvent.<Object>builder(Json.MAPPER.writeValueAsString(message))
        .event("message")
        .build();
  }

  private static Mono<ServerResponse> withModernStatus(JSONRPCResponse response) {
    return ServerResponse.status(
            response.error() == null ? HttpStatus.OK : status(response.error()))
        .contentType(MediaType.APPLICATION_JSON)
        .bodyValue(Json.MAPPER.writeValueAsString(response));
  }

  private static HttpStatus status(JSONRPCError error) {
    return switch (error.code()) {
      case METHOD_NOT_FOUND -> HttpStatus.NOT_FOUND;
      case INTERNAL_ERROR -> HttpStatus.OK;
      default -> HttpStatus.BAD_REQUEST;
    };
  }

  private record Handler(Dispatcher dispatcher) implements McpStatelessServerHandler {
    @Override
    public Mono<JSONRPCResponse> handleRequest(
        McpTransportContext context, JSONRPCRequest request) {
      return dispatcher.answer(request, RequestContext.of(context));
    }

    /** Even a cancellation: with no session, its id may be that of another client's request. */
    @Override
    public Mono<Void> handleNotification(McpTransportContext context, JSONRPCNotification ignored) {
      return Mono.empty();
    }
  }
}
