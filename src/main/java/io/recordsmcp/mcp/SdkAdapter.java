package io.recordsmcp.mcp;

import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INTERNAL_ERROR;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_PARAMS;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.RESOURCE_NOT_FOUND;
import static java.util.Objects.requireNonNullElse;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.server.McpStatelessServerFeatures.AsyncPromptSpecification;
import io.modelcontextprotocol.server.McpStatelessServerFeatures.AsyncResourceSpecification;
import io.modelcontextprotocol.server.McpStatelessServerFeatures.AsyncResourceTemplateSpecification;
import io.modelcontextprotocol.server.McpStatelessServerFeatures.AsyncToolSpecification;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.GetPromptRequest;
import io.modelcontextprotocol.spec.McpSchema.GetPromptResult;
import io.modelcontextprotocol.spec.McpSchema.PromptArgument;
import io.modelcontextprotocol.spec.McpSchema.PromptMessage;
import io.modelcontextprotocol.spec.McpSchema.ReadResourceRequest;
import io.modelcontextprotocol.spec.McpSchema.ReadResourceResult;
import io.modelcontextprotocol.spec.McpSchema.Role;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.McpSchema.TextResourceContents;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.resources.ResourceTemplate;
import io.recordsmcp.service.CallExecutor;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.service.RecordsService.Result;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** The service's tools, prompts and resources in the SDK's terms. */
final class SdkAdapter {
  private static final String FAULT = "The server failed on this call. Its log has the cause.";

  private final RecordsService service;
  private final CallExecutor calls;

  SdkAdapter(RecordsService service, CallExecutor calls) {
    this.service = service;
    this.calls = calls;
  }

  List<AsyncToolSpecification> tools(List<RecordsService.App> apps) {
    List<Tool.Builder> tools = new ArrayList<>();
    service.tools().forEach(tool -> tools.add(describe(tool)));
    for (RecordsService.App app : apps) {
      // The flat key is the older form, which some hosts still read.
      tools.add(
          describe(app.tool())
              .meta(Map.of("ui", Map.of("resourceUri", app.uri()), "ui/resourceUri", app.uri())));
      tools.add(describe(app.pageTool()).meta(Map.of("ui", Map.of("visibility", List.of("app")))));
    }
    return tools.stream()
        .map(tool -> new AsyncToolSpecification(tool.build(), this::callTool))
        .toList();
  }

  /**
   * A page holds no records, so reading it is no call. It names no domain, so hosts allow it none.
   */
  static AsyncResourceSpecification page(RecordsService.App app) {
    Map<String, Object> meta = Map.of("ui", Map.of("prefersBorder", true));
    ReadResourceResult page =
        ReadResourceResult.builder(
                List.of(
                    TextResourceContents.builder(app.uri(), app.html().get())
                        .mimeType(Params.APP_TYPE)
                        .meta(meta)
                        .build()))
            .build();
    return new AsyncResourceSpecification(
        McpSchema.Resource.builder(app.uri(), app.tool().name())
            .mimeType(Params.APP_TYPE)
            .meta(meta)
            .build(),
        (context, request) -> Mono.just(page));
  }

  List<AsyncPromptSpecification> prompts() {
    return service.prompts().stream()
        .map(
            prompt ->
                new AsyncPromptSpecification(
                    describe(prompt), (context, request) -> getPrompt(request)))
        .toList();
  }

  List<AsyncResourceTemplateSpecification> resourceTemplates() {
    return service.resourceTemplates().stream()
        .map(template -> new AsyncResourceTemplateSpecification(describe(template), this::read))
        .toList();
  }

  private static Tool.Builder describe(RecordsService.ToolDefinition tool) {
    Map<String, Object> schema = new LinkedHashMap<>();
    tool.inputSchema().forEachEntry(schema::put);
    return Tool.builder(tool.name(), schema)
        .description(tool.description())
        .annotations(ToolAnnotations.builder().readOnlyHint(true).build());
  }

  private static McpSchema.Prompt describe(Prompt prompt) {
    return McpSchema.Prompt.builder(prompt.name())
        .description(prompt.description())
        .arguments(prompt.arguments().stream().map(SdkAdapter::describe).toList())
        .build();
  }

  private static PromptArgument describe(Prompt.Argument argument) {
    return PromptArgument.builder(argument.name())
        .description(argument.description())
        .required(argument.required())
        .build();
  }

  private static McpSchema.ResourceTemplate describe(ResourceTemplate template) {
    return McpSchema.ResourceTemplate.builder(template.uriTemplate(), template.name())
        .description(template.description())
        .mimeType(template.mimeType())
        .build();
  }

  private Mono<CallToolResult> callTool(McpTransportContext context, CallToolRequest request) {
    JsonNode arguments = Json.MAPPER.valueToTree(requireNonNullElse(request.arguments(), Map.of()));
    return submit(
            context,
            request.name(),
            arguments.toString(),
            (caller, call) -> service.callTool(request.name(), arguments, caller, call))
        .map(result -> toolResult(result.text(), result.error().isPresent()))
        .onErrorReturn(toolResult(FAULT, true));
  }

  private static CallToolResult toolResult(String text, boolean isError) {
    return CallToolResult.builder().addTextContent(text).isError(isError).build();
  }

  private Mono<GetPromptResult> getPrompt(GetPromptRequest request) {
    Map<String, String> arguments = new HashMap<>();
    JsonNode given = Json.MAPPER.valueToTree(requireNonNullElse(request.arguments(), Map.of()));
    given.forEachEntry((name, value) -> arguments.put(name, Json.text(value)));
    try {
      TextContent text = TextContent.builder(service.promptText(request.name(), arguments)).build();
      return Mono.just(
          GetPromptResult.builder(List.of(new PromptMessage(Role.USER, text))).build());
    } catch (RecordsException e) {
      return Mono.error(McpError.builder(INVALID_PARAMS).message(e.getMessage()).build());
    }
  }

  private Mono<ReadResourceResult> read(McpTransportContext context, ReadResourceRequest request) {
    return submit(
            context,
            McpSchema.METHOD_RESOURCES_READ,
            request.uri(),
            (caller, call) -> service.readResource(request.uri(), caller, call))
        .map(result -> contents(request.uri(), result));
  }

  private static ReadResourceResult contents(String uri, Result result) {
    if (result.error().isPresent()) {
      throw McpError.builder(protocolCode(result.error().get()))
          .message(result.text())
          .data(Map.of("uri", uri))
          .build();
    }
    return ReadResourceResult.builder(
            List.of(
                TextResourceContents.builder(uri, result.text()).mimeType("text/markdown").build()))
        .build();
  }

  private static int protocolCode(ErrorCode code) {
    if (code == ErrorCode.NOT_FOUND) {
      return RESOURCE_NOT_FOUND;
    }
    return code == ErrorCode.INVALID_REQUEST ? INVALID_PARAMS : INTERNAL_ERROR;
  }

  /** Unsubscribing cancels the call. */
  private Mono<Result> submit(
      McpTransportContext context,
      String tool,
      String arguments,
      BiFunction<Caller, Call, Result> work) {
    RequestContext request = RequestContext.of(context);
    Caller caller = request.client().caller();
    int characters = arguments.length();
    return Mono.fromFuture(
            () ->
                calls.submit(
                    tool, characters, caller, request.progress(), call -> work.apply(caller, call)))
        .onErrorMap(
            fault -> {
              LoggerFactory.getLogger(SdkAdapter.class).error("A call failed", fault);
              return McpError.builder(INTERNAL_ERROR).message(FAULT).build();
            });
  }
}
