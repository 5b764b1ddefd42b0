package io.recordsmcp.catalog;

import io.recordsmcp.config.Section;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What the configuration says about one source, its objects and their fields.
 *
 * @param byName by source, source.object or source.object.field, in lower case and without quotes
 */
public record Notes(Map<String, String> byName) {
  static final Notes NONE = new Notes(Map.of());

  /** Gives each source its own of the notes. Objects and fields are not known yet. */
  public static List<NamedSource> attach(List<NamedSource> sources, Section section) {
    List<String> names = sources.stream().map(NamedSource::name).toList();
    for (String key : section.keys()) {
      if (names.stream().noneMatch(sourceOf(key)::equalsIgnoreCase)) {
        throw section.invalid(
            key,
            "expected source, source.object or source.object.field, but there is no source %s.%s"
                .formatted(sourceOf(key), Spelling.didYouMean(sourceOf(key), names)));
      }
    }
    return sources.stream()
        .map(
            source -> {
              Map<String, String> own = new LinkedHashMap<>();
              section.keys().stream()
                  .filter(key -> sourceOf(key).equalsIgnoreCase(source.name()))
                  .forEach(
                      key ->
                          own.put(
                              comparable(key),
                              Texts.oneLine(section.text(key), Integer.MAX_VALUE)));
              return source.with(new Notes(Collections.unmodifiableMap(own)));
            })
        .toList();
  }

  /** The keys under which a note on this object, or with a suffix on its field, may stand. */
  static Stream<String> keys(ObjectRef object, String suffix) {
    return Stream.concat(Stream.of(object.summary().name()), object.summary().aliases().stream())
        .map(name -> comparable(object.source().name() + "." + name + suffix));
  }

  /** Empty if there is none. */
  String find(Stream<String> keys) {
    return keys.map(byName::get).filter(Objects::nonNull).findFirst().orElse("");
  }

  private static String sourceOf(String key) {
    return comparable(key).replaceFirst("(?s)\\..*", "");
  }

  private static String comparable(String name) {
    return Texts.fold(name).replace("\"", "");
  }
}
