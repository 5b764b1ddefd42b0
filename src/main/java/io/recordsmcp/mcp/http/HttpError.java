package io.recordsmcp.mcp.http;

import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_REQUEST;

import io.recordsmcp.mcp.IncomingMessage.Malformed;
import java.util.HashMap;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.NullNode;

/** Ends a request with a status and one sentence, in the form of a JSON-RPC error. */
final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final HttpStatus status;
  private final Map<String, String> headers = new HashMap<>();

  HttpError(HttpStatus status, String reason) {
    this(status, new Malformed(NullNode.getInstance(), INVALID_REQUEST, reason));
  }

  HttpError(HttpStatus status, Malformed message) {
    super(message.reply(), null, false, false);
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
        .bodyValue(String.valueOf(getMessage()));
  }
}
