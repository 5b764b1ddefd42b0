package io.recordsmcp.mcp;

import static io.modelcontextprotocol.modern.McpSchema.LATEST_PROTOCOL_VERSION;
import static io.modelcontextprotocol.modern.McpSchema.METHOD_SERVER_DISCOVER;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.ProtocolVersions;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The revisions of MCP that the server speaks. */
public final class Revisions {
  /**
   * Those that begin with {@code initialize}. The SDK offers the last to a client whose own is
   * unknown.
   */
  static final List<String> CLASSIC =
      List.of(
          ProtocolVersions.MCP_2024_11_05,
          ProtocolVersions.MCP_2025_03_26,
          ProtocolVersions.MCP_2025_06_18,
          ProtocolVersions.MCP_2025_11_25);

  /** The one in which each request names its revision and its client's capabilities. */
  public static final String MODERN = LATEST_PROTOCOL_VERSION;

  /** Newest first, as every reply that lists them has it. */
  public static final List<String> ALL =
      Stream.concat(CLASSIC.stream(), Stream.of(MODERN)).sorted(Comparator.reverseOrder()).toList();

  private Revisions() {}

  public static boolean isModern(JSONRPCRequest request) {
    return request.method().equals(METHOD_SERVER_DISCOVER)
        || Params.revision(request.params()).filter(named -> !CLASSIC.contains(named)).isPresent();
  }

  public static boolean hasBatches(String revision) {
    return revision.equals(ProtocolVersions.MCP_2024_11_05)
        || revision.equals(ProtocolVersions.MCP_2025_03_26);
  }
}
