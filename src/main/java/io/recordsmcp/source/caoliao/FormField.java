package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.DataType;
import io.recordsmcp.source.DataType.ListOf;
import io.recordsmcp.source.DataType.Member;
import io.recordsmcp.source.DataType.Scalar;
import io.recordsmcp.source.DataType.Struct;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Field.Trait;
import io.recordsmcp.source.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * A field of a form, as a column.
 *
 * @param id by which a record names it
 * @param seen the choices or checklist results that the latest records have, the commonest first
 * @param unit of a number in the latest records; empty if it has none
 */
record FormField(String id, FieldKind kind, Field column, List<String> seen, String unit) {
  private static final int LONGEST_TITLE = 200;
  private static final int MOST_SEEN = 12;
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
  private static final Pattern METER = Pattern.compile("ocr_.*_(meter|mile|mograp)");

  /**
   * @param template the form's fields, as getTemplate gives them
   * @param sample some of its records
   */
  static List<FormField> of(List<JsonNode> template, List<JsonNode> sample) {
    Map<String, List<JsonNode>> filled =
        sample.stream()
            .flatMap(record -> RecordParts.fields(record).stream())
            .collect(groupingBy(FormField::idOf));
    List<String> names = names(template);
    return IntStream.range(0, template.size())
        .mapToObj(
            index ->
                of(
                    template.get(index),
                    names.get(index),
                    filled.getOrDefault(idOf(template.get(index)), List.of())))
        .toList();
  }

  /**
   * A distinct name for each field of a form or a record. Of those that share a title the oldest
   * keeps it, so that moving or adding fields renames none.
   */
  static List<String> names(List<JsonNode> fields) {
    UniqueNames taken = new UniqueNames();
    Set<String> wanted = new HashSet<>();
    Stream.concat(RecordParts.BY_NAME.keySet().stream(), Stream.of(RecordParts.FIELDS))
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

  private static FormField of(JsonNode field, String name, List<JsonNode> filled) {
    FieldKind kind = FieldKind.of(field);
    Set<Trait> traits = EnumSet.of(Trait.SEARCH);
    Map.of("is_hidden", Trait.HIDDEN, "is_masked", Trait.MASKED)
        .forEach(
            (flag, trait) -> {
              if (Stream.concat(Stream.of(field), filled.stream().limit(1))
                  .anyMatch(said -> hasFlag(said, flag))) {
                traits.add(trait);
              }
            });
    boolean discreet = traits.contains(Trait.HIDDEN) || traits.contains(Trait.MASKED);
    List<String> seen = discreet ? List.of() : seen(kind, filled);
    String unit = firstUnit(filled.stream().map(given -> given.path("field_value")));
    Map<String, List<JsonNode>> cells = kind.hasCells() ? cells(filled) : Map.of();
    String note =
        Stream.of(
                unit.isEmpty() ? "" : "unit: " + unit,
                units(cells),
                seen.isEmpty() ? "" : "seen: " + Texts.list(seen, MOST_SEEN),
                kind == FieldKind.CASCADE ? "one choice for each level" : "")
            .filter(part -> !part.isEmpty())
            .collect(joining("; "));
    DataType type = cells.isEmpty() ? type(kind, filled) : type(field, cells);
    return new FormField(
        idOf(field),
        kind,
        new Field(name, type, label(field, name), List.of(), traits, note),
        seen,
        unit);
  }

  /** Tells apart the fields that share a title. */
  private static String label(JsonNode field, String name) {
    return name.equals(title(field.path("field_title")))
        ? ""
        : Stream.of("group_title", "field_title")
            .map(key -> title(field.path(key)))
            .filter(part -> !part.isEmpty())
            .collect(joining(": "));
  }

  /** A date field can be set to hold months, or times of day too. It is then text. */
  private static DataType type(FieldKind kind, List<JsonNode> filled) {
    List<String> values =
        filled.stream()
            .map(PlainValues::of)
            .map(Json::text)
            .filter(text -> !text.isEmpty())
            .toList();
    long days = values.stream().filter(text -> text.matches("\\d{4}-\\d\\d-\\d\\d")).count();
    return kind == FieldKind.DATE && days * 2 < values.size() ? Scalar.VARCHAR : kind.type();
  }

  private static DataType type(JsonNode field, Map<String, List<JsonNode>> cells) {
    boolean meter = METER.matcher(Json.text(field.path("field_type"))).matches();
    List<Member> members = new ArrayList<>();
    cells.forEach(
        (name, alike) ->
            members.add(
                new Member(name, isNumeric(alike, meter) ? Scalar.DOUBLE : Scalar.VARCHAR)));
    if (FieldKind.of(field) == FieldKind.OCR) {
      members.add(0, new Member(PlainValues.OCR_IMAGE, Scalar.VARCHAR));
    }
    Struct row = new Struct(members);
    return FieldKind.of(field) == FieldKind.MATRIX_ROWS ? new ListOf(row) : row;
  }

  /** A meter's serial number is digits too, but it is no reading, and must keep them all. */
  private static boolean isNumeric(List<JsonNode> cells, boolean meter) {
    JsonNode first = cells.get(0);
    boolean reading =
        meter && !Json.text(first.path("item_title")).matches("(?is).*(号|编码|serial|\\bno\\b).*");
    return (reading || Json.text(first.path("column_type")).equals("number"))
        && cells.stream()
            .map(cell -> Json.text(PlainValues.cellValue(cell)).strip())
            .allMatch(text -> text.isEmpty() || NUMBER.matcher(text).matches());
  }

  private static Map<String, List<JsonNode>> cells(List<JsonNode> filled) {
    Map<String, String> spellings = new HashMap<>();
    Map<String, List<JsonNode>> cells = new LinkedHashMap<>();
    filled.stream()
        .map(field -> field.path("field_value"))
        .flatMap(value -> Stream.concat(Stream.of(value), value.path("rows").valueStream()))
        .flatMap(row -> PlainValues.cells(row).entrySet().stream())
        .forEach(
            cell ->
                cells
                    .computeIfAbsent(
                        spellings.computeIfAbsent(Texts.fold(cell.getKey()), any -> cell.getKey()),
                        name -> new ArrayList<>())
                    .add(cell.getValue()));
    return cells;
  }

  private static String units(Map<String, List<JsonNode>> cells) {
    return cells.entrySet().stream()
        .map(cell -> Map.entry(cell.getKey(), firstUnit(cell.getValue().stream())))
        .filter(cell -> !cell.getValue().isEmpty())
        .map(cell -> cell.getKey() + " in " + cell.getValue())
        .collect(joining(", "));
  }

  private static String firstUnit(Stream<JsonNode> values) {
    return values.map(PlainValues::unit).filter(unit -> !unit.isEmpty()).findFirst().orElse("");
  }

  private static List<String> seen(FieldKind kind, List<JsonNode> filled) {
    if (!Set.of(FieldKind.CHOICE, FieldKind.CHOICES, FieldKind.CHECKLIST).contains(kind)) {
      return List.of();
    }
    Map<String, Long> counts =
        filled.stream()
            .map(PlainValues::of)
            .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
            .map(value -> title(kind == FieldKind.CHECKLIST ? value.path("result") : value))
            .filter(text -> !text.isEmpty())
            .collect(groupingBy(text -> text, TreeMap::new, counting()));
    return counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
