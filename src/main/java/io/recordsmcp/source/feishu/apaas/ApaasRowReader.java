package io.recordsmcp.source.feishu.apaas;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads records in both of Feishu's encodings, since nothing says which one the gateway uses. */
final class ApaasRowReader {
  private final ApaasObject object;
  private final ScanRequest request;
  private final Map<String, ApaasField> fields;

  ApaasRowReader(ApaasObject object, ScanRequest request) {
    this.object = object;
    this.request = request;
    this.fields =
        request.fields().stream()
            .collect(Collectors.toMap(Field::name, field -> object.field(field.name())));
  }

  /** The request's fields as Feishu's {@code select} names them. */
  List<String> select() {
    List<String> names = new ArrayList<>();
    for (Field field : request.fields()) {
      names.add(field.name());
      if (field.has(Field.Trait.DRILLS)) {
        addDrilled(field.name(), field.type(), false, names);
      }
    }
    return names;
  }

  /** The request's fields that some of these records have, but do not show. */
  List<String> withheld(List<JsonNode> records, Set<String> named) {
    // A reply that writes a field as null for one record does not leave it out for being empty.
    return request.fields().stream()
        .map(Field::name)
        .filter(
            name ->
                named.stream().anyMatch(path -> path.equals(name) || path.startsWith(name + "."))
                    || (records.stream().anyMatch(record -> !record.has(name))
                        && records.stream().anyMatch(record -> record.path(name).isNull())))
        .toList();
  }

  /** The reply named these fields as withheld. */
  PageBuilder read(List<JsonNode> records, Set<String> withheld) {
    PageBuilder page = new PageBuilder(request);
    withheld(records, withheld)
        .forEach(
            name ->
                page.caveat(
                    "Feishu withholds %s.%s for some records, where it counts as NULL. Ask the aPaaS app's admin for access to it."
                        .formatted(object.name(), name)));
    request.conditions().stream()
        .flatMap(Condition::leaves)
        .filter(this::mayNameALabel)
        .forEach(
            leaf ->
                page.caveat(
                    "Feishu gives the options of %s.%s as API names, so a condition on a label matches nothing. Use those names, or add metadata credentials."
                        .formatted(object.name(), leaf.target().field())));
    if (!object.complete()
        && !request.whole()
        && request.fields().size() >= object.fields().size() - object.presumed().size()) {
      page.caveat(
          "Feishu does not name all fields of %s, so some columns may be missing. List them under fields in the configuration."
              .formatted(object.name()));
    }
    for (JsonNode record : records) {
      page.add(
          field ->
              value(
                  record.path(field.name()),
                  requireNonNull(fields.get(field.name())),
                  field.type(),
                  record,
                  field.name()));
    }
    return page;
  }

  /** Whether a condition on unlabelled options holds text that is no part of an API name. */
  private boolean mayNameALabel(Leaf leaf) {
    ApaasField field = object.field(leaf.target().field());
    return field.lacksLabels()
        && leaf.constants().stream()
            .map(constant -> Texts.fold(constant.toString()))
            .anyMatch(
                text ->
                    !text.startsWith("option_")
                        && field.options().labels().keySet().stream()
                            .noneMatch(name -> Texts.fold(name).contains(text)));
  }

  /** A lookup's own id and name come with it. */
  private static void addDrilled(String path, DataType type, boolean nested, List<String> names) {
    if (!(type instanceof Struct struct)) {
      names.add(path);
      return;
    }
    for (Member member : struct.members()) {
      if (nested || !List.of("_id", "_name").contains(member.name())) {
        addDrilled(path + "." + member.name(), member.type(), true, names);
      }
    }
  }

  private @Nullable Object value(
      JsonNode value, ApaasField field, DataType type, JsonNode record, String path) {
    if (type instanceof Struct struct) {
      return lookup(value, struct, record, path);
    }
    if (Json.isAbsent(value)) {
      return null;
    }
    if (type instanceof ListOf list) {
      return JsonValues.list(
          value,
          element ->
              field.kind() == FieldKind.FILE
                  ? JsonValues.read(file(element), list.element())
                  : value(element, field, list.element(), MissingNode.getInstance(), path));
    }
    return type == Scalar.VARCHAR ? text(value, field) : JsonValues.read(value, type);
  }

