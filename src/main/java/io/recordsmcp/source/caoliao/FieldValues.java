package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Strips a field's value of Caoliao's wrappers and ids, leaving JSON in the shape of its {@link
 * FieldKind#type}. What is blank becomes missing, and a shape that is not expected stays as it is.
 */
final class FieldValues {
  static final String OCR_IMAGE = "image";

  private static final Pattern DAY =
      Pattern.compile("(\\d{4})[-/.年](\\d\\d?)[-/.月](\\d\\d?)日?(?: 00:00(?::00)?)?");

  private FieldValues() {}

  /** Of a field of a record. */
  static JsonNode of(JsonNode field) {
    JsonNode value = field.path("field_value");
    JsonNode plain =
        switch (FieldKind.of(field)) {
          case TEXT, UNKNOWN -> orMissing(value);
          case DATE -> day(orMissing(value));
          case CHOICE -> inside(value, "option_text");
          case NUMBER -> inside(value, "value");
          case CHOICES -> options(unwrapped(value, "values"));
          case CASCADE -> options(byLevel(unwrapped(value, "values")));
          case CHECKLIST -> each(value, FieldValues::checklistItem);
          case MATRIX, OCR -> row(value);
          case MATRIX_ROWS -> each(unwrapped(value, "rows"), FieldValues::row);
          case LOCATION -> location(value);
          case ADDRESS ->
              pick(value, "full_address", "province", "city", "district", "street", "detail");
          case IMAGES ->
              media(
                  value,
                  "url",
                  "ai_audit=/ai_audit_result/audit_status_text",
                  "ai_reason=/ai_audit_result/reason");
          case AUDIO ->
              media(
                  value,
                  "url",
                  "seconds=/duration",
                  "transcript=/translated_text",
                  "summary=/abstract_text");
          case VIDEO -> media(value, "url", "seconds=/duration");
          case FILES -> media(value, "url", "name=/file_name", "bytes=/size");
          case HTML -> withoutTags(inside(value, "description_html"));
          case EDITS -> each(value, FieldValues::edit);
        };
    return plain.isArray() ? plain : orMissing(plain);
  }

  /** A list without blanks. One value counts as a list of one. */
  static JsonNode each(JsonNode list, UnaryOperator<JsonNode> plain) {
    if (!list.isArray() && Json.isBlank(list)) {
      return MissingNode.getInstance();
    }
    return Json.array()
        .addAll(
            (list.isArray() ? list.valueStream() : Stream.of(list))
                .map(plain)
                .filter(element -> !Json.isBlank(element))
                .toList());
  }

  /**
   * Some members of an object. Text in the object's place counts as the first of them.
   *
   * @param members each a name, or {@code name=/pointer}
   */
  static JsonNode pick(JsonNode given, String... members) {
    if (given.isArray()) {
      return orMissing(given);
    }
    ObjectNode picked = Json.object();
    for (String member : given.isObject() ? List.of(members) : List.of(members[0])) {
      String[] nameAndPointer = member.split("=", 2);
      String pointer = nameAndPointer.length == 2 ? nameAndPointer[1] : "/" + member;
      put(picked, nameAndPointer[0], given.isObject() ? given.at(pointer) : given);
    }
    return picked;
  }

  /** The cells of a matrix row or an OCR result, as Caoliao sends them, by distinct names. */
  static Map<String, JsonNode> cells(JsonNode row) {
    UniqueNames names = new UniqueNames();
    if (row.has("items")) {
      names.claim(OCR_IMAGE);
    }
    Map<String, JsonNode> cells = new LinkedHashMap<>();
    for (JsonNode cell : Json.firstOf(row, "columns", "items")) {
      String title = FormField.title(Json.firstOf(cell, "column_title", "item_title"));
      cells.put(names.claim(title.isEmpty() ? "value" : title), cell);
    }
    return cells;
  }

  static JsonNode cellValue(JsonNode cell) {
    return inside(cell.path("value"), "text");
  }

  /** Of a number or an OCR item; empty if it has none. */
  static String unit(JsonNode value) {
    return Json.text(value.path("unit_enabled")).equals("false")
        ? ""
        : FormField.title(value.path("unit"));
  }

  private static JsonNode row(JsonNode row) {
    if (!row.has("columns") && !row.has("items")) {
      return orMissing(row);
    }
    ObjectNode plain = Json.object();
    cells(row).forEach((name, cell) -> put(plain, name, cellValue(cell)));
    put(plain, OCR_IMAGE, inside(row.path("image"), "url"));
    return plain;
  }

  private static JsonNode checklistItem(JsonNode item) {
    JsonNode plain = pick(item, "item=/item_title", "note=/value/description");
    if (plain instanceof ObjectNode members) {
      put(members, "result", inside(item.path("value"), "option_text"));
      put(members, "images", urls(item.at("/value/images")));
    }
    return plain;
  }

  private static JsonNode edit(JsonNode change) {
    JsonNode plain = pick(change, "field=/field_title");
    if (plain instanceof ObjectNode members) {
      put(members, "before", editedContent(change.path("before_value")));
      put(members, "after", editedContent(change.path("after_value")));
    }
    return plain;
  }

  private static JsonNode editedContent(JsonNode content) {
    String media =
        urls(content.path("media_items")).valueStream().map(Json::text).collect(joining(" "));
    return media.isEmpty() ? inside(content, "text_content") : Json.MAPPER.stringNode(media);
  }

  /** A location that was not given may still carry the coordinates 0, 0. */
  private static JsonNode location(JsonNode value) {
    boolean nowhere =
        Stream.of("lat", "lng").allMatch(axis -> Json.text(value.path(axis)).matches("[0.]*"));
    return nowhere ? pick(value, "address") : pick(value, "address", "lat", "lng");
  }

  private static JsonNode media(JsonNode list, String... members) {
    return each(list, item -> pick(item, members));
  }

  private static JsonNode urls(JsonNode list) {
    return each(list, item -> inside(item, "url"));
  }

  private static JsonNode options(JsonNode list) {
    return each(list, option -> inside(option, "option_text"));
  }

  private static JsonNode byLevel(JsonNode list) {
    Comparator<JsonNode> level =
        Comparator.comparingLong(option -> Json.wholeNumber(option.path("level")).orElse(0));
    return list.isArray() ? Json.array().addAll(list.valueStream().sorted(level).toList()) : list;
  }

  private static JsonNode day(JsonNode value) {
    Matcher day = DAY.matcher(Json.text(value).strip());
    return day.matches()
        ? Json.MAPPER.stringNode(
            "%s-%2s-%2s".formatted(day.group(1), day.group(2), day.group(3)).replace(' ', '0'))
        : value;
  }

  private static JsonNode withoutTags(JsonNode html) {
    return html.isString() ? Json.MAPPER.stringNode(Jsoup.parse(html.asString()).text()) : html;
  }

  private static JsonNode inside(JsonNode wrapper, String name) {
    return orMissing(unwrapped(wrapper, name));
  }

  private static JsonNode unwrapped(JsonNode wrapper, String name) {
    return wrapper.has(name) ? wrapper.path(name) : wrapper;
  }

  private static JsonNode orMissing(JsonNode node) {
    return Json.isBlank(node) ? MissingNode.getInstance() : node;
  }

  private static void put(ObjectNode object, String name, JsonNode value) {
    if (!Json.isBlank(value)) {
      object.set(name, value);
    }
  }
}
