package io.recordsmcp.mcp.http;

import io.netty.util.NetUtil;
import io.recordsmcp.access.Audiences;
import io.recordsmcp.access.Scopes;
import io.recordsmcp.config.HttpSettings;
import io.recordsmcp.config.OAuthSettings;
import io.recordsmcp.text.Json;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.web.reactive.function.server.ServerRequest;

/**
 * How the server names itself to OAuth clients (RFC 9728), and so the audiences that it accepts.
 */
record ProtectedResource(HttpSettings http, OAuthSettings oauth) {
  static final String METADATA_PATH = "/.well-known/oauth-protected-resource";

  String metadata(ServerRequest request) {
    return Json.object()
        .put("resource", resource(base(request), endpoint(request)))
        .set("authorization_servers", Json.array(List.of(oauth.issuer())))
        .set("scopes_supported", Json.array(scopes()))
        .set("bearer_methods_supported", Json.array(List.of("header")))
        .toString();
  }

  String metadataUrl(ServerRequest request) {
    return base(request) + METADATA_PATH + endpoint(request);
  }

  /** By default only the scope for all sources: the others would give their names to anyone. */
  List<String> scopes() {
    return oauth.scopes().isEmpty() ? List.of(Scopes.READ_ALL) : oauth.scopes();
  }

  /** Clients ask the issuer for the resource in our metadata, so each of those is an audience. */
  Audiences audiences(ServerRequest request) {
    String base = base(request);
    Stream<String> advertised =
        isOurAddress(base, request)
            ? Stream.of(StreamableEndpoint.PATH, SseEndpoint.PATH, "")
                .map(endpoint -> resource(base, endpoint))
            : Stream.empty();
    return new Audiences(Stream.concat(oauth.audiences().stream(), advertised).distinct().toList());
  }

  /**
   * A configured audience if a client would take it for this endpoint, since the issuer knows it.
   */
  private String resource(String base, String endpoint) {
    return oauth.audiences().stream()
        .filter(
            audience ->
                isWithin(audience, base)
                    && (endpoint.isEmpty() || (base + endpoint).startsWith(audience)))
        .findFirst()
        .orElse(base + endpoint);
  }

  /**
   * Anyone can send any {@code Host}, so that alone must not make another server's token good here.
   */
  private boolean isOurAddress(String base, ServerRequest request) {
    String authority = String.valueOf(request.uri().getRawAuthority());
    return http.publicUrl().isPresent()
        || oauth.audiences().stream().anyMatch(audience -> isWithin(audience, base))
        || http.allowedHosts().contains(HttpSettings.hostName(authority))
        || request.localAddress().filter(socket -> names(authority, socket)).isPresent();
  }

  private static boolean names(String authority, InetSocketAddress socket) {
    return authority.equals(
            NetUtil.toSocketAddressString(
                NetUtil.toAddressString(socket.getAddress()), socket.getPort()))
        || (socket.getAddress().isLoopbackAddress()
            && authority.equals("localhost:" + socket.getPort()));
  }

  private String base(ServerRequest request) {
    return http.publicUrl()
        .map(URI::toASCIIString)
        .orElseGet(() -> "http://" + request.uri().getRawAuthority());
  }

  private static boolean isWithin(String url, String parent) {
    return (url + "/").startsWith(parent.endsWith("/") ? parent : parent + "/");
  }

  /** The MCP endpoint that a path belongs to, or whose metadata it asks for. */
  private static String endpoint(ServerRequest request) {
    String path = request.requestPath().pathWithinApplication().value();
    if (path.endsWith(SseEndpoint.PATH) || path.endsWith(SseEndpoint.MESSAGE_PATH)) {
      return SseEndpoint.PATH;
    }
    return path.endsWith(StreamableEndpoint.PATH) ? StreamableEndpoint.PATH : "";
  }
}
