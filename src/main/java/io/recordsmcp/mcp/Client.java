package io.recordsmcp.mcp;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.access.Caller;
import java.util.Optional;

/**
 * The program that sent a request. One caller's token may serve many.
 *
 * @param session what tells it from the caller's other programs; without one it cannot cancel by id
 * @param supportsApps whether it has declared the MCP Apps extension
 */
public record Client(Caller caller, Optional<Object> session, boolean supportsApps) {
  /** This client, with the capabilities that the request declares. */
  public Client asDeclaredIn(JSONRPCRequest request) {
    return new Client(caller, session, Params.declaresApps(request));
  }

  boolean isKnownToBe(Client other) {
    return session.isPresent()
        && session.equals(other.session)
        && caller.name().equals(other.caller.name());
  }
}
