package io.recordsmcp.source.adobe;

import io.recordsmcp.text.Json;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Finds all that may be the name or id of a data element in some settings. Each extension can refer
 * to one in a way of its own, and people delete what nothing seems to use. So text that is no name
 * is the lesser harm.
 */
final class DataElementReferences {
  private static final int LONGEST_NAME = 255;

  /**
   * A name between percent signs or double braces, and any string in code. The closing sign may
   * open the next, as in "50% off %price%".
   */
  private static final List<Pattern> FORMS =
      Stream.of(
              "%([^%\\n]{1,255})(?=%)",
              "\\{\\{([^{}\\n]{1,255})}}",
              "'([^'\\n]{1,255})(?=')",
              "\"([^\"\\n]{1,255})(?=\")",
              "`([^`\\n]{1,255})(?=`)")
          .map(Pattern::compile)
          .toList();

  private DataElementReferences() {}

  static List<String> in(Resource resource) {
    return Stream.of("settings", "default_value")
        .map(resource::attribute)
        .flatMap(DataElementReferences::names)
        .filter(name -> !name.isBlank())
        .distinct()
        .toList();
  }

  /** Settings are JSON inside a string, and so may a value in them be. */
  private static Stream<String> names(JsonNode node) {
    if (node.isContainer()) {
      return Stream.concat(
          node.propertyNames().stream().flatMap(DataElementReferences::marked),
          node.valueStream().flatMap(DataElementReferences::names));
    }
    String text = Json.text(node);
    JsonNode inner = text.startsWith("{") || text.startsWith("[") ? Json.tryParse(text) : node;
    return inner.isContainer()
        ? names(inner)
        : Stream.concat(
            Stream.of(text).filter(whole -> whole.length() <= LONGEST_NAME), marked(text));
  }

  /** A name may be padded, stand in escaped quotes, or be followed by a path into its value. */
  private static Stream<String> marked(String text) {
    return FORMS.stream()
        .flatMap(form -> form.matcher(text).results())
        .map(match -> match.group(1))
        .flatMap(
            name ->
                Stream.of(name, name.replace("\\", "").strip(), name.replaceFirst("\\..*", "")));
  }
}
