package io.recordsmcp.mcp.http;

import static org.springframework.http.HttpStatus.BAD_REQUEST;
import static org.springframework.http.HttpStatus.FORBIDDEN;
import static org.springframework.http.HttpStatus.NOT_FOUND;
import static org.springframework.http.HttpStatus.TOO_MANY_REQUESTS;

import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Dispatcher;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** The HTTP+SSE transport: who has which stream, and how many. */
final class SseEndpoint {
  static final String PATH = "/sse";
  static final String MESSAGE_PATH = "/message";

  private final Dispatcher dispatcher;
  private final EventStreams events;
  private final String pathPrefix;
  private final int streamsPerCaller;
  private final Map<String, SseStream> streams = new ConcurrentHashMap<>();

  SseEndpoint(Dispatcher dispatcher, EventStreams events, String pathPrefix, int streamsPerCaller) {
    this.dispatcher = dispatcher;
    this.events = events;
    this.pathPrefix = pathPrefix;
    this.streamsPerCaller = streamsPerCaller;
  }

  Mono<ServerResponse> open(ServerRequest request, Caller caller) {
    SseStream stream = register(caller);
    InFlightRequests.onEnd(request, () -> streams.remove(stream.id()));
    return events.respond(stream.events(request));
  }

  Mono<ServerResponse> post(ServerRequest request, Caller caller) {
    String id =
        request
            .queryParam("sessionId")
            .orElseThrow(
                () -> new HttpError(BAD_REQUEST, "Post to the URL in the stream's first event."));
    SseStream stream = streams.get(id);
    if (stream == null) {
      throw new HttpError(NOT_FOUND, "The stream has ended. Open a new one at " + PATH + ".");
    }
    if (!stream.owner().equals(caller)) {
      throw new HttpError(FORBIDDEN, "The stream was opened with another token.");
    }
    return RpcPost.read(request).flatMap(stream::accept).then(ServerResponse.accepted().build());
  }

  int openStreams() {
    return streams.size();
  }

  void finishAll(Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    for (SseStream stream : streams.values()) {
      stream.finish(Duration.ofNanos(deadline - System.nanoTime()));
    }
  }

  private synchronized SseStream register(Caller caller) {
    long open =
        streams.values().stream()
            .filter(other -> other.owner().name().equals(caller.name()))
            .count();
    if (open >= streamsPerCaller) {
      throw new HttpError(
          TOO_MANY_REQUESTS,
          "This token has %d streams open. Close one, or use %s."
              .formatted(streamsPerCaller, StreamableEndpoint.PATH));
    }
    SseStream stream = new SseStream(dispatcher, caller, pathPrefix);
    streams.put(stream.id(), stream);
    return stream;
  }
}
