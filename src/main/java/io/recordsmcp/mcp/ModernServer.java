package io.recordsmcp.mcp;

import static io.modelcontextprotocol.modern.McpSchema.METHOD_PROMPTS_GET;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_PROMPTS_LIST;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_LIST;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_READ;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_TEMPLATES_LIST;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_TOOLS_CALL;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_TOOLS_LIST;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_PARAMS;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.RESOURCE_NOT_FOUND;

import com.fasterxml.jackson.annotation.JsonValue;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.modern.JsonRpc;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpAsyncResponse;
import io.modelcontextprotocol.modern.server.McpFeature;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpServer;
import io.modelcontextprotocol.modern.server.McpTransportResponse;
import io.modelcontextprotocol.modern.server.RequestStateCodec;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/**
 * Revision 2026-07-28. The SDK's modern server checks each request's envelope and answers {@code
 * server/discover}. The results are the classic ones with a few more members, so the two cannot
 * drift apart.
 */
final class ModernServer {
  /** The lists change only when the server is upgraded. */
  private static final Duration LIST_LIFE = Duration.ofHours(1);

  private final McpServer sdk;

  ModernServer(ClassicServer classic, String version, String instructions) {
    this.sdk =
        McpServer.builder()
            .serverInfo(McpSchema.Implementation.builder(Dispatcher.SERVER_NAME, version).build())
            .instructions(instructions)
            .supportedVersions(Revisions.ALL)
            .jsonMapper(Dispatcher.JSON)
            .discoverCache(LIST_LIFE.toMillis(), McpSchema.CacheScope.PRIVATE)
            .requestStateCodec(new NoRequestState())
            .feature(new ClassicMethods(classic))
            .build();
  }

  Mono<JSONRPCResponse> answer(McpTransportContext context, JSONRPCRequest request) {
    return sdk.handle(
            context, new JsonRpc.JSONRPCRequest(request.method(), request.id(), request.params()))
        .map(outcome -> response(request.id(), outcome));
  }

  private static JSONRPCResponse response(Object id, McpTransportResponse outcome) {
    if (outcome instanceof McpTransportResponse.Result success) {
      return JSONRPCResponse.result(id, success.response().result());
    }
    // Nothing here streams: progress leaves by way of the RequestContext.
    JsonRpc.JSONRPCResponse.JSONRPCError error =
        ((McpTransportResponse.Error) outcome).response().error();
    return JSONRPCResponse.error(id, new JSONRPCError(error.code(), error.message(), error.data()));
  }

  private record ClassicMethods(ClassicServer classic) implements McpFeature {
    @Override
    public Set<String> methods() {
      return Set.of(
          METHOD_TOOLS_LIST,
          METHOD_TOOLS_CALL,
          METHOD_PROMPTS_LIST,
          METHOD_PROMPTS_GET,
          METHOD_RESOURCES_LIST,
          METHOD_RESOURCES_TEMPLATES_LIST,
          METHOD_RESOURCES_READ);
    }

    @Override
    public void capabilities(McpSchema.ServerCapabilities.Builder capabilities) {
      capabilities.tools(false).prompts(false).resources(false, false);
    }

    @Override
    public Mono<McpAsyncResponse<Complete>> handle(McpRequestContext request, Object params) {
      return classic
          .answer(
              request.transportContext(),
              new JSONRPCRequest(request.method(), request.requestId(), params))
          .map(response -> McpAsyncResponse.result(complete(request.method(), response)));
    }

    private static Complete complete(String method, JSONRPCResponse response) {
      JSONRPCError error = response.error();
      if (error != null) {
        int code = error.code() == RESOURCE_NOT_FOUND ? INVALID_PARAMS : error.code();
        throw new McpException(code, error.message(), error.data());
      }
      ObjectNode result = Json.MAPPER.valueToTree(response.result());
      result.put("resultType", McpSchema.ResultType.COMPLETE);
      if (method.endsWith("/list")) {
        result.put("ttlMs", LIST_LIFE.toMillis()).put("cacheScope", "private");
      } else if (method.equals(METHOD_RESOURCES_READ)) {
        result.put("ttlMs", 0).put("cacheScope", "private");
      }
      return new Complete(result);
    }
  }

  /** No call here asks the client for input. The default codec would make a key, and warn of it. */
  private static final class NoRequestState implements RequestStateCodec {
    @Override
    public String seal(McpRequestContext request, String state) {
      throw new UnsupportedOperationException("No request has a state");
    }

    @Override
    public @Nullable String open(McpRequestContext request, String sealed) {
      return null;
    }
  }

  private record Complete(@JsonValue ObjectNode members) implements McpSchema.Result {
    @Override
    public String resultType() {
      return McpSchema.ResultType.COMPLETE;
    }

    @Override
    public Map<String, Object> meta() {
      return Map.of();
    }
  }
}
