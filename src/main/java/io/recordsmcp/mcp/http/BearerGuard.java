package io.recordsmcp.mcp.http;

import static java.util.Objects.requireNonNullElse;
import static org.springframework.http.HttpHeaders.AUTHORIZATION;
import static org.springframework.http.HttpHeaders.RETRY_AFTER;
import static org.springframework.http.HttpHeaders.WWW_AUTHENTICATE;
import static org.springframework.http.HttpStatus.FORBIDDEN;
import static org.springframework.http.HttpStatus.NOT_FOUND;
import static org.springframework.http.HttpStatus.SERVICE_UNAVAILABLE;
import static org.springframework.http.HttpStatus.UNAUTHORIZED;

import io.recordsmcp.access.AuthResult;
import io.recordsmcp.access.Authenticator;
import io.recordsmcp.access.Caller;
import io.recordsmcp.access.Scopes;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.config.OAuthSettings;
import io.recordsmcp.text.Json;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Asks every request for its token (RFC 6750), and tells clients where to get one (RFC 9728). */
final class BearerGuard {
  static final String METADATA_PATH = "/.well-known/oauth-protected-resource";

  private final Hosting hosting;
  private final Authenticator authenticator;

  BearerGuard(Hosting hosting, Clock clock) {
    this.hosting = hosting;
    this.authenticator = new Authenticator(hosting, clock);
  }

  boolean requiresToken() {
    return hosting.requiresToken();
  }

  Mono<Caller> caller(ServerRequest request) {
    String header = requireNonNullElse(request.headers().firstHeader(AUTHORIZATION), "");
    return Mono.fromFuture(authenticator.authenticate(header))
        .map(
            admission -> {
              if (admission instanceof AuthResult.Authenticated admitted) {
                return admitted.caller();
              }
              throw refusal(admission, request);
            });
  }

  /** Lists only the scope for all sources: the others would give their names to anyone. */
  Mono<ServerResponse> metadata(ServerRequest request) {
    OAuthSettings oauth =
        hosting.oauth().orElseThrow(() -> new HttpError(NOT_FOUND, "OAuth is not configured."));
    String resource = base(request) + endpoint(request);
    // Clients ask the issuer for this resource, which then becomes the token's audience.
    boolean audienceFits =
        oauth.audience().startsWith(base(request))
            && (resource.startsWith(oauth.audience()) || endpoint(request).isEmpty());
    return ServerResponse.ok()
        .contentType(MediaType.APPLICATION_JSON)
        .bodyValue(
            Json.object()
                .put("resource", audienceFits ? oauth.audience() : resource)
                .set("authorization_servers", Json.array(List.of(oauth.issuer())))
                .set("scopes_supported", Json.array(List.of(Scopes.READ_ALL)))
                .set("bearer_methods_supported", Json.array(List.of("header")))
                .toString());
  }

  private HttpError refusal(AuthResult admission, ServerRequest request) {
    if (admission instanceof AuthResult.InvalidToken invalid) {
      return challenge(request, UNAUTHORIZED, Optional.of("invalid_token"), invalid.reason());
    }
    if (admission instanceof AuthResult.NoScope) {
      String reason = "The token needs the scope records:read or records:read:SOURCE.";
      return challenge(request, FORBIDDEN, Optional.of("insufficient_scope"), reason);
    }
    if (admission instanceof AuthResult.KeysUnavailable) {
      return new HttpError(
              SERVICE_UNAVAILABLE, "The issuer's keys cannot be fetched. Try again later.")
          .withHeader(RETRY_AFTER, "30");
    }
    return challenge(request, UNAUTHORIZED, Optional.empty(), "Send Authorization: Bearer TOKEN.");
  }

  private HttpError challenge(
      ServerRequest request, HttpStatus status, Optional<String> error, String reason) {
    StringBuilder challenge = new StringBuilder("Bearer realm=\"records-mcp\"");
    error.ifPresent(
        code ->
            challenge.append(", error=\"%s\", error_description=\"%s\"".formatted(code, reason)));
    if (hosting.oauth().isPresent()) {
      challenge.append(
          ", resource_metadata=\"%s\", scope=\"%s\""
              .formatted(base(request) + METADATA_PATH + endpoint(request), Scopes.READ_ALL));
    }
    return new HttpError(status, reason).withHeader(WWW_AUTHENTICATE, challenge.toString());
  }

  private String base(ServerRequest request) {
    return hosting
        .http()
        .publicUrl()
        .map(URI::toASCIIString)
        .orElseGet(() -> "http://" + request.uri().getRawAuthority());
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
