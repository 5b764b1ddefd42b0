package io.recordsmcp.mcp.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.springframework.http.HttpHeaders.ACCEPT;
import static org.springframework.http.HttpHeaders.CONTENT_TYPE;
import static org.springframework.http.HttpStatus.BAD_REQUEST;
import static org.springframework.http.HttpStatus.CONTENT_TOO_LARGE;
import static org.springframework.http.HttpStatus.UNSUPPORTED_MEDIA_TYPE;
import static org.springframework.http.MediaType.APPLICATION_JSON;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.mcp.IncomingMessage.Malformed;
import java.util.Map;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.NullNode;

/** A POST whose body has been read within the limit, and is a request or a notification. */
record RpcPost(ServerRequest request, String body, JSONRPCMessage message) {

  /** Empty for a response, which needs no answer. */
  static Mono<RpcPost> read(ServerRequest request) {
    if (!isJson(request)) {
      return Mono.error(
          new HttpError(UNSUPPORTED_MEDIA_TYPE, "Send Content-Type: application/json."));
    }
    if (request.headers().contentLength().orElse(0) > IncomingMessage.MAX_BYTES) {
      return Mono.error(tooLarge());
    }
    return request
        .bodyToMono(byte[].class)
        .onErrorMap(DataBufferLimitException.class, overflow -> tooLarge())
        .defaultIfEmpty(new byte[0])
        .flatMap(body -> parse(request, body));
  }

  /** Passes this on to one of Spring AI's transports. */
  Mono<ServerResponse> forwardTo(RouterFunction<?> transport, Map<String, Object> attributes) {
    ServerRequest copy =
        ServerRequest.from(request)
            .headers(
                headers -> {
                  // The transport refuses any other Accept, though it only ever answers in JSON.
                  headers.set(ACCEPT, "application/json, text/event-stream");
                  headers.set(CONTENT_TYPE, "application/json");
                })
            .attributes(all -> all.putAll(attributes))
            .body(body)
            .build();
    return route(transport, copy);
  }

  /** The transports' own error bodies hold a stack trace, so none is let through. */
  static Mono<ServerResponse> route(RouterFunction<?> transport, ServerRequest request) {
    return transport
        .route(request)
        .<ServerResponse>flatMap(handler -> handler.handle(request))
        .doOnNext(
            response -> {
              if (response.statusCode().isError()) {
                throw new HttpError(BAD_REQUEST, "The message is not JSON-RPC in UTF-8.");
              }
            });
  }

  private static Mono<RpcPost> parse(ServerRequest request, byte[] body) {
    IncomingMessage incoming = IncomingMessage.read(body);
    if (incoming instanceof Malformed malformed) {
      return Mono.error(new HttpError(BAD_REQUEST, malformed));
    }
    return incoming instanceof IncomingMessage.Message valid
        ? Mono.just(new RpcPost(request, new String(body, UTF_8), valid.message()))
        : Mono.empty();
  }

  private static boolean isJson(ServerRequest request) {
    try {
      return request
          .headers()
          .contentType()
          .map(APPLICATION_JSON::equalsTypeAndSubtype)
          .orElse(true);
    } catch (InvalidMediaTypeException e) {
      return false;
    }
  }

  private static HttpError tooLarge() {
    return new HttpError(CONTENT_TOO_LARGE, Malformed.tooLarge(NullNode.getInstance()));
  }
}
