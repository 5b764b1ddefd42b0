package io.recordsmcp.mcp;

import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Looks into a message's parameters before the SDK has checked their shape. */
public final class Params {
  static final String APP_TYPE = "text/html;profile=mcp-app";

  private Params() {}

  public static Optional<Object> member(@Nullable Object params, String name) {
    return params instanceof Map<?, ?> members
        ? Optional.ofNullable(members.get(name))
        : Optional.empty();
  }

  public static Optional<String> text(@Nullable Object params, String name) {
    return member(params, name).filter(String.class::isInstance).map(String.class::cast);
  }

  public static Optional<Object> progressToken(JSONRPCRequest request) {
    return meta(request.params(), MetaKeys.PROGRESS_TOKEN)
        .filter(token -> token instanceof String || token instanceof Number);
  }

  /** From 2026-07-28 on, each request names its revision. */
  public static Optional<String> revision(@Nullable Object params) {
    return meta(params, MetaKeys.PROTOCOL_VERSION).map(String::valueOf);
  }

  /** Whether {@code initialize}, or a request of 2026-07-28, declares the MCP Apps extension. */
  static boolean declaresApps(JSONRPCRequest request) {
    return meta(request.params(), MetaKeys.CLIENT_CAPABILITIES)
        .or(() -> member(request.params(), "capabilities"))
        .flatMap(capabilities -> member(capabilities, "extensions"))
        .flatMap(extensions -> member(extensions, "io.modelcontextprotocol/ui"))
        .filter(
            ui ->
                !(member(ui, "mimeTypes").orElse("") instanceof List<?> types)
                    || types.contains(APP_TYPE))
        .isPresent();
  }

  private static Optional<Object> meta(@Nullable Object params, String key) {
    return member(params, "_meta").flatMap(meta -> member(meta, key));
  }
}
