package io.recordsmcp.mcp.http;

import static java.util.Objects.requireNonNullElse;
import static org.springframework.http.HttpHeaders.AUTHORIZATION;
import static org.springframework.http.HttpHeaders.RETRY_AFTER;
import static org.springframework.http.HttpHeaders.WWW_AUTHENTICATE;
import static org.springframework.http.HttpStatus.FORBIDDEN;
import static org.springframework.http.HttpStatus.NOT_FOUND;
import static org.springframework.http.HttpStatus.SERVICE_UNAVAILABLE;
import static org.springframework.http.HttpStatus.UNAUTHORIZED;

import io.recordsmcp.access.Audiences;
import io.recordsmcp.access.AuthResult;
import io.recordsmcp.access.Authenticator;
import io.recordsmcp.access.Caller;
import io.recordsmcp.config.Hosting;
import java.util.List;
import java.util.Optional;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Asks every request for its token (RFC 6750), and tells clients where to get one (RFC 9728). */
final class BearerGuard {
  private final Hosting hosting;
  private final Authenticator authenticator;
  private final Optional<ProtectedResource> resource;

  BearerGuard(Hosting hosting, Authenticator authenticator) {
    this.hosting = hosting;
    this.authenticator = authenticator;
    this.resource = hosting.oauth().map(oauth -> new ProtectedResource(hosting.http(), oauth));
  }

  boolean requiresToken() {
    return hosting.requiresToken();
  }

  Mono<Caller> caller(ServerRequest request) {
    String header = requireNonNullElse(request.headers().firstHeader(AUTHORIZATION), "");
    Audiences audiences =
        resource.map(own -> own.audiences(request)).orElse(new Audiences(List.of()));
    return Mono.fromFuture(authenticator.authenticate(header, audiences))
        .map(
            admission -> {
              if (admission instanceof AuthResult.Authenticated admitted) {
                return admitted.caller();
              }
              throw refusal(admission, request);
            });
  }

  Mono<ServerResponse> metadata(ServerRequest request) {
    return ServerResponse.ok()
        .contentType(MediaType.APPLICATION_JSON)
        .bodyValue(
            resource
                .orElseThrow(() -> new HttpError(NOT_FOUND, "OAuth is not configured."))
                .metadata(request));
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
    resource.ifPresent(
        own ->
            challenge.append(
                ", resource_metadata=\"%s\", scope=\"%s\""
                    .formatted(own.metadataUrl(request), String.join(" ", own.scopes()))));
    return new HttpError(status, reason).withHeader(WWW_AUTHENTICATE, challenge.toString());
  }
}
