package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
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

/** Works out a form's columns from its template and some of its records. */
final class FormColumns {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
  private static final Pattern PERSONAL =
      Pattern.compile("name|tel|recorder|identity|customer_\\w+|carnumber");
  private static final Pattern METER = Pattern.compile("ocr_.*_(meter|mile|mograp)");

  private FormColumns() {}

  /**
   * @param template the form's fields, as getTemplate gives them
   * @param sample some of its records
   */
  static List<FormField> of(List<JsonNode> template, List<JsonNode> sample) {
    Set<String> ids = template.stream().map(FormField::idOf).collect(toSet());
    List<String> names = FormField.names(template);
    return IntStream.range(0, template.size())
        .mapToObj(
            index ->
                of(
                    template.get(index),
                    names.get(index),
                    sample.stream()
                        .map(
                            record ->
                                FormField.find(
                                    FormField.idOf(template.get(index)),
                                    FormField.title(template.get(index).path("field_title")),
                                    ids,
                                    SystemColumns.fields(record)))
                        .filter(field -> !field.isMissingNode())
                        .toList()))
        .toList();
  }

  /**
   * A template's fields, mended by what records show: missing types, and fields with other titles.
   */
  static List<JsonNode> withThoseOfRecords(List<JsonNode> template, List<JsonNode> sample) {
    Map<String, JsonNode> seen = new LinkedHashMap<>();
    sample.stream()
        .flatMap(record -> SystemColumns.fields(record).stream())
        .forEach(field -> seen.putIfAbsent(FormField.idOf(field), field));
    List<JsonNode> fields =
        new ArrayList<>(
            template.stream()
                .map(
                    field ->
                        Json.isBlank(field.path("field_type")) || !field.has("field_title")
                            ? seen.getOrDefault(FormField.idOf(field), field)
                            : field)
                .toList());
    Set<String> ids = template.stream().map(FormField::idOf).collect(toSet());
    Set<String> titles =
        new HashSet<>(
            fields.stream().map(field -> FormField.title(field.path("field_title"))).toList());
    // Without a template, fields of one title are different ones only if a record holds both.
    Set<String> inLatest =
        template.isEmpty() && !sample.isEmpty()
            ? SystemColumns.fields(sample.get(0)).stream().map(FormField::idOf).collect(toSet())
            : Set.of();
    seen.forEach(
        (id, field) -> {
          if (!ids.contains(id)
              && (titles.add(FormField.title(field.path("field_title")))
                  || inLatest.contains(id))) {
            fields.add(field);
          }
        });
    return fields;
  }

  static boolean looksMasked(JsonNode value) {
    return Json.text(value).contains("*");
  }

  /** A flag says only that values may be masked for some keys, and some come masked without it. */
  private static boolean isMasked(JsonNode field, List<JsonNode> filled) {
    List<JsonNode> values =
        filled.stream().map(FieldValues::of).filter(value -> !Json.isBlank(value)).toList();
    boolean flagged =
        Stream.concat(Stream.of(field), filled.stream().limit(1))
            .anyMatch(said -> FormField.hasFlag(said, "is_masked"));
    boolean personal = PERSONAL.matcher(Json.text(field.path("field_type"))).matches();
    return values.isEmpty()
        ? flagged
        : (flagged || personal)
            && values.stream().anyMatch(value -> value.toString().contains("*"));
  }

