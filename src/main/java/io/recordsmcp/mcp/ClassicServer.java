package io.recordsmcp.mcp;

import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_PARAMS;
import static java.util.Objects.requireNonNull;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.schema.JsonSchemaValidator.ValidationResponse;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpStatelessServerFeatures.AsyncToolSpecification;
import io.modelcontextprotocol.server.McpStatelessServerHandler;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.spec.McpSchema.ServerCapabilities;
import io.modelcontextprotocol.spec.McpStatelessServerTransport;
import io.modelcontextprotocol.util.DefaultMcpUriTemplateManager;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.service.CallExecutor;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The revisions that begin with {@code initialize}. One stateless SDK server stands behind every
 * transport, since no answer depends on an earlier message.
 */
final class ClassicServer {
  private final McpStatelessServerHandler sdk;
  private final List<String> tools;
  private final List<String> prompts;

  ClassicServer(
      RecordsService service, List<RecordsService.App> apps, CallExecutor calls, String version) {
    SdkAdapter features = new SdkAdapter(service, calls);
    List<AsyncToolSpecification> offered = features.tools(apps);
    Socket socket = new Socket();
    McpServer.async(socket)
        .serverInfo(Dispatcher.SERVER_NAME, version)
        .instructions(service.instructions())
        .capabilities(
            ServerCapabilities.builder()
                .tools(false)
                .prompts(false)
                .resources(false, false)
                .build())
        .jsonMapper(Dispatcher.JSON)
        // The service reads arguments more leniently than their schema, and the SDK's own
        // validator is slow to load.
        .validateToolInputs(false)
        .jsonSchemaValidator((schema, value) -> ValidationResponse.asValid(null))
        .uriTemplateManagerFactory(AnyUri::new)
        .tools(offered)
        .resources(apps.stream().map(SdkAdapter::page).toList())
        .prompts(features.prompts())
        .resourceTemplates(features.resourceTemplates())
        .build();
    this.sdk = requireNonNull(socket.handler);
    this.tools = offered.stream().map(tool -> tool.tool().name()).toList();
    this.prompts = service.prompts().stream().map(Prompt::name).toList();
  }

  Mono<JSONRPCResponse> answer(McpTransportContext context, JSONRPCRequest request) {
    if (request.method().equals(McpSchema.METHOD_LOGGING_SET_LEVEL)) {
      // No log message is ever sent, so every level is kept. Some clients set one unasked.
      return Mono.just(JSONRPCResponse.result(request.id(), Map.of()));
    }
    return mistake(request)
        .map(reason -> Mono.just(invalidParams(request, reason)))
        .orElseGet(() -> Mono.defer(() -> sdk.handleRequest(context, request)))
        // The SDK answers for its handlers, but throws when it cannot read the parameters.
        .onErrorReturn(
            invalidParams(request, "The parameters do not have the shape that MCP gives them."));
  }

  /** The mistakes for which the SDK's own message is of no help. */
  private Optional<String> mistake(JSONRPCRequest request) {
    return switch (request.method()) {
      case McpSchema.METHOD_INITIALIZE -> missing(request, "protocolVersion");
      case McpSchema.METHOD_RESOURCES_READ -> missing(request, "uri");
      case McpSchema.METHOD_TOOLS_CALL -> unknown(request, "tool", tools);
      case McpSchema.METHOD_PROMPT_GET -> unknown(request, "prompt", prompts);
      default -> Optional.empty();
    };
  }

  private static Optional<String> missing(JSONRPCRequest request, String name) {
    return Params.text(request.params(), name).isPresent()
        ? Optional.empty()
        : Optional.of("The parameter \"%s\" is required, as a string.".formatted(name));
  }

  private static Optional<String> unknown(JSONRPCRequest request, String kind, List<String> known) {
    return Params.text(request.params(), "name")
        .filter(name -> !known.contains(name))
        .map(
            name ->
                "Unknown %s \"%s\". The %ss are: %s."
                    .formatted(kind, Texts.oneLine(name, 80), kind, String.join(", ", known)))
        .or(() -> missing(request, "name"));
  }

  private static JSONRPCResponse invalidParams(JSONRPCRequest request, String reason) {
    return JSONRPCResponse.error(request.id(), new JSONRPCError(INVALID_PARAMS, reason));
  }

  /** Takes the handler that the SDK hands to its transport. */
  private static final class Socket implements McpStatelessServerTransport {
    private @Nullable McpStatelessServerHandler handler;

    @Override
    public void setMcpHandler(McpStatelessServerHandler handler) {
      this.handler = handler;
    }

    @Override
    public List<String> protocolVersions() {
      return Revisions.CLASSIC;
    }

    @Override
    public Mono<Void> closeGracefully() {
      return Mono.empty();
    }
  }

  /** Lets the service judge every URI, because it can say what a right one looks like. */
  private static final class AnyUri extends DefaultMcpUriTemplateManager {
    AnyUri(String template) {
      super(template);
    }

    @Override
    public boolean matches(String uri) {
      return true;
    }
  }
}
