package io.recordsmcp.mcp;

import static io.modelcontextprotocol.modern.McpSchema.METHOD_SERVER_DISCOVER;

import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.ProtocolVersions;
import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Answers a request in the revision that it speaks. Every transport comes here, so all give the
 * same answers. Unsubscribing from an answer cancels its call.
 */
public final class Dispatcher {
  public static final McpJsonMapper JSON = new JacksonMcpJsonMapper(Json.MAPPER);

  /** Oldest first: the SDK offers the last to a client whose own is unknown. */
  public static final List<String> CLASSIC_REVISIONS =
      List.of(
          ProtocolVersions.MCP_2024_11_05,
          ProtocolVersions.MCP_2025_03_26,
          ProtocolVersions.MCP_2025_06_18,
          ProtocolVersions.MCP_2025_11_25);

  static final String SERVER_NAME = "records-mcp";

  private final ClassicServer classic;
  private final Supplier<ModernServer> buildModern;
  private @Nullable ModernServer modern;

  public Dispatcher(RecordsService service, String version, Function<Progress, Call> calls) {
    this.classic = new ClassicServer(service, version, calls);
    this.buildModern = () -> new ModernServer(classic, version, service.instructions());
  }

  public static boolean isModern(JSONRPCRequest request) {
    return request.method().equals(METHOD_SERVER_DISCOVER)
        || Params.revision(request).filter(named -> !CLASSIC_REVISIONS.contains(named)).isPresent();
  }

  /** The response alone. */
  public Mono<JSONRPCResponse> answer(JSONRPCRequest request, RequestContext exchange) {
    return isModern(request)
        ? modern().answer(exchange.toContext(), request)
        : classic.answer(exchange.toContext(), request);
  }

  /** Progress notifications, if the request asks for them, and then the response. */
  public Flux<JSONRPCMessage> answerWithProgress(JSONRPCRequest request, Caller caller) {
    return Flux.create(
        messages -> {
          Progress progress =
              Params.progressToken(request)
                  .<Progress>map(
                      token -> new ProgressNotifier(token, System::nanoTime, messages::next))
                  .orElse(Progress.UNHEARD);
          messages.onCancel(
              answer(request, new RequestContext(caller, progress))
                  .subscribe(messages::next, messages::error, messages::complete));
        });
  }

  /** Built at its first use, so that a classic client does not wait for it. */
  private synchronized ModernServer modern() {
    if (modern == null) {
      modern = buildModern.get();
    }
    return modern;
  }
}
