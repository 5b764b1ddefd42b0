package io.recordsmcp.source.adobe;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Credentials;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.ExpiringToken;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Opens Reactor with an OAuth server-to-server credential, whose tokens come from Adobe IMS. */
final class AdobeGateway {
  private static final String DEFAULT_URL = "https://reactor.adobe.io";
  private static final URI DEFAULT_TOKEN_URL =
      URI.create("https://ims-na1.adobelogin.com/ims/token/v3");
  private static final String DEFAULT_SCOPES =
      "AdobeID,openid,read_organizations,additional_info.job_function,"
          + "additional_info.projectedProductContext,additional_info.roles";
  private static final String FITS_A_HEADER = "[!-~]+";

  /** Adobe limits the rate but publishes no figure. */
  private static final List<RateLimit> RATE = List.of(RateLimit.perSecond(10));

  private AdobeGateway() {}

  static AdobeClient connect(String source, Section settings, SourceType.Context context) {
    String clientId = identifier(settings, "client_id");
    Secret secret = settings.secret("client_secret");
    Map<String, String> headers =
        Map.of(
            "x-api-key",
            clientId,
            "x-gw-ims-org-id",
            identifier(settings, "org_id"),
            "Accept",
            "application/vnd.api+json;revision=1");
    Request tokenRequest =
        Request.postForm(
            "",
            Map.of(
                "grant_type",
                "client_credentials",
                "client_id",
                clientId,
                "client_secret",
                secret.reveal(),
                "scope",
                scopes(settings)));
    Endpoint endpoint = Endpoint.read(source, settings, DEFAULT_URL, RATE, clientId, secret);
    Endpoint ims = endpoint.tokenIssuer(settings.url("token_url").orElse(DEFAULT_TOKEN_URL));
    ErrorDecoder errors = new AdobeErrors();
    Upstream issuer = context.upstreamFactory().connect(ims, errors, Credentials.NONE);
    Credentials token =
        new ExpiringToken(context.clock(), call -> grant(issuer, tokenRequest, call));
    return new AdobeClient(context.upstreamFactory().connect(endpoint, errors, token), headers);
  }

  private static ExpiringToken.Grant grant(Upstream issuer, Request request, Call call) {
    JsonNode reply =
        issuer.send(
            request, body -> Json.text(body.path("access_token")).matches(FITS_A_HEADER), call);
    return new ExpiringToken.Grant(
        Map.of("Authorization", "Bearer " + Json.text(reply.path("access_token"))),
        Duration.ofSeconds(Json.wholeNumber(reply.path("expires_in")).orElse(3_600)));
  }

  private static String identifier(Section settings, String key) {
    String value = settings.text(key).strip();
    if (!value.matches(FITS_A_HEADER)) {
      throw settings.invalid(
          key, "expected ASCII without spaces, as the Developer Console shows it.");
    }
    return value;
  }

  private static String scopes(Section settings) {
    String scopes =
        settings.texts("scopes").stream()
            .flatMap(Pattern.compile("[,\\s]+")::splitAsStream)
            .filter(scope -> !scope.isEmpty())
            .collect(joining(","));
    return scopes.isEmpty() ? DEFAULT_SCOPES : scopes;
  }
}