  private static FormField of(JsonNode field, String name, List<JsonNode> filled) {
    FieldKind kind = FieldKind.of(field);
    Set<Trait> traits = EnumSet.of(Trait.SEARCH);
    if (Stream.concat(Stream.of(field), filled.stream().limit(1))
        .anyMatch(said -> FormField.hasFlag(said, "is_hidden"))) {
      traits.add(Trait.HIDDEN);
    }
    if (isMasked(field, filled)) {
      traits.add(Trait.MASKED);
    }
    boolean discreet = traits.contains(Trait.HIDDEN) || traits.contains(Trait.MASKED);
    List<String> seen = discreet ? List.of() : seen(kind, filled);
    String unit = firstUnit(filled.stream().map(given -> given.path("field_value")));
    Map<String, List<JsonNode>> cells = kind.hasCells() ? cells(filled) : Map.of();
    Map<String, String> units = units(cells);
    String note =
        Stream.of(
                unit.isEmpty() ? "" : "unit: " + unit,
                units.entrySet().stream()
                    .map(cell -> cell.getKey() + " in " + cell.getValue())
                    .collect(joining(", ")),
                kind == FieldKind.CASCADE ? "one choice for each level" : "")
            .filter(part -> !part.isEmpty())
            .collect(joining("; "));
    DataType type = cells.isEmpty() ? type(kind, filled) : type(field, cells);
    List<String> options = discreet ? List.of() : options(field, seen);
    return new FormField(
        FormField.idOf(field),
        FormField.title(field.path("field_title")),
        kind,
        new Field(name, type, label(field, name), options, traits, note)
            .withSample(options.isEmpty() ? seen : List.of()),
        seen,
        unit,
        units);
  }

  /** Where a template keeps its choices is unverified, so they count only if the records agree. */
  private static List<String> options(JsonNode field, List<String> seen) {
    List<String> listed =
        field.findValues("option_text").stream().map(FormField::title).distinct().toList();
    return listed.containsAll(seen) ? listed : List.of();
  }

  /** Tells apart the fields that share a title. */
  private static String label(JsonNode field, String name) {
    return name.equals(FormField.title(field.path("field_title")))
        ? ""
        : Stream.of("group_title", "field_title")
            .map(key -> FormField.title(field.path(key)))
            .filter(part -> !part.isEmpty())
            .collect(joining(": "));
  }

  /** A date field can be set to hold months, or times of day too. It is then text. */
  private static DataType type(FieldKind kind, List<JsonNode> filled) {
    List<String> values =
        filled.stream()
            .map(FieldValues::of)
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
      members.add(0, new Member(FieldValues.OCR_IMAGE, Scalar.VARCHAR));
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
            .map(cell -> Json.text(FieldValues.cellValue(cell)).strip())
            .allMatch(text -> text.isEmpty() || NUMBER.matcher(text).matches());
  }

  private static Map<String, List<JsonNode>> cells(List<JsonNode> filled) {
    Map<String, String> spellings = new HashMap<>();
    Map<String, List<JsonNode>> cells = new LinkedHashMap<>();
    filled.stream()
        .map(field -> field.path("field_value"))
        .flatMap(value -> Stream.concat(Stream.of(value), value.path("rows").valueStream()))
        .flatMap(row -> FieldValues.cells(row).entrySet().stream())
        .forEach(
            cell ->
                cells
                    .computeIfAbsent(
                        spellings.computeIfAbsent(Texts.fold(cell.getKey()), any -> cell.getKey()),
                        name -> new ArrayList<>())
                    .add(cell.getValue()));
    return cells;
  }

  private static Map<String, String> units(Map<String, List<JsonNode>> cells) {
    Map<String, String> units = new LinkedHashMap<>();
    cells.forEach((name, alike) -> units.put(name, firstUnit(alike.stream())));
    units.values().removeIf(String::isEmpty);
    return units;
  }

  private static String firstUnit(Stream<JsonNode> values) {
    return values.map(FieldValues::unit).filter(unit -> !unit.isEmpty()).findFirst().orElse("");
  }

  private static List<String> seen(FieldKind kind, List<JsonNode> filled) {
    if (!Set.of(FieldKind.CHOICE, FieldKind.CHOICES, FieldKind.CHECKLIST).contains(kind)) {
      return List.of();
    }
    Map<String, Long> counts =
        filled.stream()
            .map(FieldValues::of)
            .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
            .map(
                value ->
                    FormField.title(kind == FieldKind.CHECKLIST ? value.path("result") : value))
            .filter(text -> !text.isEmpty())
            .collect(groupingBy(text -> text, TreeMap::new, counting()));
    return counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
