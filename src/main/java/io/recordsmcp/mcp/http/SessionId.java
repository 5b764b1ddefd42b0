package io.recordsmcp.mcp.http;

import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Client;
import java.util.Optional;
import java.util.UUID;
import org.springframework.web.reactive.function.server.ServerRequest;

/**
 * The {@code Mcp-Session-Id}. It tells one client from another, and holds all that {@code
 * initialize} said which matters later. So no instance keeps anything, and a session never ends.
 */
final class SessionId {
  static final String HEADER = "Mcp-Session-Id";

  private static final String APPS = ".apps";

  private SessionId() {}

  static String issue(Client client) {
    return UUID.randomUUID() + (client.supportsApps() ? APPS : "");
  }

  static Client client(ServerRequest request, Caller caller) {
    Optional<String> id =
        Optional.ofNullable(request.headers().firstHeader(HEADER)).filter(sent -> !sent.isBlank());
    return new Client(
        caller, id.map(Object.class::cast), id.filter(sent -> sent.endsWith(APPS)).isPresent());
  }
}
