package io.recordsmcp.mcp.http;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.recordsmcp.mcp.IncomingMessage.Malformed;
import io.recordsmcp.text.Json;
import java.util.HashMap;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Ends a request with a status and one sentence, in the form of a JSON-RPC error. */
final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final HttpStatus status;
  private final Map<String, String> headers = new HashMap<>();

  HttpError(HttpStatus status, String reason) {
    this(status, Malformed.invalid(reason));
  }

  HttpError(HttpStatus status, JSONRPCMessage reply) {
    super(Json.MAPPER.writeValueAsString(reply), null, false, false);
    this.status = status;
  }

  HttpError withHeader(String name, String value) {
    headers.put(name, value);
    return this;
  }

  HttpStatus status() {
    return status;
  }

  Mono<ServerResponse> response() {
    return ServerResponse.status(status)
        .headers(all -> all.setAll(headers))
        .contentType(MediaType.APPLICATION_JSON)
        .bodyValue(body());
  }

  String body() {
    return String.valueOf(getMessage());
  }
}
