package io.recordsmcp.source.feishu.apaas;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * What the gateway let on about a field, and the type that follows from it.
 *
 * @param declared the type that a search named, unless that was "string": the one documented name
 *     may stand for any type
 * @param stored false for a formula, a rollup or another type whose name is not known
 * @param values those of the sampled records that are not empty
 */
record FieldSample(
    String name,
    String label,
    Optional<FieldKind> declared,
    boolean stored,
    List<JsonNode> values) {
  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,27})(\\.\\d{1,10})?");
  private static final Pattern OPTION = Pattern.compile("option_\\w+");

  /** Epoch milliseconds from 2001 to 2096. */
  private static final Pattern TIME = Pattern.compile("[1-3]\\d{12}");

  static FieldSample of(String name, JsonNode metadata, List<JsonNode> records) {
    return new FieldSample(
        name,
        MultilingualText.text(metadata.path("label")),
        Optional.of(Json.text(metadata.path("type")))
            .filter(type -> !type.equalsIgnoreCase("string"))
            .flatMap(FieldKind::named),
        List.of("", "string").contains(Texts.fold(Json.text(metadata.path("type")))),
        records.stream()
            .map(record -> record.path(name))
            .filter(value -> value.isContainer() ? !value.isEmpty() : !Json.text(value).isEmpty())
            .toList());
  }

  /** Whether the type cannot be told without seeing a value. */
  boolean needsValues() {
    return values.isEmpty()
        && !isSystem()
        && declared.map(kind -> kind == FieldKind.OPTION || kind == FieldKind.LOOKUP).orElse(true);
  }

  boolean gainsFromMoreValues() {
    return !isSystem() && (needsValues() || declared.map(FieldKind.OPTION::equals).orElse(true));
  }

  /** Whether only Feishu can tell if its values are numbers or text. */
  boolean mayBeNumbers() {
    return !isSystem() && declared.isEmpty() && stored && guess() == FieldKind.DIGITS;
  }

  /** Whether its values show more than its type's name did. */
  boolean belies(boolean numeric) {
    return !isSystem()
        && declared.isEmpty()
        && stored
        && !List.of(FieldKind.TEXT, FieldKind.DIGITS, FieldKind.SCALAR)
            .contains(field(numeric).kind());
  }

  /** It is numeric if Feishu was seen to compare its values as numbers. */
  ApaasField field(boolean numeric) {
    if (isSystem()) {
      return requireNonNull(ApaasField.SYSTEM.get(name)).withLabel(label);
    }
    Optional<FieldKind> shown =
        values.stream().flatMap(value -> FieldKind.shownBy(value).stream()).findFirst();
    Optional<FieldKind> trusted =
        declared.filter(
            kind -> kind != FieldKind.TEXT || values.stream().allMatch(JsonNode::isString));
    FieldKind kind = numeric ? FieldKind.DECIMAL : trusted.or(() -> shown).orElseGet(this::guess);
    boolean multiple =
        !List.of(FieldKind.MULTILINGUAL, FieldKind.FILE, FieldKind.NESTED).contains(kind)
            && values.stream().anyMatch(JsonNode::isArray);
    boolean certain =
        numeric
            || trusted.isPresent()
            || shown.isPresent()
            || (stored && (kind.isPlainText() || kind == FieldKind.OPTION));
    return new ApaasField(
        name,
        label,
        !certain && kind.isPlainText() ? FieldKind.SCALAR : kind,
        multiple,
        certain,
        kind == FieldKind.OPTION ? optionsSeen() : ApaasField.Options.NONE,
        "");
  }

  /** _name is text in some objects and multilingual in others. */
  private boolean isSystem() {
    return ApaasField.SYSTEM.containsKey(name)
        && (!name.equals("_name")
            || (declared.isEmpty() && values.stream().noneMatch(JsonNode::isString)));
  }

  /** Knowing an option's API name lets Feishu filter on it. */
  private ApaasField.Options optionsSeen() {
    Map<String, String> labels = new TreeMap<>();
    for (JsonNode option : elements()) {
      String apiName = Json.text(option.isObject() ? option.path("api_name") : option);
      String shown = MultilingualText.text(option.path("label"));
      labels.put(apiName, shown.isEmpty() ? apiName : shown);
    }
    labels.remove("");
    return new ApaasField.Options(Collections.unmodifiableMap(labels), false);
  }

  private List<JsonNode> elements() {
    return values.stream()
        .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
        .toList();
  }

  private FieldKind guess() {
    List<JsonNode> elements = elements();
    if (elements.isEmpty()) {
      return FieldKind.SCALAR;
    }
    if (elements.stream().anyMatch(JsonNode::isContainer)) {
      return FieldKind.NESTED;
    }
    if (elements.stream().allMatch(JsonNode::isBoolean)) {
      return FieldKind.BOOLEAN;
    }
    if (elements.stream().allMatch(JsonNode::isNumber)) {
      if (allMatch(elements, TIME)) {
        return FieldKind.DATE_TIME;
      }
      // A double would round a long id.
      return elements.stream().anyMatch(number -> Math.abs(number.doubleValue()) >= 1e15)
          ? FieldKind.DECIMAL
          : FieldKind.NUMBER;
    }
    if (allMatch(elements, DATE)) {
      return FieldKind.DATE;
    }
    if (allMatch(elements, OPTION)) {
      return FieldKind.OPTION;
    }
    return allMatch(elements, NUMBER) ? FieldKind.DIGITS : FieldKind.TEXT;
  }

  private static boolean allMatch(List<JsonNode> values, Pattern form) {
    return values.stream().map(Json::text).allMatch(form.asMatchPredicate());
  }
}
