package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Reads text that Feishu keeps in several languages as one string: Chinese, else English, else any.
 */
final class MultilingualText {
  private static final Pattern LANGUAGE = Pattern.compile("(?i)[a-z]{2}[_-][a-z]{2}|2052|1033");
  private static final List<String> PREFERRED = List.of("zh_cn", "2052", "en_us", "1033");

  private MultilingualText() {}

  static boolean isByLanguage(JsonNode value) {
    return value.isObject()
        && !value.isEmpty()
        && value.propertyNames().stream().allMatch(LANGUAGE.asMatchPredicate());
  }

  /** Empty if there is no text in any language. */
  static String text(JsonNode value) {
    if (!value.isContainer()) {
      return Json.text(value);
    }
    Map<String, String> byLanguage = new LinkedHashMap<>();
    if (value.isArray()) {
      value.forEach(
          entry ->
              byLanguage.put(
                  Json.text(entry.path("language_code")), Json.text(entry.path("text"))));
    } else {
      value
          .properties()
          .forEach(
              entry ->
                  byLanguage.put(
                      Texts.fold(entry.getKey()).replace('-', '_'), Json.text(entry.getValue())));
    }
    return Stream.concat(
            PREFERRED.stream().map(language -> byLanguage.getOrDefault(language, "")),
            byLanguage.values().stream())
        .filter(text -> !text.isEmpty())
        .findFirst()
        .orElse("");
  }
}
