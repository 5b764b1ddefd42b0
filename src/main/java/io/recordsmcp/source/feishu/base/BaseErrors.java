package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.upstream.Outcome;
import java.util.Optional;

/** What the codes of Base, the wiki and Drive mean. */
final class BaseErrors {
  static final String HOW_TO_SEE_ALL =
      "In the base's sharing settings, give the app manage rights (可管理), or add it to a role that"
          + " may read the table.";

  private BaseErrors() {}

  static Optional<Outcome> decode(int code, String said) {
    return switch (code) {
      case 1254290 -> Optional.of(new Outcome.Throttled(said));
      case 1254607, 1254291, 1254036, 1255040 ->
          Optional.of(
              new Outcome.Fault("The base is busy with edits, formulas or a copy. " + said));
      case 1254002, 1255001, 1255002, 1255003, 1255004, 1255005 ->
          Optional.of(new Outcome.Fault(said));
      case 1254030 ->
          refused(INVALID_REQUEST, "The reply is too large. Select fewer fields.", said);
      case 1254016, 1254018, 1254024, 1254045 ->
          refused(
              INVALID_REQUEST,
              "Base does not accept a field, filter or order. Call get-schema with fresh.",
              said);
      case 91402, 1254003, 1254040, 131005 ->
          refused(
              NOT_FOUND,
              "The link leads to no base. Copy it again from the browser; a wiki page's token works"
                  + " only after /wiki/.",
              said);
      case 1254004, 1254041 ->
          refused(NOT_FOUND, "The table no longer exists. Call get-schema with fresh.", said);
      case 91403, 131006 ->
          refused(
              SOURCE_REFUSED,
              "The app was not added to this document; the scope alone is not enough. Open the"
                  + " base, and choose … > More > Add document app (… > 更多 > 添加文档应用).",
              said);
      case 1254302 ->
          refused(
              SOURCE_REFUSED,
              "The base's advanced permissions shut the app out. " + HOW_TO_SEE_ALL,
              said);
      case 1061003, 1061004 ->
          refused(
              SOURCE_REFUSED,
              "The folder is gone, or not shared with the app. Share it with a chat that holds the"
                  + " app's bot.",
              said);
      default -> Optional.empty();
    };
  }

  private static Optional<Outcome> refused(ErrorCode code, String advice, String said) {
    return Optional.of(new Outcome.Refused(code, advice + " " + said));
  }
}
