package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.kit.ErrorTable;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Reply;
import tools.jackson.databind.JsonNode;

/** Reads the errors of Reactor itself, of Adobe's gateway before it, and of IMS. */
final class AdobeErrors implements ErrorDecoder {
  private static final ErrorTable CODES =
      ErrorTable.EMPTY
          .renewingToken(
              "Adobe does not accept the token. Check token_url and scopes.",
              "401013",
              "403010",
              "authentication-failure")
          .refusing(
              SOURCE_REFUSED,
              "Adobe does not accept the credentials. Check client_id and client_secret.",
              "invalid_client",
              "unauthorized_client",
              "invalid_grant")
          .refusing(
              SOURCE_REFUSED,
              "Set scopes to those that the credential lists in the Developer Console.",
              "invalid_scope")
          .refusing(
              SOURCE_REFUSED,
              "Adobe does not accept client_id as an API key. Add the Experience Platform Launch"
                  + " API to its project.",
              "403000",
              "403003")
          .refusing(
              SOURCE_REFUSED,
              "Check org_id, and that this organization has Tags.",
              "400003",
              "invalid-org",
              "no-available-orgs")
          .refusing(
              SOURCE_REFUSED,
              "The credential may not read this. Give it a Tags product profile in the Admin"
                  + " Console.",
              "403025",
              "not-authorized")
          .retrying("", "internal-error", "timeout-error");

  /** The status is the one that the body gives, since an error can come inside an HTTP 200. */
  private record Failure(int status, String code, String words, String requestId) {}

  @Override
  public Outcome decode(Reply reply) {
    Failure failure = failure(reply);
    if (reply.isSuccess() && failure.code().isEmpty() && failure.words().isEmpty()) {
      return new Outcome.Accepted();
    }
    String said = said(failure, reply);
    return CODES.decode(failure.code(), said).orElseGet(() -> byStatus(failure.status(), said));
  }

  private static Outcome byStatus(int status, String said) {
    if (status == 400 || status == 422) {
      return new Outcome.Refused(INVALID_REQUEST, "The request was refused. " + said);
    }
    return status < 400 ? new Outcome.Fault(said) : Outcome.ofFailure(status, said);
  }

  private static Failure failure(Reply reply) {
    JsonNode body = reply.body();
    JsonNode error = body.path("errors").path(0);
    if (error.isObject()) {
      return new Failure(
          status(error.path("status"), reply),
          Json.text(error.path("code")),
          (Json.text(error.path("title")) + " " + Json.text(error.path("detail"))).strip(),
          Json.text(error.path("meta").path("request_id")));
    }
    return new Failure(
        status(body.path("error_code"), reply),
        Json.text(Json.firstOf(body, "error_code", "error")),
        Json.text(Json.firstOf(body, "message", "error_description")),
        "");
  }

  /** A gateway code begins with its status. */
  private static int status(JsonNode given, Reply reply) {
    String digits = Json.text(given);
    return reply.isSuccess() && digits.matches("[45]\\d{2,5}")
        ? Integer.parseInt(digits.substring(0, 3))
        : reply.status();
  }

  private static String said(Failure failure, Reply reply) {
    String requestId =
        failure.requestId().isEmpty()
            ? reply.header("x-request-id").orElse("")
            : failure.requestId();
    return "Adobe said: %s (HTTP %d%s%s)."
        .formatted(
            failure.words().isEmpty() ? "nothing more" : Texts.oneLine(failure.words(), 300),
            reply.status(),
            failure.code().isEmpty() ? "" : ", code " + failure.code(),
            requestId.isEmpty() ? "" : ", request id " + requestId);
  }
}
