package io.recordsmcp.mcp.http;

import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_METHOD;
import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_NAME;
import static io.modelcontextprotocol.modern.McpHttp.Headers.MCP_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.HEADER_MISMATCH;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.INVALID_PARAMS;
import static io.modelcontextprotocol.modern.McpSchema.ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_PROMPTS_GET;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_RESOURCES_READ;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_TOOLS_CALL;
import static io.modelcontextprotocol.spec.McpSchema.METHOD_INITIALIZE;

import io.modelcontextprotocol.modern.server.transport.McpHeaderDecoder;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.mcp.Params;
import io.recordsmcp.mcp.Revisions;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerRequest.Headers;

/** The headers that name a message's revision, or repeat parts of it for gateways. */
record McpHeaders(Headers headers) {
  Optional<JSONRPCError> mistake(JSONRPCRequest request) {
    if (Revisions.isModern(request)) {
      return mismatch(MCP_METHOD, request.method())
          .or(() -> name(request).flatMap(name -> mismatch(MCP_NAME, name)))
          .or(
              () ->
                  Params.revision(request.params())
                      .flatMap(named -> mismatch(MCP_PROTOCOL_VERSION, named)))
          .or(() -> revisionMistake(request.params()));
    }
    if (Params.revision(request.params()).isEmpty()) {
      if (request.method().equals(METHOD_INITIALIZE)) {
        // A client may propose any revision here, and is offered one of ours.
        return Optional.empty();
      }
      if (revision().equals(Optional.of(Revisions.MODERN))) {
        return Optional.of(
            new JSONRPCError(
                INVALID_PARAMS,
                "In revision " + Revisions.MODERN + ", params._meta must name the revision too."));
      }
    }
    return revisionMistake(request.params());
  }

  /** The header and {@code _meta} must agree, and name a revision that the server speaks. */
  Optional<JSONRPCError> revisionMistake(@Nullable Object params) {
    Optional<String> inBody = Params.revision(params);
    return inBody
        .filter(named -> revision().isPresent())
        .flatMap(named -> mismatch(MCP_PROTOCOL_VERSION, named))
        .or(
            () ->
                revision()
                    .or(() -> inBody)
                    .filter(named -> !Revisions.ALL.contains(named))
                    .map(McpHeaders::unsupported));
  }

  /** The revisions that have batches have no such header, so its absence allows them. */
  boolean allowBatches() {
    return revision().map(Revisions::hasBatches).orElse(true);
  }

  boolean acceptEvents() {
    return headers.header(HttpHeaders.ACCEPT).stream()
        .anyMatch(accepted -> accepted.contains(MediaType.TEXT_EVENT_STREAM_VALUE));
  }

  private Optional<String> revision() {
    return Optional.ofNullable(headers.firstHeader(MCP_PROTOCOL_VERSION));
  }

  private static JSONRPCError unsupported(String revision) {
    return new JSONRPCError(
        UNSUPPORTED_PROTOCOL_VERSION,
        "Unsupported protocol version",
        Map.of("supported", Revisions.ALL, "requested", Texts.oneLine(revision, 40)));
  }

  private static Optional<String> name(JSONRPCRequest request) {
    return switch (request.method()) {
      case METHOD_TOOLS_CALL, METHOD_PROMPTS_GET -> Params.text(request.params(), "name");
      case METHOD_RESOURCES_READ -> Params.text(request.params(), "uri");
      default -> Optional.empty();
    };
  }

  private Optional<JSONRPCError> mismatch(String header, String expected) {
    List<String> values = headers.header(header);
    if (values.size() != 1) {
      return Optional.of(new JSONRPCError(HEADER_MISMATCH, "Send one " + header + " header."));
    }
    String value =
        header.equals(MCP_NAME) ? McpHeaderDecoder.decodeValue(values.get(0)) : values.get(0);
    return expected.equals(value)
        ? Optional.empty()
        : Optional.of(
            new JSONRPCError(
                HEADER_MISMATCH, "The " + header + " header does not match the body."));
  }
}
