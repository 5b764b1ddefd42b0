package io.recordsmcp.mcp.http;

import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.INTERNAL_ERROR;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.METHOD_NOT_FOUND;
import static io.modelcontextprotocol.spec.McpSchema.METHOD_INITIALIZE;
import static org.springframework.http.HttpStatus.BAD_REQUEST;
import static org.springframework.http.HttpStatus.NOT_FOUND;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Client;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.mcp.IncomingMessage.Batch;
import io.recordsmcp.mcp.IncomingMessage.Malformed;
import io.recordsmcp.mcp.IncomingMessage.Message;
import io.recordsmcp.mcp.Params;
import io.recordsmcp.mcp.Revisions;
import io.recordsmcp.text.Json;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import tools.jackson.databind.node.MissingNode;

/** One POST to {@code /mcp}: the checks of its messages, and the form of its response. */
final class Exchange {
  private final Dispatcher dispatcher;
  private final RpcPost post;
  private final McpHeaders headers;
  private final Client client;
  private final Sinks.Many<String> notices = Sinks.many().unicast().onBackpressureBuffer();
  private boolean hasRequest;
  private boolean wantsProgress;

  Exchange(Dispatcher dispatcher, RpcPost post, Caller caller) {
    this.dispatcher = dispatcher;
    this.post = post;
    this.headers = new McpHeaders(post.request().headers());
    this.client = SessionId.client(post.request(), caller);
  }

  Mono<JSONRPCResponse> answer(JSONRPCRequest request) {
    RpcPost.checkEnvelope(request);
    Optional<JSONRPCError> mistake = headers.mistake(request);
    if (mistake.isPresent()) {
      throw new HttpError(BAD_REQUEST, JSONRPCResponse.error(request.id(), mistake.get()));
    }
    note(request);
    Mono<JSONRPCResponse> response = dispatcher.answer(request, client, this::send);
    if (Revisions.isModern(request)) {
      return response.doOnNext(Exchange::raiseModernError);
    }
    return request.method().equals(METHOD_INITIALIZE)
        ? response.doOnNext(reply -> openSession(request, reply))
        : response;
  }

  void accept(JSONRPCNotification notice) {
    RpcPost.checkEnvelope(notice);
    checkRevision(notice.params());
    dispatcher.accept(notice, client);
  }

  Mono<String> answerBatch() {
    Batch batch = post.batch();
    checkRevision(null);
    if (!headers.allowBatches()) {
      throw new HttpError(BAD_REQUEST, Batch.notInRevision());
    }
    for (IncomingMessage member : batch.members()) {
      if (member instanceof Message valid && valid.message() instanceof JSONRPCRequest request) {
        note(request);
      }
    }
    return dispatcher.reply(batch, client, this::send).map(Json.MAPPER::writeValueAsString);
  }

  /** Starts the answer. It is sent as JSON, or as the last event if progress is wanted. */
  Mono<ServerResponse> respond(Mono<String> answer, EventStreams events) {
    CompletableFuture<String> started = answer.doFinally(signal -> endNotices()).toFuture();
    InFlightRequests.onEnd(post.request(), () -> started.cancel(true));
    Mono<String> reply = Mono.fromFuture(started, true);
    // Every check runs before a call goes to its worker, so a refusal is known by now.
    if (wantsProgress && headers.acceptEvents() && !started.isCompletedExceptionally()) {
      Mono<String> last = reply.onErrorResume(HttpError.class, late -> Mono.just(late.body()));
      return events.respond(notices.asFlux().concatWith(last).map(Exchange::event));
    }
    return reply
        .flatMap(
            json -> ServerResponse.ok().contentType(MediaType.APPLICATION_JSON).bodyValue(json))
        .switchIfEmpty(Mono.defer(() -> withoutReply(events)));
  }

  /** A cancelled request gets no reply, which only an event stream can say. */
  private Mono<ServerResponse> withoutReply(EventStreams events) {
    return hasRequest && headers.acceptEvents()
        ? events.respond(Flux.empty())
        : ServerResponse.accepted().build();
  }

  private void note(JSONRPCRequest request) {
    hasRequest = true;
    wantsProgress |= Params.progressToken(request).isPresent();
  }

  private synchronized void send(JSONRPCNotification notice) {
    notices.tryEmitNext(Json.MAPPER.writeValueAsString(notice));
  }

  private synchronized void endNotices() {
    notices.tryEmitComplete();
  }

  private void openSession(JSONRPCRequest initialize, JSONRPCResponse reply) {
    if (reply.error() == null) {
      post.request()
          .exchange()
          .getResponse()
          .getHeaders()
          .set(SessionId.HEADER, SessionId.issue(client.asDeclaredIn(initialize)));
    }
  }

  private void checkRevision(@Nullable Object params) {
    Optional<JSONRPCError> mistake = headers.revisionMistake(params);
    if (mistake.isPresent()) {
      throw new HttpError(BAD_REQUEST, new Malformed(MissingNode.getInstance(), mistake.get()));
    }
  }

  /** From 2026-07-28 on, a wrong request shows in the HTTP status too. */
  private static void raiseModernError(JSONRPCResponse response) {
    JSONRPCError error = response.error();
    if (error != null && error.code() != INTERNAL_ERROR) {
      throw new HttpError(error.code() == METHOD_NOT_FOUND ? NOT_FOUND : BAD_REQUEST, response);
    }
  }

  private static ServerSentEvent<Object> event(String json) {
    return ServerSentEvent.<Object>builder(json).event("message").build();
  }
}