  private @Nullable Object lookup(JsonNode given, Struct type, JsonNode record, String path) {
    if (given.isArray() && given.size() > 1) {
      throw new UnreadableValueException();
    }
    JsonNode value = given.isArray() ? given.path(0) : given;
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    for (Member member : type.members()) {
      String memberPath = path + "." + member.name();
      JsonNode node =
          record.has(memberPath) ? record.path(memberPath) : member(value, member.name());
      members.put(
          member.name(), value(node, fieldAt(memberPath), member.type(), record, memberPath));
    }
    return members.values().stream().allMatch(Objects::isNull) ? null : members;
  }

  private ApaasField fieldAt(String path) {
    ApaasField system = ApaasField.SYSTEM.get(path.substring(path.lastIndexOf('.') + 1));
    if (system != null) {
      return system;
    }
    List<String> names = List.of(path.split("\\.", -1));
    return object
        .fieldAt(names.get(0), names.subList(1, names.size()))
        .orElse(ApaasField.guessed(path, "", FieldKind.SCALAR, false));
  }

  /**
   * The older encoding may give a lookup as a bare id, or name its members without the underscore.
   */
  private static JsonNode member(JsonNode lookup, String name) {
    if (lookup.isValueNode()) {
      return name.equals("_id") ? lookup : MissingNode.getInstance();
    }
    return List.of("_id", "_name").contains(name)
        ? Json.firstOf(lookup, name, name.substring(1))
        : lookup.path(name);
  }

  /** Goes by the value's shape first, since a field called text may hold any of them. */
  private static @Nullable String text(JsonNode value, ApaasField field) {
    if (value.isValueNode()) {
      String text = Json.text(value);
      return field.kind() == FieldKind.RICH_TEXT
          ? withoutHtml(text)
          : field.options().labels().getOrDefault(text, text);
    }
    if (value.isEmpty()) {
      return null;
    }
    FieldKind kind = FieldKind.shownBy(value).orElse(FieldKind.NESTED);
    if (value.isArray() && kind != FieldKind.MULTILINGUAL) {
      if (value.size() > 1 && field.kind() == FieldKind.OPTION) {
        throw new UnreadableValueException();
      }
      return field.kind() == FieldKind.OPTION ? text(value.path(0), field) : value.toString();
    }
    return switch (kind) {
      case MULTILINGUAL -> MultilingualText.text(value);
      case OPTION -> option(value, field);
      case PHONE -> phone(value);
      case REGION -> MultilingualText.text(Json.firstOf(value, "full_path", "fullPath"));
      case RICH_TEXT -> withoutHtml(Json.text(Json.firstOf(value, "raw", "preview")));
      default -> value.toString();
    };
  }

  /** The metadata's label comes first, because filters are translated by it. */
  private static String option(JsonNode value, ApaasField field) {
    String apiName = Json.text(value.path("api_name"));
    String label = MultilingualText.text(value.path("label"));
    return field.options().labels().getOrDefault(apiName, label.isEmpty() ? apiName : label);
  }

  private static String phone(JsonNode value) {
    String country =
        Json.text(Json.firstOf(value, "dialing_code", "dialingCode", "key")).replaceAll("\\D", "");
    String number = Json.text(value.path("number"));
    return country.isEmpty() || number.isEmpty() ? number : "+" + country + " " + number;
  }

  private static JsonNode file(JsonNode file) {
    if (!file.isObject()) {
      throw new UnreadableValueException();
    }
    ObjectNode newer = (ObjectNode) file.deepCopy();
    return newer
        .put("token", Json.text(Json.firstOf(file, "token", "fileId", "id")))
        .put("mime_type", Json.text(Json.firstOf(file, "mime_type", "type")));
  }

  private static String withoutHtml(String html) {
    return html.contains("<") || html.contains("&") ? Jsoup.parseBodyFragment(html).text() : html;
  }
}
