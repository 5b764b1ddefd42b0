package io.recordsmcp.mcp;

import static java.util.Objects.requireNonNull;

import io.modelcontextprotocol.common.McpTransportContext;
import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Progress;
import java.util.Map;

/** Who made a request and where its progress goes, carried through the SDK to our handlers. */
public record RequestContext(Caller caller, Progress progress) {
  private static final String KEY = "records-mcp.exchange";

  public static RequestContext of(McpTransportContext context) {
    return (RequestContext) requireNonNull(context.get(KEY));
  }

  public McpTransportContext toContext() {
    return McpTransportContext.create(Map.of(KEY, this));
  }
}
