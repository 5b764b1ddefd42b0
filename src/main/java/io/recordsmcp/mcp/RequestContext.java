package io.recordsmcp.mcp;

import static java.util.Objects.requireNonNull;

import io.modelcontextprotocol.common.McpTransportContext;
import io.recordsmcp.call.Progress;
import java.util.Map;

/** Who made a request and where its progress goes, carried through the SDK to our handlers. */
record RequestContext(Client client, Progress progress) {
  private static final String KEY = "records-mcp.request";

  static RequestContext of(McpTransportContext context) {
    return (RequestContext) requireNonNull(context.get(KEY));
  }

  McpTransportContext toContext() {
    return McpTransportContext.create(Map.of(KEY, this));
  }
}
