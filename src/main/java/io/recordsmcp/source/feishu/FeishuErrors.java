package io.recordsmcp.source.feishu;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Outcome.Refused;
import io.recordsmcp.upstream.Reply;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads Feishu's envelope. Its code decides: a failure can come with any HTTP status, 200 too. */
public final class FeishuErrors implements ErrorDecoder {
  /** The codes that one API adds to those of the whole platform. */
  @FunctionalInterface
  public interface ApiErrors {
    /**
     * Empty for a code that is not this API's. {@code said} is a sentence with Feishu's words and
     * request id.
     */
    Optional<Outcome> decode(int code, String said);
  }

  private final String scope;
  private final ApiErrors apiErrors;

  FeishuErrors(String scope, ApiErrors apiErrors) {
    this.scope = scope;
    this.apiErrors = apiErrors;
  }

  @Override
  public Outcome decode(Reply reply) {
    OptionalLong given = Json.wholeNumber(reply.body().path("code"));
    int code = (int) given.orElse(-1);
    if (code == 0 && reply.isSuccess()) {
      return new Outcome.Accepted();
    }
    String said = said(reply);
    return switch (code) {
      case 1500, 2200, 5000 -> new Outcome.Fault(said);
      case 99991400 -> new Outcome.Throttled(said);
      case 99991661, 99991663, 99991664, 99991665, 99991671 ->
          new Outcome.TokenRejected(
              "Feishu does not accept the app's token. Check app_id and base_url. " + said);
      case 10003, 10014, 10015 ->
          refused(
              "Feishu does not accept the app's credentials. Check app_id and app_secret.", said);
      case 99991672, 99991679 ->
          refused(
              "The app lacks the scope "
                  + scope
                  + ". Add it in Feishu's developer console and publish a new version.",
              said);
      case 99991403 ->
          new Refused(
              RATE_LIMITED,
              "The tenant's monthly API quota is spent. Wait for next month, or raise the plan. "
                  + said);
      case 99991662, 99991673 ->
          refused(
              "The app is disabled, or not available in this tenant. Ask its admin to enable it.",
              said);
      case 99991401 ->
          refused(
              "This server's IP address is not on the app's allow-list. Add it in the developer"
                  + " console.",
              said);
      default ->
          apiErrors.decode(code, said).orElseGet(() -> unlisted(reply, given.isPresent(), said));
    };
  }

  private static Outcome unlisted(Reply reply, boolean hasCode, String said) {
    boolean soundsPassing =
        Texts.fold(Json.text(reply.body().path("msg")))
            .matches("(?s).*(internal|time ?out|try again|retry).*");
    return reply.isSuccess() && (!hasCode || soundsPassing)
        ? new Outcome.Fault(said)
        : Outcome.ofFailure(reply.status(), said);
  }

  private static Outcome refused(String advice, String said) {
    return new Refused(SOURCE_REFUSED, advice + " " + said);
  }

  private static String said(Reply reply) {
    JsonNode error = reply.body().path("error");
    String words =
        Stream.concat(
                Stream.of(Json.text(reply.body().path("msg"))),
                error
                    .path("field_violations")
                    .valueStream()
                    .map(
                        violation ->
                            Json.text(violation.path("field"))
                                + " "
                                + Json.text(violation.path("description"))))
            .collect(joining("; "));
    String requestId =
        reply.header("x-tt-logid").orElse(Json.text(Json.firstOf(error, "logid", "log_id")));
    return "Feishu said: %s (HTTP %d, code %s%s)."
        .formatted(
            Texts.oneLine(words, 300),
            reply.status(),
            Json.text(reply.body().path("code")),
            requestId.isEmpty() ? "" : ", request id " + requestId);
  }
}
