package io.recordsmcp.catalog;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Matches a typed name to an object, or says what it might have meant. */
final class NameResolver {
  private static final Pattern SEPARATORS = Pattern.compile("[-_ ]");

  private NameResolver() {}

  static ObjectRef pick(String typed, List<ObjectRef> objects, List<NamedSource> sources) {
    return match(typed, objects)
        .or(() -> match(typed, objects.stream().flatMap(ObjectRef::companions).toList()))
        .orElseThrow(() -> unknownObject(typed, objects, sources));
  }

  private static Optional<ObjectRef> match(String typed, List<ObjectRef> objects) {
    List<Predicate<ObjectSummary>> fromStrictToLenient =
        List.of(
            object ->
                object.name().equalsIgnoreCase(typed)
                    || object.aliases().stream().anyMatch(typed::equalsIgnoreCase),
            object -> loosely(object.name()).equals(loosely(typed)));
    for (Predicate<ObjectSummary> rule : fromStrictToLenient) {
      List<ObjectRef> matches =
          objects.stream().filter(object -> rule.test(object.summary())).toList();
      if (matches.size() == 1) {
        return Optional.of(matches.get(0));
      }
      if (matches.size() > 1) {
        throw new RecordsException(
            INVALID_REQUEST,
            "\"%s\" could be %s. Write one of those."
                .formatted(
                    typed, matches.stream().map(ObjectRef::sqlName).collect(joining(" or "))));
      }
    }
    return Optional.empty();
  }

  static UnknownNameException unknownSource(String typed, List<NamedSource> sources) {
    List<String> names = sources.stream().map(NamedSource::name).toList();
    return new UnknownNameException(
        "Unknown source \"%s\".%s Sources: %s. get-schema lists their objects."
            .formatted(
                typed,
                Spelling.didYouMean(typed, names),
                names.isEmpty() ? "none" : Texts.list(names, 30)));
  }

  private static UnknownNameException unknownObject(
      String typed, List<ObjectRef> objects, List<NamedSource> sources) {
    Map<String, String> byNameOrLabel = new LinkedHashMap<>();
    for (ObjectRef object : objects) {
      byNameOrLabel.putIfAbsent(object.summary().name(), object.sqlName());
      if (!object.summary().label().isEmpty()) {
        byNameOrLabel.putIfAbsent(object.summary().label(), object.sqlName());
      }
    }

    List<String> nearest =
        Spelling.nearest(typed, byNameOrLabel.keySet(), 3).stream()
            .map(byNameOrLabel::get)
            .distinct()
            .toList();
    return new UnknownNameException(
        "Unknown object \"%s\".%s get-schema lists the objects of each source (%s)."
            .formatted(
                typed,
                nearest.isEmpty() ? "" : " Nearest: " + String.join(", ", nearest) + ".",
                Texts.list(sources.stream().map(NamedSource::name).toList(), 30)));
  }

  private static String loosely(String name) {
    return SEPARATORS.matcher(Texts.fold(name)).replaceAll("_");
  }
}
