package io.recordsmcp.mcp;

import static io.modelcontextprotocol.modern.McpSchema.METHOD_NOTIFICATION_CANCELLED;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_REQUEST;

import com.fasterxml.jackson.annotation.JsonValue;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.call.Progress;
import io.recordsmcp.mcp.IncomingMessage.Batch;
import io.recordsmcp.mcp.IncomingMessage.Malformed;
import io.recordsmcp.mcp.IncomingMessage.Message;
import io.recordsmcp.service.CallExecutor;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Answers a message in the revision that it speaks. Every transport comes here, so all give the
 * same answers. Unsubscribing from an answer cancels its call.
 */
public final class Dispatcher {
  public static final McpJsonMapper JSON = new JacksonMcpJsonMapper(Json.MAPPER);

  static final String SERVER_NAME = "records-mcp";

  private record Running(Client client, Object id, Sinks.One<Boolean> cancelled) {}

  /** The modern one is built at its first use, so that a classic client does not wait for it. */
  private record Servers(ClassicServer classic, Supplier<ModernServer> modern) {
    static Servers of(
        RecordsService service, List<RecordsService.App> apps, CallExecutor calls, String version) {
      ClassicServer classic = new ClassicServer(service, apps, calls, version);
      return new Servers(
          classic, once(() -> new ModernServer(classic, version, service.instructions())));
    }
  }

  private record BatchReply(@JsonValue List<JSONRPCMessage> members) implements JSONRPCMessage {
    @Override
    public String jsonrpc() {
      return McpSchema.JSONRPC_VERSION;
    }
  }

  private final Servers plain;
  private final Supplier<Servers> withApps;
  private final Set<Running> running = ConcurrentHashMap.newKeySet();

  public Dispatcher(RecordsService service, CallExecutor calls, String version) {
    this.plain = Servers.of(service, List.of(), calls, version);
    this.withApps = once(() -> Servers.of(service, service.apps(), calls, version));
  }

  /** Empty if nothing needs a reply. Progress goes to {@code notices}, from any thread. */
  public Mono<JSONRPCMessage> reply(
      IncomingMessage incoming, Client client, Consumer<JSONRPCNotification> notices) {
    if (incoming instanceof Batch batch) {
      return Flux.fromIterable(batch.members())
          .flatMapSequential(member -> replyInBatch(member, client, notices))
          .collectList()
          .filter(replies -> !replies.isEmpty())
          .map(BatchReply::new);
    }
    if (!(incoming instanceof Message valid)) {
      return incoming instanceof Malformed malformed ? Mono.just(malformed) : Mono.empty();
    }
    return valid.message() instanceof JSONRPCRequest request
        ? answer(request, client, notices).cast(JSONRPCMessage.class)
        : Mono.fromRunnable(() -> accept((JSONRPCNotification) valid.message(), client));
  }

  /** Empty if the client cancels the request. */
  public Mono<JSONRPCResponse> answer(
      JSONRPCRequest request, Client client, Consumer<JSONRPCNotification> notices) {
    Progress progress =
        Params.progressToken(request)
            .<Progress>map(token -> new ProgressNotifier(token, System::nanoTime, notices))
            .orElse(Progress.UNHEARD);
    boolean isModern = Revisions.isModern(request);
    Client declared = isModern ? client.asDeclaredIn(request) : client;
    Servers servers = declared.supportsApps() ? withApps.get() : plain;
    McpTransportContext context = new RequestContext(declared, progress).toContext();
    Mono<JSONRPCResponse> response =
        isModern
            ? servers.modern().get().answer(context, request)
            : servers.classic().answer(context, request);
    Running entry = new Running(client, request.id(), Sinks.one());
    return response
        .takeUntilOther(entry.cancelled().asMono())
        .doFirst(() -> running.add(entry))
        .doFinally(signal -> running.remove(entry));
  }

  /** The SDK ignores cancellations, and no other notification asks anything of this server. */
  public void accept(JSONRPCNotification notice, Client client) {
    if (notice.method().equals(METHOD_NOTIFICATION_CANCELLED)) {
      Optional<Object> id = Params.member(notice.params(), "requestId");
      running.stream()
          .filter(entry -> entry.client().isKnownToBe(client) && id.equals(Optional.of(entry.id())))
          .forEach(entry -> entry.cancelled().tryEmitValue(true));
    }
  }

  private Mono<JSONRPCMessage> replyInBatch(
      IncomingMessage member, Client client, Consumer<JSONRPCNotification> notices) {
    if (member instanceof Message valid
        && valid.message() instanceof JSONRPCRequest request
        && (request.method().equals(McpSchema.METHOD_INITIALIZE) || Revisions.isModern(request))) {
      return Mono.just(
          JSONRPCResponse.error(
              request.id(),
              new JSONRPCError(INVALID_REQUEST, "Send this request alone, not in a batch.")));
    }
    return reply(member, client, notices);
  }

  /** Spring has this too, but stdio starts without loading Spring. */
  private static <T> Supplier<T> once(Supplier<T> maker) {
    Map<Boolean, T> made = new ConcurrentHashMap<>();
    return () -> made.computeIfAbsent(true, absent -> maker.get());
  }
}
