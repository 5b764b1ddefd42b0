package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.kit.ErrorTable;

/** What the codes of Base, the wiki and Drive mean. */
final class BaseErrors {
  static final String HOW_TO_SEE_ALL =
      "In the base's sharing settings, give the app manage rights (可管理), or add it to a role that"
          + " may read the table.";

  static final ErrorTable TABLE =
      ErrorTable.EMPTY
          .throttled(1254290)
          .retrying(
              "The base is busy with edits, formulas or a copy.",
              1254607,
              1254291,
              1254036,
              1255040)
          .retrying("", 1254002, 1255001, 1255002, 1255003, 1255004, 1255005)
          .refusing(INVALID_REQUEST, "The reply is too large. Select fewer fields.", 1254030)
          .refusing(
              INVALID_REQUEST,
              "Base does not accept a field, filter or order. Call get-schema with fresh.",
              1254016,
              1254018,
              1254024,
              1254045)
          .refusing(
              NOT_FOUND,
              "The link leads to no base. Copy it again from the browser; a wiki page's token works"
                  + " only after /wiki/.",
              91402,
              1254003,
              1254040,
              131005)
          .refusing(
              NOT_FOUND,
              "The table no longer exists. Call get-schema with fresh.",
              1254004,
              1254041)
          .refusing(
              SOURCE_REFUSED,
              "The app was not added to this document; the scope alone is not enough. Open the"
                  + " base, and choose … > More > Add document app (… > 更多 > 添加文档应用).",
              91403,
              131006)
          .refusing(
              SOURCE_REFUSED,
              "The base's advanced permissions shut the app out. " + HOW_TO_SEE_ALL,
              1254302)
          .refusing(
              SOURCE_REFUSED,
              "The folder is gone, or not shared with the app. Share it with a chat that holds the"
                  + " app's bot.",
              1061003,
              1061004);

  private BaseErrors() {}
}
