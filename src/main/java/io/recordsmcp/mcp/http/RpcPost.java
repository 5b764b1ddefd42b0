package io.recordsmcp.mcp.http;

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
import tools.jackson.databind.node.MissingNode;

/** A POST whose body is text within the limit. */
record RpcPost(ServerRequest request, String body) {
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
        .map(body -> new RpcPost(request, text(body)));
  }

  /** For a transport's handler: the transport lets some malformed messages through. */
  static void checkEnvelope(JSONRPCMessage parsed) {
    if (!IncomingMessage.isWellFormed(parsed)) {
      throw new IllegalArgumentException("Not a request or a notification");
    }
  }

  /** The transports of Spring AI cannot read one. */
  boolean isBatch() {
    return IncomingMessage.isBatch(body);
  }

  /** The batch, or a refusal of it. */
  IncomingMessage.Batch batch() {
    IncomingMessage incoming = IncomingMessage.read(body);
    if (incoming instanceof IncomingMessage.Batch batch) {
      return batch;
    }
    throw new HttpError(BAD_REQUEST, (Malformed) incoming);
  }

  /**
   * Has one of Spring AI's transports parse and handle the message. Empty for a response, which
   * needs no answer.
   */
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
    // The transports' own errors have no request id, and hold a stack trace.
    return route(transport, copy)
        .flatMap(
            response ->
                response.statusCode().isError()
                    ? Mono.error(new IllegalArgumentException("The transport refused the message"))
                    : Mono.just(response))
        .onErrorResume(failure -> !(failure instanceof HttpError), this::explain);
  }

  static Mono<ServerResponse> route(RouterFunction<?> transport, ServerRequest request) {
    return transport.route(request).flatMap(handler -> handler.handle(request));
  }

  private Mono<ServerResponse> explain(Throwable failure) {
    IncomingMessage incoming = IncomingMessage.read(body);
    if (incoming instanceof Malformed malformed) {
      return Mono.error(new HttpError(BAD_REQUEST, malformed));
    }
    return incoming instanceof IncomingMessage.Unasked ? Mono.empty() : Mono.error(failure);
  }

  private static String text(byte[] body) {
    return IncomingMessage.decode(body)
        .orElseThrow(() -> new HttpError(BAD_REQUEST, Malformed.notJson()));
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
    return new HttpError(CONTENT_TOO_LARGE, Malformed.tooLarge(MissingNode.getInstance()));
  }
}
