package io.recordsmcp.source.caoliao;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * A field of a form, as a column.
 *
 * @param id by which a record names it
 * @param seen the choices or checklist results that the latest records have, the commonest first
 * @param unit of a number in the latest records; empty if it has none
 * @param memberUnits the same for those members of an OCR result that have one
 */
record FormField(
    String id,
    String title,
    FieldKind kind,
    Field column,
    List<String> seen,
    String unit,
    Map<String, String> memberUnits) {
  private static final int LONGEST_TITLE = 200;

  /**
   * A distinct name for each field of a form or a record. Of those that share a title the oldest
   * keeps it, so that moving or adding fields renames none.
   */
  static List<String> names(List<JsonNode> fields) {
    UniqueNames taken = new UniqueNames();
    Set<String> wanted = new HashSet<>();
    Stream.concat(SystemColumns.BY_NAME.keySet().stream(), Stream.of(SystemColumns.FIELDS))
        .map(taken::claim)
        .forEach(wanted::add);
    List<Integer> oldestFirst =
        IntStream.range(0, fields.size())
            .boxed()
            .sorted(
                Comparator.comparingLong(
                    index -> Json.wholeNumber(fields.get(index).path("field_id")).orElse(0)))
            .toList();
    Map<Integer, String> names = new TreeMap<>();
    for (int index : oldestFirst) {
      String title = title(fields.get(index).path("field_title"));
      if (!title.isEmpty() && wanted.add(Texts.fold(title))) {
        names.put(index, taken.claim(title));
      }
    }
    for (int index : oldestFirst) {
      names.computeIfAbsent(index, unnamed -> taken.claim(wantedName(fields.get(unnamed))));
    }
    return List.copyOf(names.values());
  }

  /**
   * A form's field among those of a record. One that was deleted and made again has a new id, so
   * older records hold it under the same title and an id that the form no longer has.
   */
  static JsonNode find(String id, String title, Set<String> formsIds, List<JsonNode> given) {
    List<JsonNode> own = given.stream().filter(field -> idOf(field).equals(id)).toList();
    if (own.stream().anyMatch(field -> !Json.isBlank(FieldValues.of(field)))) {
      return own.get(0);
    }
    return Stream.concat(
            given.stream()
                .filter(
                    field ->
                        !formsIds.contains(idOf(field))
                            && !title.isEmpty()
                            && title(field.path("field_title")).equals(title)),
            own.stream())
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  static String idOf(JsonNode field) {
    return Json.text(field.path("field_id"));
  }

  static String title(JsonNode given) {
    return Texts.oneLine(Json.text(given), LONGEST_TITLE);
  }

  /** A form calls them settings, and a record options. */
  static boolean hasFlag(JsonNode field, String flag) {
    return Json.text(Json.firstOf(field, "settings", "options").path(flag)).matches("true|1");
  }

  private static String wantedName(JsonNode field) {
    return Stream.of("field_title", "field_type")
        .map(key -> title(field.path(key)))
        .filter(name -> !name.isEmpty())
        .findFirst()
        .orElse("field");
  }
}
