package io.recordsmcp.mcp.http;

import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_METHOD;
import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_NAME;
import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_PROMPTS_GET;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_READ;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_TOOLS_CALL;

import io.modelcontextprotocol.modern.server.transport.McpHeaderDecoder;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.mcp.Params;
import java.util.List;
import java.util.Optional;
import org.springframework.web.reactive.function.server.ServerRequest.Headers;

/** Revision 2026-07-28 repeats parts of the body in headers, for gateways. The two must agree. */
final class ModernHeaders {
  private ModernHeaders() {}

  static Optional<String> mismatch(Headers headers, JSONRPCRequest request) {
    return mismatch(headers, MCP_METHOD, request.method())
        .or(
            () ->
                Params.revision(request)
                    .flatMap(revision -> mismatch(headers, MCP_PROTOCOL_VERSION, revision)))
        .or(() -> name(request).flatMap(name -> mismatch(headers, MCP_NAME, name)));
  }

  private static Optional<String> name(JSONRPCRequest request) {
    return switch (request.method()) {
      case METHOD_TOOLS_CALL, METHOD_PROMPTS_GET -> Params.text(request.params(), "name");
      case METHOD_RESOURCES_READ -> Params.text(request.params(), "uri");
      default -> Optional.empty();
    };
  }

  private static Optional<String> mismatch(Headers headers, String header, String expected) {
    List<String> values = headers.header(header);
    if (values.size() != 1) {
      return Optional.of("Send one " + header + " header.");
    }
    String value =
        header.equals(MCP_NAME) ? McpHeaderDecoder.decodeValue(values.get(0)) : values.get(0);
    return expected.equals(value)
        ? Optional.empty()
        : Optional.of("The " + header + " header does not match the body.");
  }
}
