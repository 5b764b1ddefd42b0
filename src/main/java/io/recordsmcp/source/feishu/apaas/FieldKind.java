package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Decimal;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.text.Texts;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Feishu's field types, as far as they differ in how they are read or filtered. */
enum FieldKind {
  TEXT("text", "string", "email", "autoid", "autonumber"),
  /** Text of many lines, which takes only tests for emptiness. */
  LONG_TEXT,
  /** Text whose values look like numbers, and may be numbers. */
  DIGITS,
  MULTILINGUAL("multilingual"),
  RICH_TEXT("richtext"),
  NUMBER("number", "float"),
  BIGINT("bigint", "integer", "int"),
  DECIMAL("decimal"),
  BOOLEAN("boolean", "bool"),
  DATE("date"),
  DATE_TIME("datetime"),
  OPTION("option", "enum"),
  LOOKUP("lookup"),
  PHONE("mobilenumber", "phone"),
  FILE("file", "attachment"),
  REGION("region"),
  /** Of no known type, and shown as text. */
  SCALAR,
  /** Of no known type, and shown as JSON. */
  NESTED("avatarorlogo", "avatar", "compositetype", "backlookup");

  private static final int DECIMAL_PLACES = 10;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> spellings;

  FieldKind(String... spellings) {
    this.spellings = List.of(spellings);
  }

  /**
   * Empty for a formula, a rollup or a reference, whose name does not tell its values, and for a
   * new type.
   */
  static Optional<FieldKind> named(String typeName) {
    String spelling = Texts.fold(typeName).replace("_", "");
    return Arrays.stream(values()).filter(kind -> kind.spellings.contains(spelling)).findFirst();
  }

  /** Only the shapes that no other type has. */
  static Optional<FieldKind> shownBy(JsonNode value) {
    JsonNode one = value.isArray() ? value.path(0) : value;
    if (one.has("language_code") || MultilingualText.isByLanguage(one)) {
      return Optional.of(MULTILINGUAL);
    }
    Map<FieldKind, List<String>> telltales = new LinkedHashMap<>();
    telltales.put(OPTION, List.of("api_name"));
    telltales.put(PHONE, List.of("number"));
    telltales.put(REGION, List.of("full_path", "fullPath"));
    telltales.put(FILE, List.of("mime_type", "fileId"));
    telltales.put(RICH_TEXT, List.of("raw"));
    telltales.put(LOOKUP, List.of("_id"));
    return telltales.entrySet().stream()
        .filter(kind -> kind.getValue().stream().anyMatch(one::has))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  DataType type() {
    return switch (this) {
      case TEXT, LONG_TEXT, DIGITS, MULTILINGUAL, RICH_TEXT, OPTION, PHONE, REGION, SCALAR ->
          Scalar.VARCHAR;
      case NUMBER -> Scalar.DOUBLE;
      case BIGINT -> Scalar.BIGINT;
      case DECIMAL -> new Decimal(DECIMAL_PLACES);
      case BOOLEAN -> Scalar.BOOLEAN;
      case DATE -> Scalar.DATE;
      case DATE_TIME -> Scalar.TIMESTAMPTZ;
      case LOOKUP ->
          Struct.of(new Member("_id", Scalar.BIGINT), new Member("_name", Scalar.VARCHAR));
      case FILE ->
          new ListOf(
              Struct.of(
                  new Member("token", Scalar.VARCHAR),
                  new Member("mime_type", Scalar.VARCHAR),
                  new Member("size", Scalar.BIGINT),
                  new Member("name", Scalar.VARCHAR)));
      case NESTED -> Scalar.JSON;
    };
  }

  boolean isPlainText() {
    return this == TEXT || this == DIGITS;
  }

  /** Whether Feishu and SQL can only agree on its order. Text may be sorted by any collation. */
  boolean isOrdered() {
    return switch (this) {
      case NUMBER, BIGINT, DECIMAL, DATE, DATE_TIME -> true;
      case TEXT,
          LONG_TEXT,
          DIGITS,
          MULTILINGUAL,
          RICH_TEXT,
          BOOLEAN,
          OPTION,
          LOOKUP,
          PHONE,
          FILE,
          REGION,
          SCALAR,
          NESTED ->
          false;
    };
  }
}
