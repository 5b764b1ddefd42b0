package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.text.Json;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Caoliao's 53 field types, by the shape of their values. See {@link FieldValues}. */
enum FieldKind {
  TEXT,
  DATE,
  CHOICE,
  NUMBER,
  CHOICES,
  CASCADE,
  CHECKLIST,
  MATRIX,
  MATRIX_ROWS,
  LOCATION,
  ADDRESS,
  IMAGES,
  AUDIO,
  VIDEO,
  FILES,
  HTML,
  OCR,
  EDITS,
  UNKNOWN;

  /** Of a field in a form or in a record. */
  static FieldKind of(JsonNode field) {
    String type = Json.text(field.path("field_type"));
    return switch (type) {
      case "name", "tel", "recorder", "identity", "job_number", "text", "textarea", "time" -> TEXT;
      case "customer_name", "customer_mobile", "customer_number", "carnumber" -> TEXT;
      case "date" -> DATE;
      case "sex", "radio" -> CHOICE;
      case "number" -> NUMBER;
      case "checkbox" -> CHOICES;
      case "chained_selects" -> CASCADE;
      case "checklist" -> CHECKLIST;
      case "matrix" -> MATRIX;
      case "dynamic_matrix" -> MATRIX_ROWS;
      case "address" -> LOCATION;
      case "owner_address" -> ADDRESS;
      case "image", "signature" -> IMAGES;
      case "audio" -> AUDIO;
      case "video" -> VIDEO;
      case "file" -> FILES;
      case "description" -> HTML;
      case "sub_qrcode_edit_diff" -> EDITS;
      default -> type.startsWith("ocr_") ? OCR : UNKNOWN;
    };
  }

  /** The type when no record tells more. */
  DataType type() {
    return switch (this) {
      case TEXT, CHOICE, HTML -> Scalar.VARCHAR;
      case DATE -> Scalar.DATE;
      case NUMBER -> Scalar.DOUBLE;
      case CHOICES, CASCADE -> new ListOf(Scalar.VARCHAR);
      case CHECKLIST ->
          listOf(
              text("item"),
              text("note"),
              new Member("images", new ListOf(Scalar.VARCHAR)),
              text("result"));
      case MATRIX, MATRIX_ROWS, OCR, UNKNOWN -> Scalar.JSON;
      case LOCATION -> Struct.of(text("address"), number("lat"), number("lng"));
      case ADDRESS -> texts("full_address", "province", "city", "district", "street", "detail");
      case IMAGES -> new ListOf(texts("url", "ai_audit", "ai_reason"));
      case AUDIO -> listOf(text("url"), number("seconds"), text("transcript"), text("summary"));
      case VIDEO -> listOf(text("url"), number("seconds"));
      case FILES -> listOf(text("url"), text("name"), new Member("bytes", Scalar.BIGINT));
      case EDITS -> new ListOf(texts("field", "before", "after"));
    };
  }

  /** Whether records show something of it that the form's template does not. */
  boolean learnsFromRecords() {
    return hasCells() || Set.of(DATE, CHOICE, NUMBER, CHOICES, CHECKLIST).contains(this);
  }

  /** Whether a value is made of parts that the form's author named. */
  boolean hasCells() {
    return this == MATRIX || this == MATRIX_ROWS || this == OCR;
  }

  static Struct texts(String... names) {
    return new Struct(Stream.of(names).map(FieldKind::text).toList());
  }

  private static DataType listOf(Member... members) {
    return new ListOf(Struct.of(members));
  }

  private static Member text(String name) {
    return new Member(name, Scalar.VARCHAR);
  }

  private static Member number(String name) {
    return new Member(name, Scalar.DOUBLE);
  }
}
