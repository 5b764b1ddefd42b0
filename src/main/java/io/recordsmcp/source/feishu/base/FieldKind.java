package io.recordsmcp.source.feishu.base;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import java.net.URL;
import tools.jackson.databind.JsonNode;

/** The kinds of value in a base, each with the type of one value. */
enum FieldKind {
  TEXT(Scalar.VARCHAR),
  NUMBER(Scalar.DOUBLE),
  INTEGER(Scalar.BIGINT),
  /** An auto number with fixed text, which Base's filter does not see. */
  SERIAL(Scalar.VARCHAR),
  OPTION(Scalar.VARCHAR),
  TIME(Scalar.TIMESTAMPTZ),
  CHECKBOX(Scalar.BOOLEAN),
  PERSON(Struct.of(text("_id"), text("_name"), text("email"))),
  GROUP(Struct.of(text("_id"), text("_name"))),
  URL(Struct.of(text("text"), text("link"))),
  ATTACHMENT(
      Struct.of(text("file_token"), text("type"), new Member("size", Scalar.BIGINT), text("name"))),
  LOCATION(
      Struct.of(
          text("name"),
          text("province"),
          text("city"),
          text("district"),
          new Member("longitude", Scalar.DOUBLE),
          new Member("latitude", Scalar.DOUBLE),
          text("address"))),
  LINK(Struct.of(text("_id"), text("_name"))),
  /** A link as a list of ids, which Base can filter by. */
  LINK_ID(Scalar.VARCHAR),
  /** A formula or lookup that had no value to tell its type by. */
  UNTYPED(Scalar.VARCHAR),
  /** The API never returns its values. */
  WITHHELD(Scalar.VARCHAR),
  OTHER(Scalar.JSON);

  @SuppressWarnings("ImmutableEnumChecker") // Every DataType is immutable.
  private final DataType type;

  FieldKind(DataType type) {
    this.type = type;
  }

  DataType type() {
    return type;
  }

  /** By the {@code type} of a field, or of a formula's result. */
  static FieldKind of(JsonNode code) {
    return switch (code.asInt(0)) {
      case 1, 13 -> TEXT;
      case 2 -> NUMBER;
      case 3, 4 -> OPTION;
      case 5, 1001, 1002 -> TIME;
      case 7 -> CHECKBOX;
      case 11, 1003, 1004 -> PERSON;
      case 15 -> URL;
      case 17 -> ATTACHMENT;
      case 18, 21 -> LINK;
      case 19, 20 -> UNTYPED;
      case 22 -> LOCATION;
      case 23 -> GROUP;
      case 24, 3001 -> WITHHELD;
      case 1005 -> SERIAL;
      default -> OTHER;
    };
  }

  private static Member text(String name) {
    return new Member(name, Scalar.VARCHAR);
  }
}
