package io.recordsmcp.mcp.http;

import static org.springframework.http.HttpHeaders.ALLOW;
import static org.springframework.http.HttpHeaders.CONNECTION;
import static org.springframework.http.HttpHeaders.CONTENT_TYPE;
import static org.springframework.http.HttpMethod.GET;
import static org.springframework.http.HttpMethod.HEAD;
import static org.springframework.http.HttpMethod.OPTIONS;
import static org.springframework.http.HttpMethod.POST;
import static org.springframework.http.HttpStatus.BAD_REQUEST;
import static org.springframework.http.HttpStatus.INTERNAL_SERVER_ERROR;
import static org.springframework.http.HttpStatus.METHOD_NOT_ALLOWED;
import static org.springframework.http.HttpStatus.NOT_FOUND;
import static org.springframework.http.HttpStatus.SERVICE_UNAVAILABLE;

import io.netty.handler.codec.DecoderException;
import io.netty.handler.timeout.TimeoutException;
import io.recordsmcp.access.Caller;
import io.recordsmcp.service.Readiness;
import java.io.IOException;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.netty.channel.AbortedException;

/** Every path that the server answers, and the checks that stand before each. */
final class Routes implements HandlerFunction<ServerResponse> {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);

  private final OriginGuard browsers;
  private final BearerGuard bearers;
  private final StreamableEndpoint streamable;
  private final SseEndpoint sse;
  private final Metrics metrics;
  private final Readiness readiness;
  private volatile boolean closing;

  Routes(
      OriginGuard browsers,
      BearerGuard bearers,
      StreamableEndpoint streamable,
      SseEndpoint sse,
      Metrics metrics,
      Readiness readiness) {
    this.browsers = browsers;
    this.bearers = bearers;
    this.streamable = streamable;
    this.sse = sse;
    this.metrics = metrics;
    this.readiness = readiness;
  }

  void refuseNewRequests() {
    closing = true;
  }

  @Override
  public Mono<ServerResponse> handle(ServerRequest request) {
    return Mono.defer(() -> route(request)).onErrorResume(failure -> refuse(asRefusal(failure)));
  }

  private Mono<ServerResponse> route(ServerRequest request) {
    if (closing) {
      throw new HttpError(SERVICE_UNAVAILABLE, "The server is shutting down.")
          .withHeader(CONNECTION, "close");
    }
    String path = request.requestPath().pathWithinApplication().value();
    if (path.equals("/healthz") || path.equals("/readyz")) {
      allowOnly(request.method().equals(HEAD) ? HEAD : GET, request);
      return (path.equals("/healthz") ? Mono.just(true) : Mono.fromFuture(readiness.check()))
          .flatMap(Routes::health);
    }
    browsers.checkOrigin(request);
    // Prometheus uses an inner name for the server. A rebinding page would have no token.
    if (!(path.equals("/metrics") && bearers.requiresToken())) {
      browsers.checkHost(request);
    }
    if (request.method().equals(OPTIONS)) {
      return ServerResponse.noContent().build();
    }
    if (path.startsWith(ProtectedResource.METADATA_PATH)) {
      allowOnly(GET, request);
      return bearers.metadata(request);
    }
    return switch (path) {
      case StreamableEndpoint.PATH -> asCaller(POST, request, streamable::post);
      case SseEndpoint.PATH -> asCaller(GET, request, sse::open);
      case SseEndpoint.MESSAGE_PATH -> asCaller(POST, request, sse::post);
      case "/metrics" -> asCaller(GET, request, (ignored, caller) -> scrape(caller));
      default -> throw new HttpError(NOT_FOUND, "MCP is served at /mcp, and over SSE at /sse.");
    };
  }

  private Mono<ServerResponse> asCaller(
      HttpMethod method,
      ServerRequest request,
      BiFunction<ServerRequest, Caller, Mono<ServerResponse>> endpoint) {
    return bearers
        .caller(request)
        .flatMap(
            caller -> {
              allowOnly(method, request);
              return endpoint.apply(request, caller);
            });
  }

  private Mono<ServerResponse> scrape(Caller caller) {
    return ServerResponse.ok()
        .header(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")
        .bodyValue(metrics.scrape(caller));
  }

  private static Mono<ServerResponse> health(boolean well) {
    return well
        ? ServerResponse.ok().bodyValue("ok\n")
        : ServerResponse.status(SERVICE_UNAVAILABLE)
            .bodyValue("The SQL engine cannot run a statement. The log has the cause.\n");
  }

  private static void allowOnly(HttpMethod method, ServerRequest request) {
    if (!request.method().equals(method)) {
      throw new HttpError(METHOD_NOT_ALLOWED, "This path takes " + method + " only.")
          .withHeader(ALLOW, method.name());
    }
  }

  private Mono<ServerResponse> refuse(HttpError refusal) {
    // Every Streamable HTTP client tries a GET, and takes 405 as "no stream here".
    if (refusal.status() != METHOD_NOT_ALLOWED) {
      metrics.refused(refusal.status());
    }
    return refusal.response();
  }

  private static HttpError asRefusal(Throwable failure) {
    if (failure instanceof HttpError refusal) {
      return refusal;
    }
    if (failure instanceof AbortedException
        || failure instanceof IOException
        || failure instanceof DecoderException
        || failure instanceof TimeoutException) {
      return new HttpError(BAD_REQUEST, "The request did not arrive whole.");
    }
    LOG.error("A request failed", failure);
    return new HttpError(INTERNAL_SERVER_ERROR, "The server failed. Its log has the cause.");
  }
}
