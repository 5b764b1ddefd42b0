package io.recordsmcp.source.feishu.search;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.upstream.Outcome;
import java.util.Optional;

/** What the codes of Feishu's search service mean. */
final class ConnectorErrors {
  static final int NO_SUCH_RECORD = 1273004;

  private ConnectorErrors() {}

  static Optional<Outcome> decode(int code, String said) {
    return switch (code) {
      // An answer, not a failure: each request knows what was not found.
      case NO_SUCH_RECORD -> Optional.of(new Outcome.Accepted());
      case 1270001, 1270003 ->
          Optional.of(new Outcome.Fault("Feishu's search service failed. " + said));
      case 1270002 ->
          refused(
              INVALID_REQUEST,
              "Feishu does not accept a parameter. Check the schema id or item id.",
              said);
      case 1270004 ->
          refused(NOT_FOUND, "The connector no longer exists. Call get-schema with fresh.", said);
      case 1270005 ->
          refused(
              SOURCE_REFUSED,
              "Search connectors need Feishu's top plan, which this tenant lacks.",
              said);
      case 1271001 ->
          refused(
              DATA_CHANGED, "Feishu lost its place in the list of connectors. Ask again.", said);
      case 1272001 ->
          refused(
              SOURCE_REFUSED,
              "This app may not read the connector. Use the app that made it.",
              said);
      default -> Optional.empty();
    };
  }

  private static Optional<Outcome> refused(ErrorCode code, String advice, String said) {
    return Optional.of(new Outcome.Refused(code, advice + " " + said));
  }
}
