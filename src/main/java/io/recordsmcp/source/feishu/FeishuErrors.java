package io.recordsmcp.source.feishu;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.kit.ErrorTable;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Reply;
import java.util.OptionalLong;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads Feishu's envelope. Its code decides: a failure can come with any HTTP status, 200 too. */
final class FeishuErrors implements ErrorDecoder {
  private final ErrorTable codes;

  /**
   * @param ofApi the codes that one API adds to those of the whole platform
   */
  FeishuErrors(String scope, ErrorTable ofApi) {
    this.codes =
        ofApi
            .retrying("", 1500, 2200, 5000)
            .throttled(99991400)
            .renewingToken(
                "Feishu does not accept the app's token. Check app_id and base_url.",
                99991661,
                99991663,
                99991664,
                99991665,
                99991671)
            .refusing(
                SOURCE_REFUSED,
                "Feishu does not accept the app's credentials. Check app_id and app_secret.",
                10003,
                10014,
                10015)
            .refusing(
                SOURCE_REFUSED,
                "The app lacks the scope %s. Add it in Feishu's developer console and publish a new version."
                    .formatted(scope),
                99991672,
                99991679)
            .refusing(
                RATE_LIMITED,
                "The tenant's monthly API quota is spent. Wait for next month, or raise the plan.",
                99991403)
            .refusing(
                SOURCE_REFUSED,
                "The app is disabled, or not available in this tenant. Ask its admin to enable it.",
                99991662,
                99991673)
            .refusing(
                SOURCE_REFUSED,
                "This server's IP address is not on the app's allow-list. Add it in the developer"
                    + " console.",
                99991401);
  }

  @Override
  public Outcome decode(Reply reply) {
    OptionalLong given = Json.wholeNumber(reply.body().path("code"));
    int code = (int) given.orElse(-1);
    if (code == 0 && reply.isSuccess()) {
      return new Outcome.Accepted();
    }
    String said = said(reply);
    return codes.decode(code, said).orElseGet(() -> unlisted(reply, given.isPresent(), said));
  }

  private static Outcome unlisted(Reply reply, boolean hasCode, String said) {
    boolean soundsPassing =
        Texts.fold(Json.text(reply.body().path("msg")))
            .matches("(?s).*(internal|time ?out|try again|retry).*");
    return reply.isSuccess() && (!hasCode || soundsPassing)
        ? new Outcome.Fault(said)
        : Outcome.ofFailure(reply.status(), said);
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
