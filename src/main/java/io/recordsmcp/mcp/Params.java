package io.recordsmcp.mcp;

import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Looks into a message's parameters before the SDK has checked their shape. */
public final class Params {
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
    return member(request.params(), "_meta")
        .flatMap(meta -> member(meta, MetaKeys.PROGRESS_TOKEN))
        .filter(token -> token instanceof String || token instanceof Number);
  }

  /** From 2026-07-28 on, each request names its revision. */
  public static Optional<String> revision(JSONRPCRequest request) {
    return member(request.params(), "_meta").flatMap(meta -> text(meta, MetaKeys.PROTOCOL_VERSION));
  }
}
