package io.recordsmcp.mcp.http;

import io.recordsmcp.mcp.InFlight;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Follows each request until its response is written or its client has left. */
final class InFlightRequests implements WebFilter {
  private static final String ENDED = "records-mcp.ended";

  private final InFlight open = new InFlight();

  /** Runs the action however the request ends, and at once if it has ended. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a listener.
  static void onEnd(ServerRequest request, Runnable action) {
    ((CompletableFuture<?>) request.attribute(ENDED).orElseThrow()).thenRun(action);
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    exchange.getAttributes().put(ENDED, ended);
    return chain
        .filter(exchange)
        .doFirst(open::begin)
        .doFinally(
            signal -> {
              ended.complete(true);
              open.end();
            });
  }

  void awaitNone(Duration timeout) throws InterruptedException {
    open.awaitAtMost(0, timeout);
  }
}
