package io.recordsmcp.source.feishu.apaas.metadata;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.text.Json;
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
 * @param declared the type that a search named
 * @param values those of the sampled records that are not empty
 */
record FieldSample(String name, String label, Optional<FieldKind> declared, List<JsonNode> values) {
  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

  static FieldSample of(String name, JsonNode metadata, List<JsonNode> records) {
    return new FieldSample(
        name,
        MultilingualText.text(metadata.path("label")),
        FieldKind.named(Json.text(metadata.path("type"))),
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

  ApaasField field() {
    if (isSystem()) {
      return requireNonNull(ApaasField.SYSTEM.get(name)).withLabel(label);
    }
    Optional<FieldKind> shown =
        values.stream().flatMap(value -> FieldKind.shownBy(value).stream()).findFirst();
    // The one documented type name is "string", which may stand for more than text.
    Optional<FieldKind> trusted =
        declared.filter(
            kind -> kind != FieldKind.TEXT || values.stream().allMatch(JsonNode::isString));
    FieldKind kind = trusted.or(() -> shown).orElseGet(this::guess);
    boolean multiple =
        !List.of(FieldKind.MULTILINGUAL, FieldKind.FILE, FieldKind.NESTED).contains(kind)
            && values.stream().anyMatch(JsonNode::isArray);
    boolean certain = trusted.isPresent() || shown.isPresent();
    if (name.equals("_name") && !certain) {
      return requireNonNull(ApaasField.SYSTEM.get(name)).withLabel(label);
    }
    return new ApaasField(
        name,
        label,
        kind,
        multiple,
        certain,
        kind == FieldKind.OPTION ? optionsSeen() : ApaasField.Options.NONE,
        "");
  }

  /** _name is text in some objects and multilingual in others. */
  private boolean isSystem() {
    return ApaasField.SYSTEM.containsKey(name) && (!name.equals("_name") || declared.isEmpty());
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
      // A double would round a long id.
      return elements.stream().anyMatch(number -> Math.abs(number.doubleValue()) >= 1e15)
          ? FieldKind.DECIMAL
          : FieldKind.NUMBER;
    }
    return elements.stream().allMatch(text -> DATE.matcher(Json.text(text)).matches())
        ? FieldKind.DATE
        : FieldKind.SCALAR;
  }
}
