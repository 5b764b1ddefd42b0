package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.Reply;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Reads Caoliao's envelope. Inside an HTTP 200, its code stands for the status. */
final class CaoliaoErrors implements ErrorDecoder {
  static final Pattern FORBIDDEN = Pattern.compile("(?i)无权|权限|forbidden|permission|no access");

  private static final Outcome.SpentQuota SPENT =
      new Outcome.SpentQuota(
          Duration.ofMillis(1_050),
          "Caoliao's daily quota is spent, so it allows one request a second until tomorrow.");
  private static final String WRONG_KEY = "Caoliao does not accept the key. Check api_key.";
  private static final long SYSTEM_ERROR = 100300;
  private static final Set<Long> BAD_KEY = Set.of(100315L, 100316L);
  private static final Pattern MISSING = Pattern.compile("(?i)不存在|已删除|未找到|not[ _]found|not exist");
  private static final Pattern QUOTA = Pattern.compile("(?i)quota|额度|配额");

  @Override
  public Outcome decode(Reply reply) {
    JsonNode body = reply.body();
    OptionalLong code = Json.wholeNumber(body.path("code"));
    if (reply.isSuccess() && code.equals(OptionalLong.of(0))) {
      return new Outcome.Accepted();
    }
    long given = reply.isSuccess() ? code.orElse(502) : reply.status();
    int status = given >= 400 && given < 600 ? (int) given : 400;
    long error = Json.wholeNumber(body.path("error_code")).orElse(code.orElse(0));
    String message = Json.text(body.path("message"));
    String detail = Json.text(body.path("message_detail"));
    String words = message + " " + detail;
    String said = said(reply, words);
    if (status == 401 || BAD_KEY.contains(error)) {
      return refused(WRONG_KEY, said);
    }
    // Past the quota, reads are slowed, not stopped.
    boolean namesAWait = !body.findPath("retry_after_ms").isMissingNode();
    if (namesAWait || (status == 429 && QUOTA.matcher(words).find())) {
      return new Outcome.Throttled(said, Optional.of(SPENT));
    }
    if (QUOTA.matcher(words).find()) {
      return new Outcome.Refused(
          RATE_LIMITED,
          "The organisation's quota is spent. Wait a day, or raise the plan. " + said);
    }
    if (status == 403) {
      return refused("The key may not read this. Ask an admin for access, or a wider key.", said);
    }
    if (status == 400 && MISSING.matcher(words).find()) {
      return new Outcome.Refused(NOT_FOUND, said);
    }
    boolean namesNoCause =
        error == SYSTEM_ERROR && detail.isBlank() && message.equalsIgnoreCase("System error");
    return status == 400 && namesNoCause
        ? new Outcome.Fault(said)
        : Outcome.ofFailure(status, said);
  }

  /** Whether every other request would fail in the same way. */
  static boolean isWrongKey(RecordsException failure) {
    return failure.getMessage().contains(WRONG_KEY);
  }

  private static Outcome refused(String advice, String said) {
    return new Outcome.Refused(SOURCE_REFUSED, advice + " " + said);
  }

  private static String said(Reply reply, String words) {
    String code = Json.text(Json.firstOf(reply.body(), "error_code", "code"));
    String requestId =
        reply.header("x-request-id").orElse(Json.text(reply.body().path("request_id")));
    return "Caoliao said: %s (HTTP %d%s%s)."
        .formatted(
            Texts.oneLine(words, 300),
            reply.status(),
            code.isEmpty() ? "" : ", code " + code,
            requestId.isEmpty() ? "" : ", request id " + requestId);
  }
}
