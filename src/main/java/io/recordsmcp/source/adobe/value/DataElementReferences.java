package io.recordsmcp.source.adobe.value;

import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Finds the names by which settings refer to data elements. */
public final class DataElementReferences {
  /**
   * The closing sign may open the next name, as in "50% off %price%". Text that is no name is the
   * lesser harm: a missed name would report a data element as unused.
   */
  private static final Pattern TOKEN = Pattern.compile("%([^%\\n]{1,255})(?=%)");

  private static final Pattern GET_VAR =
      Pattern.compile("getVar\\s{0,99}\\(\\s{0,99}(?:'([^'\\n]+)'|\"([^\"\\n]+)\"|`([^`\\n]+)`)");

  private DataElementReferences() {}

  public static List<String> in(JsonNode settings) {
    JsonNode parsed = settings.isString() ? Json.tryParse(settings.asString()) : settings;
    return texts(parsed.isMissingNode() ? settings : parsed)
        .flatMap(text -> Stream.of(TOKEN, GET_VAR).flatMap(form -> form.matcher(text).results()))
        .flatMap(match -> IntStream.rangeClosed(1, match.groupCount()).mapToObj(match::group))
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  private static Stream<String> texts(JsonNode node) {
    return node.isContainer()
        ? Stream.concat(
            node.propertyNames().stream(), node.valueStream().flatMap(DataElementReferences::texts))
        : Stream.of(Json.text(node));
  }
}
