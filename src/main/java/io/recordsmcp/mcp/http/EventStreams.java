package io.recordsmcp.mcp.http;

import java.time.Duration;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.reactive.function.BodyInserters;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Writes server-sent events so that they pass proxies: unbuffered, and never silent for long. */
record EventStreams(Duration heartbeat) {
  Mono<ServerResponse> respond(Flux<ServerSentEvent<Object>> events) {
    Flux<ServerSentEvent<Object>> beats =
        Flux.interval(heartbeat)
            .onBackpressureDrop()
            .map(tick -> ServerSentEvent.builder().comment("heartbeat").build());
    return ServerResponse.ok()
        .contentType(MediaType.TEXT_EVENT_STREAM)
        .header(HttpHeaders.CACHE_CONTROL, "no-cache, no-transform")
        .header("X-Accel-Buffering", "no")
        .body(
            BodyInserters.fromServerSentEvents(
                events.publish(shared -> shared.mergeWith(beats.takeUntilOther(shared.then())))));
  }
}
